/** Drawing with a mouse, and without one. */
import type { Element, Parent, Shape } from 'bpmn-js/lib/model/Types';
import type { Canvas } from './canvas';
import type { Kind } from './kinds';
import { moddleType } from './objects';

const GAP = 60;

function shapeOf(canvas: Canvas, { type, event, work }: Kind): Shape {
  const { elementFactory } = canvas.services;
  if (type === 'participant') return elementFactory.createParticipantShape();
  const shape = elementFactory.createShape({
    type: moddleType(type),
    ...(event && { eventDefinitionType: moddleType(event) }),
    ...(type === 'subProcess' && { isExpanded: true }),
  });
  shape.businessObject.name = work?.displayName;
  canvas.origins.set(shape.businessObject, work);
  return shape;
}

/** The shape follows the mouse until it is put down. */
export function pickUp(canvas: Canvas, kind: Kind, event: MouseEvent): void {
  canvas.services.create.start(event, shapeOf(canvas, kind), {});
}

/** After the selected node where it can follow that, or else below all that is in the selected container. */
export function append(canvas: Canvas, kind: Kind): void {
  const { autoPlace, modeling, rules, selection } = canvas.services;
  const [selected, shape] = [canvas.selected(), shapeOf(canvas, kind)];
  const isOpen = selected.type === 'bpmn:SubProcess' && kind.type === 'startEvent';
  const follows = { source: selected, target: shape, hints: { targetParent: selected.parent } };
  const connection = rules.allowed('connection.create', follows) as { type?: string } | null;
  if (!isOpen && connection?.type === 'bpmn:SequenceFlow')
    return void autoPlace.append(selected as Shape, shape);

  const root = canvas.services.canvas.getRootElement() as Element;
  const container = [selected, selected.parent, root, ...root.children].find(
    (target) =>
      target?.children && rules.allowed('shape.create', { shape, target, position: target }) === true,
  ) as Parent | undefined;
  if (!container) return;
  const inside = (container.children as Shape[]).filter(
    ({ type, waypoints }) => !waypoints && type !== 'bpmn:Lane',
  );
  const wraps = kind.type === 'participant' && container.type === 'bpmn:Process' && inside.length > 0;
  const left = inside.length > 0 ? Math.min(...inside.map(({ x }) => x)) : (container.x ?? 0) + GAP;
  const bottom = Math.max(container.y ?? 0, ...inside.map(({ y, height }) => y + height));
  if (wraps) {
    const [top, right] = [
      Math.min(...inside.map(({ y }) => y)),
      Math.max(...inside.map(({ x, width }) => x + width)),
    ];
    const bounds = {
      x: left - GAP,
      y: top - GAP,
      width: right - left + 2 * GAP,
      height: bottom - top + 2 * GAP,
    };
    modeling.createShape(shape, bounds, container);
  } else
    modeling.createShape(shape, { x: left + shape.width / 2, y: bottom + GAP + shape.height / 2 }, container);
  selection.select(shape);
}

/** The ids of the nodes to which a flow can lead from this one. */
export function targetsFor(canvas: Canvas, id: string): string[] {
  const { elementRegistry, rules } = canvas.services;
  const source = elementRegistry.get(id);
  const takes = (target: unknown): boolean =>
    /Flow$/.test(
      (rules.allowed('connection.create', { source, target }) as { type?: string } | null)?.type ?? '',
    );
  return source?.parent && !source.waypoints
    ? elementRegistry
        .filter((each) => each !== source && !each.labelTarget && takes(each))
        .map((each) => each.id)
    : [];
}

export function connect(canvas: Canvas, from: string, to: string): void {
  const { elementRegistry, modeling, selection } = canvas.services;
  selection.select(
    modeling.connect(elementRegistry.get(from) as Element, elementRegistry.get(to) as Element),
  );
}
