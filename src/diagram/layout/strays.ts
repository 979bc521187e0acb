/** Finds room in a drawing for boundary events that are not on their border, and for the nodes that a reader implied. */
import { boxAround, centreOf, distance, grown, holds, overlap, type Box, type Point } from '../geometry';
import { isWithin, type Edge, type Shape } from '../shapes';
import { naturalSize } from './sizes';

const STEP = 24;
/** The places around a point, the nearest first. */
const OFFSETS = Array.from({ length: 17 * 17 }, (_, index) => ({
  x: ((index % 17) - 8) * STEP,
  y: (Math.floor(index / 17) - 8) * STEP,
})).sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y) || b.y - a.y);

function isOnBorder({ box }: Shape, host: Shape): boolean {
  return holds(grown(host.box, 16), centreOf(box)) && !holds(grown(host.box, -16), centreOf(box));
}

function alongFoot({ x, y, width, height }: Box): Point[] {
  return Array.from({ length: Math.ceil(width / 40) }, (_, index) => ({
    x: x + width - 22 - index * 40,
    y: y + height,
  }));
}

/** `drawn` has those that have their place. False if there is no room for one of the others. */
export function placeStrays(
  shapes: readonly Shape[],
  edges: readonly Edge[],
  drawn: ReadonlyMap<Shape, unknown>,
): boolean {
  const placed = new Set(shapes.filter((shape) => drawn.has(shape) && !shape.host));
  for (const shape of shapes.filter((each) => drawn.has(each))) {
    const isBeside = (other: Shape): boolean =>
      other.host === shape.host && placed.has(other) && distance(other.box, shape.box) < 12;
    if (shape.host && isOnBorder(shape, shape.host) && !shapes.some(isBeside)) placed.add(shape);
  }
  const strays = shapes.filter((shape) => !placed.has(shape));
  for (const shape of strays.sort((a, b) => Number(!a.host) - Number(!b.host))) {
    const { host, parent } = shape;
    const neighbour = edges
      .flatMap(({ from, to }) => (from === shape ? to : to === shape ? from : []))
      .find((each) => placed.has(each));
    const { x, y } = centreOf((neighbour ?? parent ?? [...placed][0] ?? shape).box);
    const middles = host ? alongFoot(host.box) : OFFSETS.map((by) => ({ x: x + by.x, y: y + by.y }));
    const others = [...placed].filter((other) => other !== host && !isWithin(shape, other));
    const box = middles
      .map((middle) => boxAround(middle, naturalSize(shape)))
      .find(
        (each) =>
          (host !== undefined ||
            !parent?.isOpen ||
            overlap(each, parent.box) >= each.width * each.height - 1) &&
          others.every((other) => overlap(grown(each, host ? 0 : STEP), other.box) === 0),
      );
    if (!box) return false;
    shape.box = box;
    placed.add(shape);
  }
  return true;
}
