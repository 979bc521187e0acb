/** How large a shape is, and how its name goes into it. */
import type { Box, Size } from '../geometry';
import { EVENT_SIZE, GATEWAY_SIZE, type Label, type Shape } from '../shapes';
import { FONT_SIZE, leastWidth, lineHeight, sizeOf, wrap } from '../text';

const MARGIN = 7;
/** The room that the icon takes in the corner, and that markers or boundary events take at the foot. */
const [ICON, FOOT] = [22, 17];
/** The least, in an automatic layout. It has room for two lines. */
export const ACTIVITY: Size = { width: 116, height: 70 };
/** For the name of an open sub-process. */
export const HEAD = 30;

export function naturalSize(shape: Shape): Size {
  if (shape.form === 'event') return { width: EVENT_SIZE, height: EVENT_SIZE };
  if (shape.form === 'gateway') return { width: GATEWAY_SIZE, height: GATEWAY_SIZE };
  const wanted = Math.max(leastWidth(shape.name, FONT_SIZE), shape.name.length > 40 ? 140 : 0);
  const width = Math.max(
    Math.ceil(Math.min(wanted, 160) + 2 * MARGIN + 2),
    ACTIVITY.width,
    shape.boundaries.length * (EVENT_SIZE + 14),
  );
  const text = sizeOf(wrap(shape.name, width - 2 * MARGIN, FONT_SIZE, 5), FONT_SIZE);
  return { width, height: Math.max(text.height + 2 * (ICON - 2), ACTIVITY.height) };
}

/** The whole width below the icon, or else the whole height beside it. */
function areasOf({ box: { x, y, width, height }, icon, markers = [], boundaries }: Shape): Box[] {
  const foot = markers.length + boundaries.length > 0 ? FOOT : 2;
  const [head, side] = icon ? [ICON - 2, ICON + 2] : [2, MARGIN];
  const even = Math.max(head, foot);
  const within = (left: number, top: number, right: number, bottom: number): Box => ({
    x: x + left,
    y: y + top,
    width: width - left - right,
    height: height - top - bottom,
  });
  return [
    within(MARGIN, even, MARGIN, even),
    within(side, foot, side, foot),
    within(side, 2, MARGIN, foot),
    within(MARGIN, head, MARGIN, foot),
  ];
}

function labelIn(area: Box, name: string, size: number, most?: number): Label {
  return { lines: wrap(name, area.width, size, most), size, box: area };
}

/** Undefined if the name does not fit at that size without breaking a word in the wrong place. */
export function fittedLabel(shape: Shape, size: number, atJoints = false): Label | undefined {
  const least = leastWidth(shape.name, size, atJoints);
  return areasOf(shape)
    .filter(({ width }) => least <= width)
    .map((area) => labelIn(area, shape.name, size))
    .find(({ lines, box }) => lines.length * lineHeight(size) <= box.height);
}

export function innerLabel(shape: Shape): Label {
  const { box, name } = shape;
  if (shape.isOpen) {
    const lines = wrap(name, box.width - 24, FONT_SIZE, 1);
    return { lines, size: FONT_SIZE, box: { x: box.x + 12, y: box.y + 7, ...sizeOf(lines, FONT_SIZE) } };
  }
  const area = areasOf(shape)[2] as Box;
  return (
    fittedLabel(shape, FONT_SIZE) ??
    fittedLabel(shape, FONT_SIZE, true) ??
    fittedLabel(shape, 11, true) ??
    fittedLabel(shape, 10, true) ??
    labelIn(area, name, 10, Math.floor(area.height / lineHeight(10)))
  );
}

export const OUTER_FONT_SIZE = 11;

/** The name of an event, a gateway or a flow. */
export function outerText(name: string, width = 104): Size & { lines: string[] } {
  const lines = wrap(
    name,
    Math.max(width, Math.min(leastWidth(name, OUTER_FONT_SIZE), 150)),
    OUTER_FONT_SIZE,
    4,
  );
  return { lines, ...sizeOf(lines, OUTER_FONT_SIZE) };
}
