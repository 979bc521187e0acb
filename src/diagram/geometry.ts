export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export type Box = Point & Size;
export type Segment = readonly [Point, Point];

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function boxAround({ x, y }: Point, { width, height }: Size): Box {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

export function moved<T extends Point>(thing: T, by: Point): T {
  return { ...thing, x: thing.x + by.x, y: thing.y + by.y };
}

export function grown({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

export function boundsOf(things: readonly (Point & Partial<Size>)[]): Box {
  if (things.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of things) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export function holds(box: Box, { x, y }: Point): boolean {
  return x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
}

/** The area that two boxes share. */
export function overlap(a: Box, b: Box): number {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const down = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return across > 0 && down > 0 ? across * down : 0;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** The point that is `share` of the way from one to the other. */
export function between(a: Point, b: Point, share = 0.5): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function towards(a: Point, b: Point, length: number): Point {
  return between(a, b, length / (distance(a, b) || 1));
}

export function segmentsOf(points: readonly Point[]): Segment[] {
  return points.slice(1).map((point, index) => [points[index] as Point, point]);
}

export function sidesOf({ x, y, width, height }: Box): Segment[] {
  const [right, bottom] = [x + width, y + height];
  return segmentsOf([
    { x, y },
    { x: right, y },
    { x: right, y: bottom },
    { x, y: bottom },
    { x, y },
  ]);
}

export function crosses([a, b]: Segment, box: Box): boolean {
  let [enters, leaves] = [0, 1];
  for (const [start, step, low, size] of [
    [a.x, b.x - a.x, box.x, box.width],
    [a.y, b.y - a.y, box.y, box.height],
  ] as const) {
    if (step === 0) {
      if (start <= low || start >= low + size) return false;
      continue;
    }
    const [one, other] = [(low - start) / step, (low + size - start) / step];
    enters = Math.max(enters, Math.min(one, other));
    leaves = Math.min(leaves, Math.max(one, other));
  }
  return enters < leaves;
}

/** How far a point is to the left of a segment's line. */
function sideOf([a, b]: Segment, { x, y }: Point): number {
  return ((b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x)) / distance(a, b);
}

/** Whether each has the other's ends on its two sides. */
export function cutAcross(one: Segment, other: Segment): boolean {
  return (
    sideOf(one, other[0]) * sideOf(one, other[1]) < -1 && sideOf(other, one[0]) * sideOf(other, one[1]) < -1
  );
}

/** Of level or plumb segments: 1 if they run together in one direction, -1 if against each other, and otherwise 0. */
export function runTogether([a, b]: Segment, [c, d]: Segment): number {
  const along = Math.abs(a.x - b.x) > Math.abs(a.y - b.y) ? 'x' : 'y';
  const across = along === 'x' ? 'y' : 'x';
  if (Math.abs(c[across] - a[across]) > 4 || Math.abs(d[across] - b[across]) > 4) return 0;
  const end = Math.min(Math.max(a[along], b[along]), Math.max(c[along], d[along]));
  const start = Math.max(Math.min(a[along], b[along]), Math.min(c[along], d[along]));
  return end - start > 4 ? Math.sign((b[along] - a[along]) * (d[along] - c[along])) : 0;
}

/** Without the points at which the line does not turn. */
export function simplified(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of points) {
    const [before, last] = [kept.at(-2), kept.at(-1)];
    if (last && distance(last, point) < 0.5) continue;
    if (before && last && distance(before, last) + distance(last, point) - distance(before, point) < 0.01)
      kept.pop();
    kept.push(point);
  }
  return kept;
}
