/** Has a line begin and end on the outlines of its shapes. Editors save it from their middles, or from shapes of other sizes. */
import { between, centreOf, distance, simplified, towards, type Point } from '../geometry';
import type { Shape } from '../shapes';

export function cornerRadius({ isRound, isOpen, box }: Shape): number {
  return Math.min(isRound && !isOpen ? 22 : 10, box.height / 2, box.width / 2);
}

export function isInside(shape: Shape, { x, y }: Point): boolean {
  const { form, box } = shape;
  const centre = centreOf(box);
  const [across, down] = [Math.abs(x - centre.x), Math.abs(y - centre.y)];
  if (form === 'gateway') return across + down <= box.width / 2;
  const radius = form === 'event' ? box.width / 2 : cornerRadius(shape);
  const beyond = (offset: number, size: number): number => Math.max(offset - size / 2 + radius, 0);
  return Math.hypot(beyond(across, box.width), beyond(down, box.height)) <= radius;
}

function onOutline(shape: Shape, inner: Point, outer: Point): Point {
  for (let step = 0; step < 18; step++) {
    const middle = between(inner, outer);
    if (isInside(shape, middle)) inner = middle;
    else outer = middle;
  }
  return outer;
}

function dockedAtStart(points: readonly Point[], shape: Shape): Point[] {
  const out = points.findIndex((point, index) => index > 0 && !isInside(shape, point));
  const [end, next] = [points[out - 1], points[out]];
  if (!end || !next) return [...points];
  const centre = centreOf(shape.box);
  // The line keeps its direction if that leads into the shape.
  const length = distance(next, end);
  const along = ((centre.x - next.x) * (end.x - next.x) + (centre.y - next.y) * (end.y - next.y)) / length;
  const inner = [end, towards(next, end, length + 10), towards(next, end, along)].find((each) =>
    isInside(shape, each),
  );
  return [onOutline(shape, inner ?? centre, next), ...points.slice(out)];
}

export function docked(points: readonly Point[], from: Shape, to: Shape): Point[] {
  const line = simplified(dockedAtStart(dockedAtStart(simplified(points), from).reverse(), to).reverse());
  return line.length > 1 ? line : [centreOf(from.box), centreOf(to.box)];
}
