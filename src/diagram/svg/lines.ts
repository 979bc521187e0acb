/** Arrowheads are paths and not `<marker>`s: so they take their line's colour, and two diagrams on a page share no id. */
import { distance, towards, type Point } from '../geometry';
import type { Edge, Tie } from '../shapes';
import { OUTSIDE, textOf } from './label';
import { COLOURS, element, rounded, type Markup } from './markup';

const BEND = 8;
const DOTTED = '0.5 4.5';

function at({ x, y }: Point): string {
  return `${rounded(x)} ${rounded(y)}`;
}

function pathThrough(points: readonly Point[]): string {
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (!before || !after) return `${before ? 'L' : 'M'}${at(point)}`;
      const radius = Math.min(BEND, distance(point, before) / 2, distance(point, after) / 2);
      return `L${at(towards(point, before, radius))}Q${at(point)} ${at(towards(point, after, radius))}`;
    })
    .join('');
}

/** `d` is drawn as if the line began at (0, 0) and ran to the right. */
function atStart([start, next]: readonly Point[], d: string, fill?: string): Markup | undefined {
  if (!start || !next) return undefined;
  const angle = (Math.atan2(next.y - start.y, next.x - start.x) * 180) / Math.PI;
  const transform = `translate(${at(start)}) rotate(${rounded(angle)})`;
  return element('path', { d, transform, fill, class: fill === COLOURS.paper ? 'tw-hollow' : undefined });
}

const HEAD = 'M1.5 0l8-3.6v7.2z';
const OPEN_HEAD = 'M9 -4 1 0l8 4';

export function flowOf(edge: Edge, isTaken: boolean): Markup {
  const { id, kind, from, to, name, condition, tail, points } = edge;
  const ends = `${from.name || from.id} → ${to.name || to.id}`;
  return element(
    'g',
    {
      class: 'tw-flow',
      'data-flow': id,
      'data-from': from.id,
      'data-to': to.id,
      'data-name': edge.transition,
      'data-mark': isTaken ? 'path' : undefined,
      color: isTaken ? COLOURS.path : undefined,
    },
    element('title', {}, `${name || ends}${condition ? `, if ${condition.slice(0, 300)}` : ''}`),
    element(
      'g',
      { class: 'tw-line', stroke: 'currentColor', 'stroke-width': isTaken ? 2 : 1.3 },
      element('path', { d: pathThrough(points), 'stroke-dasharray': kind === 'flow' ? undefined : DOTTED }),
      kind === 'flow'
        ? atStart(points.toReversed(), HEAD, 'currentColor')
        : atStart(points.toReversed(), OPEN_HEAD),
      tail === 'default' && atStart(points, 'M6 4.5l6-9'),
      tail === 'condition' && atStart(points, 'M0 0l6-4 6 4-6 4z', COLOURS.paper),
    ),
    textOf(edge.label, OUTSIDE),
  );
}

export function tieOf({ kind, points }: Tie): Markup {
  return element(
    'g',
    { class: 'tw-tie', stroke: 'currentColor', 'stroke-width': 1.2 },
    element('path', { d: pathThrough(points), 'stroke-dasharray': kind === 'message' ? '7 5' : DOTTED }),
    kind === 'data' && atStart(points.toReversed(), OPEN_HEAD),
    kind === 'message' && atStart(points.toReversed(), HEAD, COLOURS.paper),
    kind === 'message' && atStart(points, 'M0 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0', COLOURS.paper),
  );
}
