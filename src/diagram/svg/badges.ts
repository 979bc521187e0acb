/** The tokens, incidents and counts on the corners of nodes. The console draws them with this too. */
import type { Box } from '../geometry';
import type { Badge } from '../marks';
import { widthOf } from '../text';
import { COLOURS, element, rounded, type Markup } from './markup';

const RADIUS = 10;

/** An incident is on the left, and the others are on the right. */
export function badgeOn(
  { id, form, box }: { id: string; form: string; box: Box },
  kind: Badge[1],
  text: string,
): Markup {
  const width = Math.max(widthOf(text, 12) + 10, 2 * RADIUS);
  const x = kind === 'incident' ? box.x + RADIUS - width / 2 - 1 : box.x + box.width - 3;
  const y = box.y + (form === 'activity' ? 0 : 2);
  return element(
    'g',
    {
      class: `tw-badge tw-${kind}`,
      'data-badge': kind,
      'data-on': id,
      transform: `translate(${rounded(x)} ${rounded(y)})`,
    },
    element('rect', {
      ...{ x: -width / 2, y: -RADIUS, width, height: 2 * RADIUS, rx: RADIUS },
      ...{
        fill: kind === 'incident' ? COLOURS.incident : COLOURS.path,
        stroke: COLOURS.paper,
        'stroke-width': 2,
      },
    }),
    element('text', { y: 4, fill: COLOURS.paper, 'font-size': 11, 'font-weight': 700 }, text),
  );
}
