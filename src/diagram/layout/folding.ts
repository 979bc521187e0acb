/** Folds a long, flat layout into rows, at places where only one flow passes. So it still fits a page. */
import { boundsOf, moved, type Box, type Point } from '../geometry';
import type { Edge, Sheet } from '../shapes';
import { outerText } from './sizes';

const [WIDEST, ROW] = [1700, 1250];
const GAP = 44;

interface Cut {
  x: number;
  edge: Edge;
}

function cutsIn({ shapes, edges }: Sheet): Cut[] {
  const spans = new Map(edges.map((edge) => [edge, boundsOf([...edge.points, edge.from.box, edge.to.box])]));
  const isAt = (box: Box | undefined, x: number): boolean =>
    box !== undefined && box.x < x && x < box.x + box.width;
  return edges.flatMap((edge) => {
    const x = edge.to.box.x - 6;
    const isForward = edge.points.length === 2 && edge.from.box.x < x && !edge.from.host;
    const isAlone =
      !shapes.some(({ box }) => isAt(box, x)) &&
      !edges.some((each) => each !== edge && isAt(spans.get(each), x));
    return isForward && isAlone ? { x, edge } : [];
  });
}

export function fold(sheet: Sheet): void {
  const { x: left, width, height } = boundsOf(sheet.shapes.map(({ box }) => box));
  if (width < WIDEST || width < 4 * height) return;
  const cuts = cutsIn(sheet);
  const rows = Math.min(Math.ceil(width / ROW), Math.ceil(Math.sqrt(width / 250)));
  const chosen = new Set<Cut>();
  for (let row = 1; row < rows; row++) {
    const miss = ({ x }: Cut): number => Math.abs(x - left - (row * width) / rows);
    const [nearest] = cuts.toSorted((a, b) => miss(a) - miss(b));
    if (nearest && miss(nearest) < width / rows / 3) chosen.add(nearest);
  }

  // From the right, so that each cut still is where it was found.
  let below: Pick<Sheet, 'shapes' | 'edges'> = { shapes: [], edges: [] };
  const extent = ({ shapes, edges }: typeof below): Box =>
    boundsOf([...shapes.map(({ box }) => box), ...edges.flatMap(({ points }) => points)]);
  const ordered = [...chosen].reverse();
  for (const [index, { x, edge }] of ordered.entries()) {
    const done = new Set(below.shapes);
    const within = (from: number, to: number): typeof below => {
      const shapes = sheet.shapes.filter(
        (shape) => !done.has(shape) && shape.box.x > from && shape.box.x < to,
      );
      return { shapes, edges: sheet.edges.filter((each) => shapes.includes(each.from)) };
    };
    const start = ordered[index + 1]?.x ?? left - 6;
    const [staying, going] = [within(start, x), within(x, Infinity)];
    below = { shapes: [...going.shapes, ...below.shapes], edges: [...going.edges, ...below.edges] };
    const above = extent(staying);
    const channel = above.y + above.height + GAP + outerText(edge.name).height / 2;
    const by = { x: start - x, y: channel + GAP - extent(below).y };
    for (const shape of below.shapes) shape.box = moved(shape.box, by);
    for (const each of below.edges) {
      each.points = each.points.map((point) => moved(point, by));
      each.labelAt = each.labelAt && moved(each.labelAt, by);
    }
    const [from, to] = [edge.points[0] as Point, moved(edge.points[1] as Point, by)];
    const [out, back] = [x - 6, to.x - 26];
    const bends = [
      { x: out, y: from.y },
      { x: out, y: channel },
      { x: back, y: channel },
      { x: back, y: to.y },
    ];
    Object.assign(edge, { points: [from, ...bends, to], labelAt: undefined });
  }
}
