/** Old editors' layouts, as they were meant. The file is mended with the first change to its drawing. */
import type { Bounds, Drawing, Figure, Point } from './figure';
import { isConnection } from './vocabulary';

/** How far from its shape a line may end. */
const SLACK = 25;

function holds({ x, y, width, height }: Bounds, point: Point, slack = 0): boolean {
  return (
    Math.abs(point.x - x - width / 2) <= width / 2 + slack &&
    Math.abs(point.y - y - height / 2) <= height / 2 + slack
  );
}

/** jBPM 5 measures a node from the corner of its lane or its sub-process. */
function bringInside(nodes: Figure[], frame: Bounds): void {
  const middles = nodes.flatMap(({ bounds: box }) =>
    box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : [],
  );
  const fit = (by: Point): boolean =>
    middles.every(({ x, y }) => holds(frame, { x: x + by.x, y: y + by.y }, 1));
  if (fit({ x: 0, y: 0 }) || !fit(frame)) return;
  for (const node of nodes) {
    node.bounds &&= { ...node.bounds, x: node.bounds.x + frame.x, y: node.bounds.y + frame.y };
    node.labelBounds = undefined;
  }
}

/** What is far from where it belongs loses its place, and so gets a new one. */
export function mend(drawing: Drawing): void {
  const figures = [...drawing.values()];
  const boundsOf = (id: string | undefined): Bounds | undefined => drawing.get(id ?? '')?.bounds;
  // Lanes first, since a sub-process can be in one.
  for (const frame of [
    ...figures.filter(({ members }) => members),
    ...figures.filter(({ isExpanded }) => isExpanded),
  ]) {
    const isInside = ({ id, type, parent }: Figure): boolean =>
      type !== 'boundaryEvent' && (frame.members?.includes(id) ?? parent === frame.id);
    if (frame.bounds) bringInside(figures.filter(isInside), frame.bounds);
  }
  for (const figure of figures) {
    const { type, bounds, attributes } = figure;
    const host = boundsOf(attributes.attachedToRef);
    if (bounds && type === 'boundaryEvent' && !(host && holds(host, bounds, bounds.width + SLACK)))
      Object.assign(figure, { bounds: undefined, labelBounds: undefined });
  }
  for (const line of figures) {
    const ends = [
      [line.attributes.sourceRef, line.waypoints?.[0]],
      [line.attributes.targetRef, line.waypoints?.at(-1)],
    ] as const;
    const isAstray = ends.some(([id, point]) => {
      const shape = boundsOf(id);
      return (
        point && !isConnection(drawing.get(id ?? '')?.type ?? '') && !(shape && holds(shape, point, SLACK))
      );
    });
    if (isAstray) Object.assign(line, { waypoints: undefined, labelBounds: undefined });
  }
}
