/** bpmn-js, made to show a drawing and to tell how the user changes it. */
import type { Connection, Element, Moddle, ModdleElement } from 'bpmn-js/lib/model/Types';
import Modeler from 'bpmn-js/lib/Modeler';
import { isSame, type Drawing, type Figure } from '../document/figure';
import { definitionsOf, drawingIn } from './objects';
import type { Services } from './services';

export interface CanvasListener {
  drawn(before: Drawing, after: Drawing): void;
  /** With none or several selected, the id of the page's process or sub-process. */
  selected(id: string): void;
  /** The history is the file's, since the panel changes that too. */
  undo(): void;
  redo(): void;
  markupOf(id: string): string | undefined;
}

const FONT = { fontFamily: "'Inter Variable', system-ui, sans-serif" };
const MARGIN = 48;
/** Of a listener: after bpmn-js has chosen a new shape's parent, and before it uses that. */
const BETWEEN = 1400;

function withoutLabels(drawing: Drawing): unknown {
  return [...drawing.values()].map(({ label, ...rest }) => rest);
}

export class Canvas {
  readonly services: Services;
  readonly origins = new WeakMap<ModdleElement, Figure['origin']>();

  private readonly modeler: Modeler;
  /** As the file has it. */
  private read: Drawing = new Map();
  /** As bpmn-js has it, with its roundings and mendings, which are no changes of the user's. */
  private shown: Drawing = new Map();
  private isQuiet = false;

  constructor(container: HTMLElement, listener: CanvasListener) {
    this.modeler = new Modeler({
      container,
      additionalModules: [{ paletteProvider: ['value', null] }],
      bpmnRenderer: {
        defaultFillColor: 'var(--surface)',
        defaultStrokeColor: 'var(--text-soft)',
        defaultLabelColor: 'var(--text)',
      },
      textRenderer: { defaultStyle: FONT, externalStyle: FONT },
    });
    this.services = new Proxy({} as Services, { get: (_, name: string) => this.modeler.get(name) });
    const { eventBus, editorActions } = this.services;
    for (const action of ['undo', 'redo'] as const) {
      editorActions.unregister(action);
      editorActions.register(action, () => listener[action]());
    }
    eventBus.on('commandStack.changed', () => {
      if (this.isQuiet) return;
      const before = this.shown;
      this.shown = this.snapshot();
      listener.drawn(before, this.shown);
    });
    eventBus.on(['selection.changed', 'root.set', 'commandStack.changed', 'design.shown'], () => {
      if (!this.isQuiet) listener.selected(this.selected().businessObject?.id ?? '');
    });
    // bpmn-js puts what is dropped on a lane into the lane's pool, and jBPM's lanes have none.
    eventBus.on('commandStack.shape.create.preExecute', BETWEEN, ({ context }: ModdleElement) => {
      context.parent ??= this.services.canvas.getRootElement();
    });
    // An element is cloned into the clipboard, and copied from there.
    eventBus.on(
      'moddleCopy.canCopyProperties',
      ({ sourceElement: from, targetElement: to, clone }: ModdleElement) => {
        this.origins.set(to, clone ? from.id && listener.markupOf(from.id) : this.origins.get(from));
      },
    );
  }

  /** `isDrawn` says that the drawing has come from this canvas. What is selected and in view stays so. */
  async show(drawing: Drawing, isDrawn: boolean): Promise<void> {
    const before = this.read;
    this.read = drawing;
    if (isDrawn) return;
    const { elementRegistry, modeling, eventBus } = this.services;
    const relabelled = [...drawing.values()].filter(({ id, label }) => label !== before.get(id)?.label);
    this.isQuiet = true;
    try {
      if (!isSame(withoutLabels(drawing), withoutLabels(before))) await this.import(drawing, before);
      else
        for (const { id, label = '' } of relabelled) {
          const element = elementRegistry.get(id) as Element | undefined;
          if (element?.parent) modeling.updateLabel(element, label);
        }
      this.shown = this.snapshot();
    } finally {
      this.isQuiet = false;
    }
    eventBus.fire('design.shown');
  }

  selected(): Element {
    const [only, other] = this.services.selection.get() as Element[];
    return only && !other ? (only.labelTarget ?? only) : (this.services.canvas.getRootElement() as Element);
  }

  /** On whichever page it is. For the id of a process, its pool or nothing. */
  select(id: string): void {
    const { canvas, elementRegistry, selection } = this.services;
    const pool = elementRegistry.find(({ businessObject }) => businessObject?.processRef?.id === id);
    const element = elementRegistry.get(id) ?? pool;
    const root = element && canvas.findRoot(element);
    if (root) canvas.setRootElement(root);
    if (element?.parent) canvas.scrollToElement(element);
    selection.select(element?.parent ? element : []);
  }

  fit(): void {
    const { canvas } = this.services;
    canvas.resized();
    const { inner, outer } = canvas.viewbox();
    if (outer.width === 0) return;
    const scale = Math.min(1, (outer.width - MARGIN) / inner.width, (outer.height - MARGIN) / inner.height);
    const [width, height] = [outer.width / scale, outer.height / scale];
    // A process grows to the right.
    const x = inner.x - Math.min((width - inner.width) / 2, 2 * MARGIN);
    canvas.viewbox({ x, y: inner.y - (height - inner.height) / 2, width, height });
  }

  destroy(): void {
    this.modeler.destroy();
  }

  private async import(drawing: Drawing, before: Drawing): Promise<void> {
    const { canvas, elementRegistry, selection } = this.services;
    const [page, view] = [canvas.getRootElement().id, canvas.viewbox()];
    const ids = [...drawing.keys()];
    // One that has been renamed is where it was in the order.
    const now = (id: string): string | undefined =>
      drawing.has(id) || drawing.size !== before.size ? id : ids[[...before.keys()].indexOf(id)];
    const chosen = (selection.get() as Element[]).map(({ businessObject }) => now(businessObject.id));

    const { warnings } = await this.modeler.importDefinitions(
      definitionsOf(drawing, this.modeler.get<Moddle>('moddle')),
    );
    // What is not on the canvas would be missed when its container is copied or deleted.
    if (warnings[0]) throw new Error((warnings[0] as unknown as Error).message);
    for (const element of elementRegistry.filter(({ waypoints }) => waypoints))
      this.crop(element as Connection);
    if (!ids.some((id) => before.has(id))) return this.fit();
    const root = elementRegistry.get(page);
    if (root) canvas.setRootElement(root);
    canvas.viewbox(view);
    selection.select(
      chosen.flatMap((id) => elementRegistry.get(id ?? '') ?? []).filter(({ parent }) => parent),
    );
  }

  /** jBPM's editors draw a line from the middle of one shape to that of the next. */
  private crop(connection: Connection): void {
    const { connectionDocking, eventBus } = this.services;
    const { source, target, waypoints } = connection;
    const isInside = (shape: Connection['source'], { x, y } = { x: NaN, y: NaN }): boolean =>
      !!shape &&
      Math.abs(x - shape.x - shape.width / 2) < shape.width / 4 &&
      Math.abs(y - shape.y - shape.height / 2) < shape.height / 4;
    if (!isInside(source, waypoints[0]) && !isInside(target, waypoints.at(-1))) return;
    const cropped = connectionDocking.getCroppedWaypoints(connection);
    if (cropped.length > 1) connection.waypoints = cropped;
    eventBus.fire('element.changed', { element: connection });
  }

  private snapshot(): Drawing {
    return drawingIn(this.services.canvas.getRootElements() as Element[], (object) =>
      this.origins.get(object),
    );
  }
}
