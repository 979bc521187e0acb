import { centreOf, grown } from '../geometry';
import { cornerRadius } from '../layout/docking';
import type { Mark } from '../marks';
import type { Shape } from '../shapes';
import { iconAt } from './icons';
import { OUTSIDE, textOf } from './label';
import { COLOURS, element, rounded, type Attributes, type Markup } from './markup';

function outlineOf(shape: Shape, inset: number, attributes: Attributes): Markup {
  const box = grown(shape.box, -inset);
  const { x, y } = centreOf(box);
  const half = rounded(box.width / 2);
  if (shape.form === 'event') return element('circle', { cx: x, cy: y, r: half, ...attributes });
  if (shape.form === 'activity')
    return element('rect', { ...box, rx: cornerRadius(shape) - inset, ...attributes });
  const d = `M${rounded(x)} ${rounded(box.y)}l${half} ${half} ${-half} ${half} ${-half} ${-half}z`;
  return element('path', { d, ...attributes });
}

function symbolsOf({ form, icon, isFilled, isRound, markers = [], box }: Shape): Markup[] {
  if (form !== 'activity')
    return icon ? [iconAt(icon, centreOf(box), form === 'event' ? 19 : 20, isFilled)] : [];
  const first = centreOf(box).x - (markers.length - 1) * 8;
  const corner = { x: box.x + (isRound ? 17 : 14), y: box.y + (isRound ? 15 : 13) };
  return [
    ...(icon ? [iconAt(icon, corner, isRound ? 13 : 15, isFilled)] : []),
    ...markers.map((marker, index) =>
      iconAt(marker, { x: first + index * 16, y: box.y + box.height - 10 }, 12),
    ),
  ];
}

export function nodeOf(shape: Shape, mark: Mark | undefined): Markup {
  const { id, name, kind, form, border, isDashed, isOpen, box } = shape;
  const [color, wash] =
    mark === 'incident' ? [COLOURS.incident, COLOURS.incidentWash] : [COLOURS.path, COLOURS.pathWash];
  const stroke = {
    stroke: 'currentColor',
    'stroke-width': border === 'thick' ? 3.2 : border === 'double' ? 1.2 : 1.5,
    'stroke-dasharray': isDashed ? (form === 'event' ? '4 3.5' : '1.5 4') : undefined,
  };
  const fill = mark && !isOpen ? wash : COLOURS.paper;
  return element(
    'g',
    {
      class: `tw-node tw-${form}${isOpen ? ' tw-open' : ''}`,
      'data-node': id,
      'data-name': name || undefined,
      'data-kind': kind,
      'data-form': form,
      'data-box': [box.x, box.y, box.width, box.height].map(rounded).join(' '),
      'data-mark': mark,
      color: mark && color,
    },
    element('title', {}, `${kind}: ${name || id}`),
    outlineOf(shape, 0, { class: 'tw-body', fill, ...stroke }),
    border === 'double' && outlineOf(shape, 3.2, stroke),
    ...symbolsOf(shape),
    textOf(shape.label, form !== 'activity' ? OUTSIDE : isOpen ? { 'text-anchor': 'start' } : {}),
  );
}
