/** The lines with right angles that an edge could take. */
import { boundsOf, centreOf, grown, holds, type Box, type Point } from '../geometry';
import type { Shape } from '../shapes';

const GAP = 22;

function flipped({ x, y, width, height }: Box): Box {
  return { x: y, y: x, width: height, height: width };
}

/** Those that leave to the left or the right. The others are the same, flipped. */
function sidewaysBetween(from: Box, to: Box): Point[][] {
  const [a, b, both] = [centreOf(from), centreOf(to), boundsOf([from, to])];
  const way = b.x >= a.x ? 1 : -1;
  const [leaving, arriving] = [a.x + way * (from.width / 2 + GAP), b.x - way * (to.width / 2 + GAP)];
  const [low, high] = [Math.max(from.y, to.y), Math.min(from.y + from.height, to.y + to.height)];
  // An event or a gateway is met only in its middle.
  const meets = (box: Box, y: number): boolean =>
    Math.abs(y - centreOf(box).y) < (box.width === box.height ? 2 : box.height / 2 - 10);
  const levels = [a.y, b.y, (low + high) / 2].filter((y) => meets(from, y) && meets(to, y));
  const around = (start: number, size: number): number[] =>
    [1, 2, 3].flatMap((step) => [start - step * GAP, start + size + step * GAP]);
  return [
    ...levels.map((y) => [a, b].map(({ x }) => ({ x, y }))),
    [a, { x: b.x, y: a.y }, b],
    ...[(leaving + arriving) / 2, leaving, arriving, ...around(both.x, both.width)].map((x) => [
      a,
      { x, y: a.y },
      { x, y: b.y },
      b,
    ]),
    ...[(low + high) / 2, ...around(both.y, both.height), ...around(to.y, to.height)].flatMap((y) => [
      [a, { x: leaving, y: a.y }, { x: leaving, y }, { x: b.x, y }, b],
      [b, { x: arriving, y: b.y }, { x: arriving, y }, { x: a.x, y }, a].reverse(),
    ]),
  ];
}

/** Round the upper right corner. Each further one is wider. */
export function loopOn({ form, box }: Shape, earlier: number): Point[] {
  const reach = GAP + earlier * 12;
  const [right, top] = [box.x + box.width + reach, box.y - reach];
  const { x, y } = form === 'activity' ? { x: box.x + box.width - 24, y: box.y + 18 } : centreOf(box);
  return [
    { x, y },
    { x: right, y },
    { x: right, y: top },
    { x, y: top },
    { x, y },
  ];
}

/** Between a super-state and a node inside it: to the nearest border above or below. */
export function toBorder(inner: Box, outer: Box, shift: number): Point[] {
  const x = centreOf(inner).x + shift;
  const [above, below] = [inner.y - outer.y, outer.y + outer.height - inner.y - inner.height];
  const levels = above < below ? [inner.y, outer.y] : [inner.y + inner.height, outer.y + outer.height];
  return levels.map((y) => ({ x, y }));
}

/** From middle to middle. */
export function waysBetween(from: Box, to: Box): Point[][] {
  const ends = [grown(from, 10), grown(to, 14)];
  return [
    ...sidewaysBetween(from, to),
    ...sidewaysBetween(flipped(from), flipped(to)).map((line) => line.map(({ x, y }) => ({ x: y, y: x }))),
  ].filter((line) => !line.slice(1, -1).some((bend) => ends.some((box) => holds(box, bend))));
}
