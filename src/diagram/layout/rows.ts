/** The last resort, for a graph that is too much for ELK: the nodes in the order of the file, in rows. */
import { boundsOf, boxAround, moved, type Size } from '../geometry';
import { EVENT_SIZE, withContents, type Shape } from '../shapes';
import { ACTIVITY, HEAD, naturalSize } from './sizes';

const GAP = 70;

/** From the corner (0, 0). */
export function inRows(members: readonly Shape[]): Size {
  const free = members.filter(({ host }) => !host);
  const perRow = Math.ceil(Math.sqrt(free.length));
  let [x, y, tallest] = [0, 0, 0];
  free.forEach((shape, index) => {
    if (index > 0 && index % perRow === 0) [x, y, tallest] = [0, y + tallest + GAP, 0];
    const natural = naturalSize(shape);
    const inner = shape.isOpen ? inRows(shape.children) : undefined;
    const size = inner
      ? { width: Math.max(inner.width + GAP, natural.width), height: inner.height + HEAD + GAP }
      : natural;
    shape.box = { x, y: y + Math.max((ACTIVITY.height - size.height) / 2, 0), ...size };
    for (const each of inner ? withContents(shape.children) : [])
      each.box = moved(each.box, { x: x + GAP / 2, y: y + HEAD + GAP / 2 });
    shape.boundaries.forEach((event, place) => {
      const middle = { x: x + (place + 0.5) * (EVENT_SIZE + 14), y: shape.box.y + size.height };
      event.box = boxAround(middle, naturalSize(event));
    });
    [x, tallest] = [
      x + Math.max(size.width, ACTIVITY.width) + GAP,
      Math.max(tallest, size.height, ACTIVITY.height),
    ];
  });
  return boundsOf([{ x: 0, y: 0 }, ...free.map(({ box }) => box)]);
}
