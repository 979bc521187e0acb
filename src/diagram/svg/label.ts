import { centreOf } from '../geometry';
import type { Label } from '../shapes';
import { FONT_SIZE, lineHeight } from '../text';
import { COLOURS, element, type Attributes, type Markup } from './markup';

/** A rim in the paper's colour keeps a label readable where a line passes behind it. */
export const OUTSIDE: Attributes = {
  class: 'tw-label tw-outside',
  stroke: COLOURS.paper,
  'stroke-width': 3,
  'paint-order': 'stroke',
};

/** In the middle of its box, or with `text-anchor="start"` at the left of that. */
export function textOf(label: Label | undefined, more: Attributes = {}): Markup | undefined {
  if (!label?.lines.length) return undefined;
  const { lines, size, box } = label;
  const middle = centreOf(box);
  const x = more['text-anchor'] === 'start' ? box.x : middle.x;
  const first = middle.y - ((lines.length - 1) * lineHeight(size)) / 2 + size * 0.35;
  return element(
    'text',
    { class: 'tw-label', fill: COLOURS.text, 'font-size': size === FONT_SIZE ? undefined : size, ...more },
    ...lines.map((line, index) => element('tspan', { x, y: first + index * lineHeight(size) }, line)),
  );
}
