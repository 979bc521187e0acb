import 'bpmn-js/dist/assets/diagram-js.css';
import 'bpmn-js/dist/assets/bpmn-js.css';
import 'bpmn-js/dist/assets/bpmn-font/css/bpmn-codes.css';
import './canvas.css';
import {
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type PointerEvent,
  type ReactNode,
  type Ref,
} from 'react';
import { messageOf } from '../../../model/diagnostics';
import type { PaletteItem, PlacedDiagnostic } from '../../../workspace/shapes';
import { useApi } from '../../api';
import { Alert, Button, SelectField } from '../../ui';
import { Bpmn } from '../document/bpmn';
import type { Drawing } from '../document/figure';
import { drawingOf, rootsOf } from '../document/reading';
import { writeDrawing } from '../document/writing';
import type { History } from '../editor/history';
import { Panel } from '../panel/Panel';
import { Canvas } from './canvas';
import { showDiagnostics } from './marks';
import { Toolbar, ViewControls } from './Toolbar';

export interface DrawingHandle {
  /** False if there is no such shape. */
  select(id: string): boolean;
}

interface Props {
  text: string;
  history: History;
  diagnostics: readonly PlacedDiagnostic[];
  onUndrawable(reason: string): void;
  ref?: Ref<DrawingHandle>;
}

function open(
  text: string,
  index: number,
): { file: Bpmn; roots: string[]; drawing: Drawing; placed: number } | string {
  try {
    const file = new Bpmn(text);
    const roots = rootsOf(file);
    const root = roots[index] ?? roots[0];
    if (!root) return 'It has no process.';
    return { file, roots: roots.map((each) => each.get('name') || each.id), ...drawingOf(file, root) };
  } catch (error) {
    return messageOf(error);
  }
}

/** bpmn-js pans only with a mouse. */
function pan(
  canvas: Canvas | undefined,
  { pointerType, isPrimary, movementX, movementY }: PointerEvent,
): void {
  if (pointerType === 'touch' && isPrimary) canvas?.services.canvas.scroll({ dx: movementX, dy: movementY });
}

export default function DrawingEditor({ text, history, diagnostics, onUndrawable, ref }: Props): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const [canvas, setCanvas] = useState<Canvas>();
  const [rootIndex, setRootIndex] = useState(0);
  const [selection, setSelection] = useState({ id: '' });
  const palette = useApi<{ items: PaletteItem[] }>('/workspace/palette').data?.items ?? [];
  const opened = useMemo(() => open(text, rootIndex), [text, rootIndex]);
  const drawnText = useRef<string>(undefined);
  const latest = useRef({ history, onUndrawable });
  useLayoutEffect(() => void (latest.current = { history, onUndrawable }));

  useLayoutEffect(() => {
    const made = new Canvas(holder.current as HTMLElement, {
      drawn(before, after) {
        try {
          const file = new Bpmn(latest.current.history.current());
          writeDrawing(file, before, after);
          const [root] = after.keys();
          setRootIndex(
            Math.max(
              rootsOf(file).findIndex(({ id }) => id === root),
              0,
            ),
          );
          latest.current.history.change((drawnText.current = String(file)));
        } catch (error) {
          // The canvas must not go on showing what the file does not have.
          latest.current.onUndrawable(`The last change could not be made in it: ${messageOf(error)}`);
        }
      },
      selected: (id) => setSelection({ id }),
      undo: () => latest.current.history.undo(),
      redo: () => latest.current.history.redo(),
      markupOf: (id) => new Bpmn(latest.current.history.current()).parts.get(id)?.toString(),
    });
    const resizing = new ResizeObserver(() => made.services.canvas.resized());
    resizing.observe(holder.current as HTMLElement);
    setCanvas(made);
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, []);

  useLayoutEffect(() => {
    const isDrawn = drawnText.current === text;
    drawnText.current = undefined;
    if (typeof opened === 'string') return latest.current.onUndrawable(opened);
    canvas
      ?.show(opened.drawing, isDrawn)
      .catch((error: unknown) => latest.current.onUndrawable(`bpmn-js says: ${messageOf(error)}.`));
  }, [canvas, opened, text]);

  useEffect(() => canvas && showDiagnostics(canvas, diagnostics), [canvas, diagnostics, selection]);

  useImperativeHandle(ref, () => ({
    select(id) {
      const isThere = typeof opened === 'object' && opened.drawing.has(id);
      if (isThere) canvas?.select(id);
      return isThere;
    },
  }));

  const { file, roots = [], drawing, placed = 0 } = typeof opened === 'object' ? opened : {};
  const keepLayout = (): void => {
    if (file && drawing) writeDrawing(file, drawing, drawing);
    history.change(String(file));
  };
  return (
    <div className="design-split" data-beside="panel">
      <div className="design-drawing">
        <Toolbar canvas={canvas} palette={palette} />
        <div className="design-canvas">
          <div ref={holder} onPointerMove={(event) => pan(canvas, event)} />
          <div className="design-notices">
            {roots.length > 1 && (
              <SelectField
                label="Process"
                hidesLabel
                value={String(rootIndex)}
                options={roots.map((label, index) => ({ label, value: String(index) }))}
                onChange={(index) => setRootIndex(Number(index))}
              />
            )}
            {placed > 0 && (
              <Alert tone="info">
                <span className="row">
                  {placed === 1 ? 'One shape was' : `${placed} shapes were`} placed for you.
                  <Button isSmall onClick={keepLayout}>
                    Keep
                  </Button>
                </span>
              </Alert>
            )}
          </div>
          <ViewControls canvas={canvas} history={history} />
        </div>
      </div>
      {file && drawing && canvas && (
        <Panel
          {...{ file, drawing, canvas, palette, diagnostics }}
          selected={selection.id}
          onChange={history.change}
        />
      )}
    </div>
  );
}
