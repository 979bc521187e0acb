/** Takes over the lines of a drawing, but for those that are plainly wrong. */
import type { Drawing } from '../drawings/drawing';
import { boundsOf, centreOf, grown, holds, moved, type Box, type Point } from '../geometry';
import { isWithin, type Edge, type Shape, type Sheet } from '../shapes';
import { docked } from './docking';
import { Router } from './routing';

/** Undefined if the drawing's line is missing, or does not join the two shapes. */
export function lineOf(edge: Edge, drawing: Drawing, boxes: ReadonlyMap<Shape, Box>): Point[] | undefined {
  const [from, to] = [boxes.get(edge.from), boxes.get(edge.to)];
  if (!from || !to) return undefined;
  const corner = (edge.from.parent && boxes.get(edge.from.parent)) ?? { x: 0, y: 0 };
  const bends =
    drawing.bends.get(edge)?.map((bend) => moved(bend, corner)) ??
    drawing.offsets.get(edge)?.map((offset) => moved(offset, centreOf(from)));
  if (bends) return [centreOf(from), ...bends, centreOf(to)];
  const joins = ([first, ...rest]: Point[]): boolean =>
    first !== undefined &&
    holds(grown(from, 12), first) &&
    holds(grown(to, 12), rest.at(-1) ?? { x: NaN, y: NaN });
  const line = drawing.lines.get(edge) ?? [];
  return [line, line.map((point) => moved(point, corner))].find(joins);
}

/** A line that was meant to be level or plumb, and is a few pixels off. */
function straightened(points: Point[]): Point[] {
  const { width, height } = boundsOf(points);
  const bare = Math.min(width, height) <= 7 ? [...points.slice(0, 1), ...points.slice(-1)] : points;
  const line = bare.map((point) => ({ ...point }));
  line.forEach((point, index) => {
    const before = line[index - 1];
    if (!before) return;
    const [across, down] = [Math.abs(point.x - before.x), Math.abs(point.y - before.y)];
    if (down <= 7 && across > 3 * down) point.y = before.y;
    else if (across <= 7 && down > 3 * across) point.x = before.x;
  });
  return line;
}

export function takeLines(sheet: Sheet, drawnLine: (edge: Edge) => Point[] | undefined): void {
  const router = new Router(sheet);
  const page = grown(boundsOf([...sheet.shapes, ...sheet.artifacts].map(({ box }) => box)), 200);
  const seen = new Set<string>();
  for (const edge of sheet.edges) {
    const { from, to } = edge;
    const line = drawnLine(edge);
    if (!line || (line.length === 2 && (from === to || isWithin(from, to) || isWithin(to, from)))) continue;
    const points = docked(straightened(line), from, to);
    // Editors route some lines on the screen and never save that, and save the bends of others from the wrong corner.
    const room = from.parent?.isOpen && from.parent === to.parent ? grown(from.parent.box, 4) : page;
    const key = points
      .map(({ x, y }) => `${Math.round(x / 4)} ${Math.round(y / 4)}`)
      .sort()
      .join();
    if (router.hits(points, edge) > 0 || !points.every((point) => holds(room, point)) || seen.has(key))
      continue;
    seen.add(key);
    router.lay(edge, points);
  }
  router.routeTheRest();
}
