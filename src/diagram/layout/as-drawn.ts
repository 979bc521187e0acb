/** Lays a sheet out as its editor did, if that drawing is whole and sound. */
import type { Drawing } from '../drawings/drawing';
import { boxAround, centreOf, holds, moved, overlap, type Box, type Point } from '../geometry';
import { withContents, type Shape, type Sheet } from '../shapes';
import type { Sketch } from '../sketch';
import { FONT_SIZE } from '../text';
import { Clutter } from './clutter';
import { lineOf, takeLines } from './drawn-lines';
import { widenLanes } from './lanes';
import { fittedLabel, naturalSize } from './sizes';
import { placeStrays } from './strays';

const ORIGIN = { x: 0, y: 0 };
/** Old editors drew small boxes, and cut the names off. The whole drawing grows until they fit. */
const SCALES = [1, 1.15, 1.3, 1.5, 1.75];

/** What the editors assume. */
function withSize(box: Box, { form }: Shape): Box {
  const [width, height] = form === 'activity' ? [80, 48] : [40, 40];
  return box.width < 10 || box.height < 10 ? { ...box, width, height } : box;
}

/** Where the members of a container are, and all inside them. Undefined if any is missing. */
function boxesOf(members: readonly Shape[], drawing: Drawing, origin: Point): Map<Shape, Box> | undefined {
  const boxes = new Map<Shape, Box>();
  for (const shape of members) {
    const drawn = drawing.boxes.get(shape);
    if (!drawn && (shape.isImplied || shape.host)) continue;
    if (!drawn) return undefined;
    const box = moved(withSize(drawn, shape), origin);
    boxes.set(shape, box);
    if (shape.children.length === 0) continue;
    // Some editors measure from the container's corner, though BPMN says otherwise.
    const inside = (drawing.isRelative ? [box] : [origin, box])
      .map((corner) => boxesOf(shape.children, drawing, corner))
      .find((found) => found && [...found].every(([each, at]) => each.host ?? holds(box, centreOf(at))));
    shape.isOpen = inside !== undefined;
    if (!inside && !drawing.closable.has(shape)) return undefined;
    for (const [each, at] of inside ?? []) boxes.set(each, at);
  }
  return boxes;
}

function scaled<T extends Point & Partial<Box>>(thing: T, by: number): T {
  const { x, y, width, height } = thing;
  return {
    ...thing,
    x: x * by,
    y: y * by,
    ...(width && height && { width: width * by, height: height * by }),
  };
}

function areHeaped(shapes: readonly Shape[]): boolean {
  const clutter = new Clutter<Shape>();
  const area = ({ box }: Shape): number => box.width * box.height;
  return shapes.some((shape) => {
    const covers = (other: Shape): boolean =>
      other.parent === shape.parent &&
      overlap(shape.box, other.box) > 0.25 * Math.min(area(shape), area(other));
    const isHeaped = clutter.near(shape.box).some(covers);
    clutter.add(shape, shape.box);
    return isHeaped;
  });
}

export function asDrawn(sketch: Sketch, drawing: Drawing, owner: Shape | undefined): Sheet | undefined {
  const members = sketch.shapes.filter(({ parent }) => parent === owner);
  const boxes = boxesOf(members, drawing, ORIGIN);
  if (!boxes || boxes.size === 0) return undefined;
  const resize = (by: number): boolean => {
    for (const [shape, box] of boxes) {
      const large = scaled(box, by);
      shape.box = shape.form === 'activity' ? large : boxAround(centreOf(large), naturalSize(shape));
    }
    const named = [...boxes.keys()].filter(({ form, isOpen }) => form === 'activity' && !isOpen);
    return named.every((shape) => fittedLabel(shape, FONT_SIZE, by > 1.2));
  };
  const scale = SCALES.find(resize) ?? Math.max(...SCALES);
  if (areHeaped([...boxes.keys()].filter(({ host }) => !host))) return undefined;

  const shapes = withContents(members);
  const drawn = new Set(shapes);
  const edges = sketch.edges.filter(
    ({ kind, from, to }) => kind !== 'link' && drawn.has(from) && drawn.has(to),
  );
  if (!placeStrays(shapes, edges, boxes)) return undefined;
  const { artifacts = [], ties = [] } = drawing.extras.get(owner) ?? {};
  const sheet: Sheet = {
    shapes,
    edges,
    artifacts: artifacts.map((each) => ({ ...each, box: scaled(each.box, scale) })),
    ties: ties.map((each) => ({ ...each, points: each.points.map((point) => scaled(point, scale)) })),
  };
  for (const thing of [...shapes, ...edges]) {
    const at = drawing.labels.get(thing);
    thing.labelAt = at && scaled(at, scale);
  }

  widenLanes(sheet);
  takeLines(sheet, (edge) => lineOf(edge, drawing, boxes)?.map((point) => scaled(point, scale)));
  return sheet;
}
