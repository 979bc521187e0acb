import './diagram.css';
import { Download, Scan, ZoomIn, ZoomOut } from 'lucide-react';
import {
  useEffect,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  type KeyboardEvent,
  type ReactNode,
} from 'react';
import { download, IconButton } from '../ui';
import { Camera } from './camera';
import { followGestures } from './gestures';
import { mark, type DiagramMarks } from './marking';
import { pictureOf, type DrawnNode } from './picture';

interface Props {
  /** As the gateway draws it. */
  svg: string;
  /** What it shows, for screen readers and as the name of its file. */
  label: string;
  marks?: DiagramMarks;
  selected?: string;
  /** Without it, nodes cannot be selected. */
  onSelect?(node: DrawnNode | undefined): void;
  /** It is as large as its parent. Otherwise it is as high as the picture needs. */
  fills?: boolean;
  /** Gives the file to save, where that is not `svg`. */
  onDownload?(): void;
  /** In the lower left corner, such as a legend. */
  children?: ReactNode;
}

const NO_MARKS: DiagramMarks = {};
const [STEP, ZOOM] = [60, 1.25];
const ARROWS: Record<string, [across: number, down: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export function Diagram(props: Props): ReactNode {
  const { svg, label, marks = NO_MARKS, selected, onSelect, fills, onDownload, children } = props;
  const picture = useMemo(() => pictureOf(svg), [svg]);
  const frame = useRef<HTMLDivElement>(null);
  const camera = useRef<Camera>(null);
  const help = useId();
  const isSelectable = onSelect !== undefined;
  const interest = marks.incidents?.[0] ?? marks.tokens?.[0];

  useLayoutEffect(() => {
    if (!frame.current) return;
    const made = (camera.current = new Camera(frame.current));
    const [gone, resizing] = [new AbortController(), new ResizeObserver(() => made.refresh())];
    followGestures(frame.current, made, gone.signal);
    resizing.observe(frame.current);
    return () => {
      gone.abort();
      resizing.disconnect();
    };
  }, []);
  useLayoutEffect(() => {
    frame.current?.replaceChildren(picture.root);
    camera.current?.show(picture);
  }, [picture]);
  useLayoutEffect(() => mark(picture, marks), [picture, marks]);
  useLayoutEffect(() => {
    camera.current?.attend(interest === undefined ? undefined : picture.nodes.get(interest)?.box);
  }, [picture, interest]);
  useEffect(() => {
    for (const { id, element } of picture.nodes.values()) {
      element.role = isSelectable ? 'button' : 'img';
      element.ariaPressed = isSelectable ? String(id === selected) : null;
      element.setAttribute('tabindex', '-1');
    }
    const chosen = selected === undefined ? undefined : picture.nodes.get(selected);
    if (chosen) camera.current?.reveal(chosen.box);
  }, [picture, selected, isSelectable]);

  const nodeAt = (target: EventTarget): DrawnNode | undefined => {
    const { node, on } = (target as Element).closest<SVGElement>('[data-node], [data-on]')?.dataset ?? {};
    return picture.nodes.get(node ?? on ?? '');
  };
  const toggle = (node: DrawnNode | undefined): void => onSelect?.(node?.id === selected ? undefined : node);
  const step = (from: DrawnNode | undefined, by: number): void => {
    const nodes = [...picture.nodes.values()];
    const next = nodes.at(from ? (nodes.indexOf(from) + by) % nodes.length : 0);
    next?.element.focus({ preventScroll: true });
    if (next) camera.current?.reveal(next.box);
  };
  const press = (event: KeyboardEvent): void => {
    const [{ key }, node, arrow] = [event, nodeAt(event.target), ARROWS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && node) step(node, arrow[0] + arrow[1]);
    else if (arrow) camera.current?.pan(-arrow[0] * STEP, -arrow[1] * STEP);
    else if (key === '+' || key === '=' || key === '-') camera.current?.zoom(key === '-' ? 1 / ZOOM : ZOOM);
    else if (key === '0') camera.current?.fit();
    else if ((key === 'Enter' || key === ' ') && node) toggle(node);
    else if (key === 'Enter') step(undefined, 0);
    else if (key === 'Escape' && (node ?? selected) !== undefined) {
      onSelect?.(undefined);
      frame.current?.focus();
    } else return;
    event.preventDefault();
  };

  return (
    <div className="diagram" data-fills={fills}>
      <div
        ref={frame}
        className="diagram-frame"
        style={
          fills
            ? undefined
            : {
                aspectRatio: `${picture.width} / ${picture.height}`,
                maxHeight: `min(${picture.height * 1.1}px, 58vh)`,
              }
        }
        role="application"
        aria-roledescription="diagram"
        aria-label={label}
        aria-describedby={help}
        tabIndex={0}
        onKeyDown={press}
        onClick={({ target }) => toggle(nodeAt(target))}
      />
      <div className="diagram-bar">
        <div className="diagram-legend">{children}</div>
        <p className="diagram-help" id={help}>
          Arrows move, + and − zoom, 0 fits. Enter goes to the nodes, and Escape back.
        </p>
        <div className="diagram-tools">
          <IconButton
            isSmall
            icon={ZoomOut}
            label="Zoom out"
            onClick={() => camera.current?.zoom(1 / ZOOM)}
          />
          <IconButton isSmall icon={ZoomIn} label="Zoom in" onClick={() => camera.current?.zoom(ZOOM)} />
          <IconButton isSmall icon={Scan} label="Fit" onClick={() => camera.current?.fit()} />
          <IconButton
            isSmall
            icon={Download}
            label="Save as SVG"
            onClick={onDownload ?? (() => download(`${label}.svg`, svg))}
          />
        </div>
      </div>
    </div>
  );
}
