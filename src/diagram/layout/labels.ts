/** Puts each label where it covers least: no shape, no other label, and if it can be helped no line. */
import {
  between,
  boxAround,
  centreOf,
  crosses,
  distance,
  grown,
  overlap,
  runTogether,
  segmentsOf,
  sidesOf,
} from '../geometry';
import type { Box, Point, Segment, Size } from '../geometry';
import type { Edge, Label, Sheet } from '../shapes';
import { Clutter } from './clutter';
import { innerLabel, OUTER_FONT_SIZE, outerText } from './sizes';

const GAP = 5;
/** How far from its owner a layout may have put a label, before that is taken for a mistake. */
const NEAR = 60;

/** The middles that a label of a size could have, the best first. */
type Places = (size: Size) => Point[];

function around(box: Box, wanted: Point | undefined, isOnBorder: boolean): Places {
  return (size) => {
    const { x, y } = centreOf(box);
    const [across, down] = [(box.width + size.width) / 2 + GAP, (box.height + size.height) / 2 + GAP];
    const sides = [
      { x, y: y + down },
      { x, y: y - down },
      { x: x + across, y },
      { x: x - across, y },
      { x, y: y + down + 10 },
    ];
    const corners = [0, 14].flatMap((further) =>
      [1, -1].flatMap((v) =>
        [1, -1].map((h) => ({ x: x + h * (size.width / 2 + 8 + further), y: y + v * (down - 6) })),
      ),
    );
    const isNear = wanted && !isOnBorder && overlap(boxAround(wanted, size), grown(box, NEAR / 2)) > 0;
    return [...(isNear ? [wanted] : []), ...sides, ...corners];
  };
}

/** The longest stretches first. But beside one that other lines share, nobody could tell whose label it is. */
function along({ points, labelAt }: Edge, isShared: (segment: Segment) => boolean): Places {
  const segments = segmentsOf(points)
    .map((segment) => ({ segment, rank: distance(...segment) / (isShared(segment) ? 100 : 1) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ segment }) => segment);
  return (size) => {
    const beside = segments.slice(0, 4).flatMap(([a, b]) => {
      const length = distance(a, b) || 1;
      const normal = { x: (b.y - a.y) / length, y: (a.x - b.x) / length };
      const reach = (Math.abs(normal.x) * size.width + Math.abs(normal.y) * size.height) / 2 + GAP;
      const upward = normal.y < 0 || (normal.y === 0 && normal.x > 0) ? reach : -reach;
      return [0.5, 0.3, 0.7, 0.15, 0.85].flatMap((share) => {
        const { x, y } = between(a, b, share);
        return [upward, -upward].map((by) => ({ x: x + normal.x * by, y: y + normal.y * by }));
      });
    });
    const isNear =
      labelAt && segments.some((each) => crosses(each, grown(boxAround(labelAt, size), NEAR / 3)));
    // Where the line is shorter than its label, that can only go above or below the shapes.
    const { x, y } = between(points[0] as Point, points.at(-1) as Point);
    const clear = [26, 40].flatMap((by) => [-1, 1].map((v) => ({ x, y: y + v * (by + size.height / 2) })));
    return [...(isNear ? [labelAt] : []), ...beside, ...clear];
  };
}

export function placeLabels({ shapes, edges, artifacts, ties }: Sheet): void {
  const [boxes, lines] = [new Clutter<Box>(), new Clutter<Segment>()];
  const addLines = (segments: Segment[]): void => segments.forEach((each) => lines.add(each, each));
  const addBox = (box: Box): void => boxes.add(box, box);
  for (const shape of shapes) {
    if (shape.form === 'activity') shape.label = innerLabel(shape);
    if (shape.isOpen) addLines(sidesOf(shape.box));
    addBox(
      shape.isOpen && shape.label ? shape.label.box : grown(shape.box, shape.form === 'activity' ? 1 : -4),
    );
  }
  for (const { form, box } of artifacts) {
    if (form === 'note' || form === 'data' || form === 'store') addBox(box);
    else addLines(sidesOf(box));
  }
  for (const { points } of [...edges, ...ties]) addLines(segmentsOf(points));

  const costOf = (box: Box): number =>
    boxes.near(box).reduce((sum, other) => sum + (overlap(box, other) && 150 + overlap(box, other)), 0) +
    lines.near(box).filter((segment) => crosses(segment, box)).length * 100;
  const place = (name: string, places: Places): Label | undefined => {
    let best: (Label & { cost: number }) | undefined;
    for (const [narrowing, width] of [104, 64].entries()) {
      const { lines: text, ...size } = outerText(name, width);
      for (const [index, middle] of text.length > 0 ? places(size).entries() : []) {
        const [box, least] = [boxAround(middle, size), index + narrowing * 20];
        if (best && (best.cost <= least || lines.isOverworked || boxes.isOverworked)) break;
        const cost = lines.isOverworked ? least : least + costOf(grown(box, 1));
        if (!best || cost < best.cost) best = { lines: text, size: OUTER_FONT_SIZE, box, cost };
      }
    }
    if (best) addBox(grown(best.box, 2));
    return best;
  };
  const isShared = (segment: Segment): boolean =>
    !lines.isOverworked &&
    lines.near(segment).filter((other) => runTogether(segment, other) !== 0).length > 1;
  for (const edge of edges.filter(({ name }) => name !== ''))
    edge.label = place(edge.name, along(edge, isShared));
  for (const shape of shapes.filter(({ form }) => form !== 'activity'))
    shape.label = place(shape.name, around(shape.box, shape.labelAt, shape.host !== undefined));
  for (const artifact of artifacts.filter(({ form }) => form === 'data' || form === 'store'))
    artifact.label = place(artifact.name, around(artifact.box, undefined, false));
}
