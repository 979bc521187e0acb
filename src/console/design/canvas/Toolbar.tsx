import { Blocks, BoxSelect, Maximize, MoveHorizontal, Redo2, Undo2, ZoomIn, ZoomOut } from 'lucide-react';
import { useId, useRef, type ComponentProps, type ReactNode } from 'react';
import type { PaletteItem } from '../../../workspace/shapes';
import { Button, IconButton } from '../../ui';
import type { History } from '../editor/history';
import { append, pickUp } from './adding';
import type { Canvas } from './canvas';
import { kindOfWork, KINDS, type Kind } from './kinds';

/** bpmn-js drags only with a mouse. A key or a finger adds the shape after the selected one. */
function adding(canvas: Canvas | undefined, kind: Kind, then?: () => void): ComponentProps<'button'> {
  return {
    draggable: true,
    onDragStart(event) {
      event.preventDefault();
      then?.();
      if (canvas) pickUp(canvas, kind, event.nativeEvent);
    },
    onClick({ nativeEvent: event }) {
      then?.();
      if (!canvas) return;
      if (event.detail === 0 || (event as PointerEvent).pointerType === 'touch') append(canvas, kind);
      else pickUp(canvas, kind, event);
    },
  };
}

function WorkItems({ canvas, palette }: { canvas: Canvas | undefined; palette: PaletteItem[] }): ReactNode {
  const id = useId();
  const menu = useRef<HTMLDivElement>(null);
  const entry = (kind: Kind): ReactNode => (
    <button key={kind.work?.name} type="button" {...adding(canvas, kind, () => menu.current?.hidePopover())}>
      <span className={`bpmn-icon-${kind.icon}`} aria-hidden />
      {kind.label}
    </button>
  );
  return (
    <>
      <Button
        tone="quiet"
        icon={Blocks}
        isSmall
        popoverTarget={id}
        onClick={({ currentTarget }) => {
          const { left, bottom } = currentTarget.getBoundingClientRect();
          Object.assign(menu.current?.style ?? {}, {
            left: `min(${left}px, 100vw - 270px)`,
            top: `${bottom + 4}px`,
          });
        }}
      >
        Work items
      </Button>
      <div ref={menu} id={id} popover="auto" className="card design-menu">
        {[...new Set(palette.map(({ category }) => category))].map((category) => (
          <div key={category} role="group" aria-label={category ?? 'Work items'}>
            <p aria-hidden>{category ?? 'Work items'}</p>
            {palette.filter((item) => item.category === category).map((item) => entry(kindOfWork(item)))}
          </div>
        ))}
        {palette.length === 0 && <p>The work items of the workspace’s .wid files are listed here.</p>}
        {entry(kindOfWork())}
      </div>
    </>
  );
}

interface Props {
  canvas: Canvas | undefined;
  palette: PaletteItem[];
}

export function Toolbar({ canvas, palette }: Props): ReactNode {
  const use = (tool: string) => (): void => void canvas?.services.editorActions.trigger(tool, {});
  return (
    <div className="design-toolbar" role="group" aria-label="Shapes">
      {KINDS.map((kinds, index) => (
        <div key={index}>
          {kinds.map((kind) => (
            <Button
              key={kind.label}
              className="button icon-button"
              tone="quiet"
              aria-label={kind.label}
              title={kind.label}
              {...adding(canvas, kind)}
            >
              <span className={`bpmn-icon-${kind.icon}`} aria-hidden />
            </Button>
          ))}
          {index === 1 && <WorkItems canvas={canvas} palette={palette} />}
        </div>
      ))}
      <div className="design-mouse-tools">
        <IconButton icon={BoxSelect} label="Select several" onClick={use('lassoTool')} />
        <IconButton icon={MoveHorizontal} label="Make space" onClick={use('spaceTool')} />
      </div>
    </div>
  );
}

export function ViewControls({
  canvas,
  history,
}: {
  canvas: Canvas | undefined;
  history: History;
}): ReactNode {
  const zoom = (value: number) => (): void =>
    void canvas?.services.editorActions.trigger('stepZoom', { value });
  return (
    <div className="card design-view-controls">
      <IconButton icon={Undo2} label="Undo" disabled={!history.canUndo} onClick={history.undo} />
      <IconButton icon={Redo2} label="Redo" disabled={!history.canRedo} onClick={history.redo} />
      <IconButton icon={ZoomOut} label="Zoom out" onClick={zoom(-1)} />
      <IconButton icon={ZoomIn} label="Zoom in" onClick={zoom(1)} />
      <IconButton icon={Maximize} label="Show all" onClick={() => canvas?.fit()} />
    </div>
  );
}
