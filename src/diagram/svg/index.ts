/** The one renderer. docs/diagrams.md lists the classes and attributes that a page can rely on. */
import { pageOf, type Layout } from '../layout';
import { badgesOf, flowsOn, nodeMarks, type Marks } from '../marks';
import type { Artifact } from '../shapes';
import { FONT_SIZE } from '../text';
import { artifactOf } from './artifacts';
import { badgeOn } from './badges';
import { flowOf, tieOf } from './lines';
import { COLOURS, element, serialized, type Markup } from './markup';
import { nodeOf } from './nodes';

const DEFAULTS = {
  color: COLOURS.line,
  fill: 'none',
  'stroke-linejoin': 'round',
  'stroke-linecap': 'round',
  'font-family': 'system-ui, Helvetica, Arial, sans-serif',
  'font-size': FONT_SIZE,
  'text-anchor': 'middle',
};

function layer(name: string, ...parts: Markup[][]): Markup {
  return { ...element('g', { class: name }), children: parts.flat() };
}

function isBackdrop({ form }: Artifact): boolean {
  return form === 'pool' || form === 'lane' || form === 'inset';
}

/** Flows can share a stretch, and there the one that was taken must show. So those come last. */
function flowsOf({ edges }: Layout, { path }: Marks): Markup[] {
  const drawn = edges.map((edge) => ({
    edge,
    from: edge.from.id,
    to: edge.to.id,
    flow: edge.id,
    name: edge.transition,
  }));
  const taken = flowsOn(path, drawn);
  return [...drawn.filter((each) => !taken.has(each)), ...taken].map((each) =>
    flowOf(each.edge, taken.has(each)),
  );
}

export function svgOf(layout: Layout, title: string, marks: Marks = {}): string {
  const { shapes, artifacts, ties, isOwn } = layout;
  const { width, height } = pageOf(layout);
  const [marked, byId] = [nodeMarks(marks), new Map(shapes.map((shape) => [shape.id, shape]))];
  const nodes = (areOpen: boolean): Markup[] =>
    shapes
      .filter(({ isOpen = false }) => isOpen === areOpen)
      .map((shape) => nodeOf(shape, marked.get(shape.id)));
  const badges = badgesOf(marks).flatMap(([node, kind, text]) => {
    const shape = byId.get(node);
    return shape ? badgeOn(shape, kind, text) : [];
  });
  const svg = element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      class: 'tw-diagram',
      'data-layout': isOwn ? 'own' : 'automatic',
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      ...DEFAULTS,
    },
    element('title', {}, title),
    element('rect', { class: 'tw-paper', width, height, fill: COLOURS.paper }),
    layer(
      'tw-containers',
      artifacts.filter(isBackdrop).map(artifactOf),
      nodes(true),
      artifacts.filter((each) => !isBackdrop(each)).map(artifactOf),
    ),
    layer('tw-flows', ties.map(tieOf), flowsOf(layout, marks)),
    layer('tw-nodes', nodes(false)),
    layer('tw-badges', badges),
  );
  return `${serialized(svg)}\n`;
}
