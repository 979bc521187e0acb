/** Pools, lanes and the like. */
import { boxAround, centreOf, type Box } from '../geometry';
import { BAND, type Artifact, type Label } from '../shapes';
import { FONT_SIZE, lineHeight, wrap } from '../text';
import { OUTSIDE, textOf } from './label';
import { COLOURS, element, rounded, type Markup } from './markup';

const FRAME = { class: 'tw-frame', stroke: COLOURS.faint };
const SOLID = { class: 'tw-hollow', fill: COLOURS.paper, stroke: 'currentColor', 'stroke-width': 1.2 };

function labelIn(box: Box, name: string, size: number, most: number): Label {
  return { lines: wrap(name, box.width, size, most), size, box };
}

function laneOf({ name, box, isUpright }: Artifact): (Markup | undefined)[] {
  const band = isUpright ? { ...box, height: BAND } : { ...box, width: BAND };
  const { x, y } = centreOf(band);
  const room = boxAround({ x, y }, { width: (isUpright ? box.width : box.height) - 10, height: BAND });
  return [
    element('rect', { ...band, class: 'tw-band', fill: COLOURS.wash }),
    element('rect', { ...box, ...FRAME }),
    textOf(labelIn(room, name, 11, 2), {
      transform: isUpright ? undefined : `rotate(-90 ${rounded(x)} ${rounded(y)})`,
    }),
  ];
}

function partsOf(artifact: Artifact): (Markup | undefined)[] {
  const { form, name, box, label } = artifact;
  const [x, y, width, height] = [rounded(box.x), rounded(box.y), rounded(box.width), rounded(box.height)];
  switch (form) {
    case 'pool':
    case 'lane':
      return laneOf(artifact);
    case 'group':
    case 'inset': {
      const head = { x: x + 12, y: y + 7, width: width - 24, height: lineHeight(FONT_SIZE) };
      return [
        element('rect', {
          ...box,
          ...FRAME,
          rx: 10,
          'stroke-dasharray': form === 'group' ? '9 4 1 4' : undefined,
        }),
        textOf(labelIn(head, name, FONT_SIZE, 1), { 'text-anchor': 'start' }),
      ];
    }
    case 'note': {
      const room = { x: x + 6, y, width: Math.max(width - 6, 40), height };
      return [
        element('path', { d: `M${rounded(x + 12)} ${y}h-12v${height}h12`, stroke: 'currentColor' }),
        textOf(labelIn(room, name, 10, Math.floor(height / lineHeight(10)) + 1), { 'text-anchor': 'start' }),
      ];
    }
    case 'data': {
      const d = `M${x} ${y}h${rounded(width - 10)}l10 10v${rounded(height - 10)}h${-width}zm${rounded(width - 10)} 0v10h10`;
      return [element('path', { d, ...SOLID }), textOf(label, OUTSIDE)];
    }
    case 'store': {
      const arc = (sweep: number, across: number): string => `a${width / 2} 6 0 0 ${sweep} ${across} 0`;
      const d = `M${x} ${rounded(y + 6)}${arc(1, width)}v${rounded(height - 12)}${arc(1, -width)}z${arc(0, width)}`;
      return [element('path', { d, ...SOLID }), textOf(label, OUTSIDE)];
    }
  }
}

export function artifactOf(artifact: Artifact): Markup {
  return element('g', { class: `tw-artifact tw-${artifact.form}` }, ...partsOf(artifact));
}
