/** The symbols, each in a square of 16. */
import type { Point } from '../geometry';
import type { Icon, Marker } from '../shapes';
import { COLOURS, element, rounded, type Markup } from './markup';

/** `outline` is filled for what is thrown. `lines` are drawn over it. */
interface Glyph {
  outline?: string;
  lines?: string;
  weight?: number;
}

function circle(radius: number, x = 8, y = 8): string {
  return `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`;
}

/** Corners at even angles from the top, with the radii taken in turn. */
function star(corners: number, ...radii: number[]): string {
  const points = Array.from({ length: corners }, (_, index) => {
    const [angle, radius] = [(2 * Math.PI * index) / corners, radii[index % radii.length] ?? 0];
    return `${rounded(8 + radius * Math.sin(angle))} ${rounded(8 - radius * Math.cos(angle))}`;
  });
  return `M${points.join('L')}z`;
}

const GLYPHS: Record<Icon | Marker, Glyph> = {
  message: { outline: 'M1.5 3.5h13v9h-13z', lines: 'M1.5 3.5 8 8.8l6.5-5.3' },
  timer: { outline: circle(7), lines: 'M8 3.8V8l3 1.6' },
  signal: { outline: 'M8 1.2 14 12H2z' },
  error: { outline: 'M2.5 13.5 5.8 2.8l4 5.7 3.7-6-3.2 10.7-4.1-5.4z' },
  escalation: { outline: 'M8 1.5l5 12-5-4.2-5 4.2z' },
  compensation: { outline: 'M7 3.8v8.4L1 8zM13 3.8v8.4L7 8z' },
  condition: { outline: 'M3 2h10v12H3z', lines: 'M5.3 5h5.4M5.3 8h5.4M5.3 11h5.4' },
  link: { outline: 'M2.5 6H9V3l5.5 5L9 13v-3H2.5z' },
  cancel: { outline: 'M2 4l2-2 4 4 4-4 2 2-4 4 4 4-2 2-4-4-4 4-2-2 4-4z' },
  terminate: { outline: circle(7) },
  multiple: { outline: star(5, 6.8) },
  'parallel-multiple': { outline: 'M6.3 1.5h3.4v4.8h4.8v3.4H9.7v4.8H6.3V9.7H1.5V6.3h4.8z' },
  exclusive: { lines: 'M3.5 3.5l9 9M12.5 3.5l-9 9', weight: 2.2 },
  parallel: { lines: 'M8 1v14M1 8h14', weight: 2.2 },
  inclusive: { lines: circle(6.8), weight: 1.9 },
  complex: { lines: 'M8 1v14M1 8h14M3 3l10 10M13 3 3 13', weight: 1.8 },
  'event-based': { lines: circle(9) + circle(7) + star(5, 4.4), weight: 0.9 },
  user: { outline: `${circle(2.8, 8, 4.8)}M2.5 14.2c0-3 2.4-4.6 5.5-4.6s5.5 1.6 5.5 4.6z` },
  manual: {
    outline: 'M1.5 7 5 3.5h3.5L7.2 6h6.3a1 1 0 0 1 0 2.2H12.5v2.4h-1V13H3.5l-2-1.5z',
    lines: 'M8.5 8.2h4M8.5 10.6h3',
  },
  service: { outline: star(32, 7, 7, 5.2, 5.2), lines: circle(2.2) },
  script: { outline: 'M5 2h9c-5 4 2 8-3 12H2c5-4-2-8 3-12z', lines: 'M5.8 5.2h4M6.2 8h4M6.4 10.8h4' },
  rules: { outline: 'M1.5 3h13v10h-13z', lines: 'M1.5 6.2h13M1.5 9.6h13M5.5 6.2V13' },
  wait: { outline: 'M4.5 2v2L8 8l-3.5 4v2h7v-2L8 8l3.5-4V2z', lines: 'M3.2 2h9.6M3.2 14h9.6' },
  milestone: { outline: 'M4 2.5h9l-2.2 3 2.2 3H4z', lines: 'M4 8.5v6' },
  job: { outline: 'M2 2.5h12v4.6H2zM2 8.9h12v4.6H2z', lines: 'M4.5 4.8h1M4.5 11.2h1' },
  closed: { outline: 'M1.5 1.5h13v13h-13z', lines: 'M8 4.5v7M4.5 8h7' },
  loop: { lines: 'M10 13.6A6 6 0 1 0 4.8 13M5 9.2V13.2H1', weight: 1.6 },
  'parallel-each': { lines: 'M3.5 2v12M8 2v12M12.5 2v12', weight: 2 },
  'sequential-each': { lines: 'M2 3.5h12M2 8h12M2 12.5h12', weight: 2 },
  'ad-hoc': { lines: 'M1.5 10C3 5 6 5.5 8 8s5 3 6.5-2', weight: 2 },
};

export function iconAt(name: Icon | Marker, { x, y }: Point, size: number, isFilled = false): Markup {
  const { outline, lines, weight = 1.2 } = GLYPHS[name];
  const transform = `translate(${rounded(x - size / 2)} ${rounded(y - size / 2)}) scale(${rounded(size / 16)})`;
  return element(
    'g',
    { class: 'tw-icon', transform, stroke: 'currentColor', 'stroke-width': weight },
    outline !== undefined && element('path', { d: outline, fill: isFilled ? 'currentColor' : undefined }),
    lines !== undefined &&
      element('path', { d: lines, ...(isFilled && { class: 'tw-cut', stroke: COLOURS.paper }) }),
  );
}
