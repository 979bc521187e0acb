/** ELK knows no lanes. So each node keeps its column, and moves up or down into its lane. */
import type { XmlElement } from '../../readers/xml/element';
import { given, textIn } from '../../readers/xml/queries';
import { boundsOf, moved, overlap } from '../geometry';
import { BAND, type Shape, type Sheet } from '../shapes';
import type { Sketch } from '../sketch';
import { widthOf } from '../text';

export interface Lane {
  name: string;
  members: Set<string | undefined>;
}

const MARGIN = 34;

/** The innermost ones. */
export function lanesOf({ bpmn }: Sketch): Lane[] {
  const within = (owner: XmlElement): Lane[] =>
    owner
      .children('laneSet', 'childLaneSet')
      .flatMap((set) => set.children('lane'))
      .flatMap((lane) => {
        const inner = within(lane);
        const members = new Set(lane.children('flowNodeRef').map(textIn));
        return inner.length > 0 ? inner : { name: given(lane, 'name') ?? '', members };
      });
  return bpmn ? within(bpmn.process) : [];
}

/** The shape at the top level that it moves with. */
function carrierOf(shape: Shape): Shape {
  const next = shape.host ?? shape.parent;
  return next ? carrierOf(next) : shape;
}

/** A node of no lane goes into that of a node which it has a flow with. */
function laneByShape({ shapes, edges }: Sheet, lanes: readonly Lane[]): Map<Shape, Lane | undefined> {
  const carriers = shapes.filter((shape) => carrierOf(shape) === shape);
  const found = new Map(carriers.map((shape) => [shape, lanes.find(({ members }) => members.has(shape.id))]));
  const pairs = edges.map(({ from, to }) => [carrierOf(from), carrierOf(to)] as const);
  for (const [from, to] of pairs.toSorted(([a], [b]) => a.box.x - b.box.x))
    found.set(to, found.get(to) ?? found.get(from));
  for (const [from, to] of pairs.toSorted(([a], [b]) => b.box.x - a.box.x))
    found.set(from, found.get(from) ?? found.get(to));
  return found;
}

export function intoLanes(sheet: Sheet, lanes: readonly Lane[]): void {
  const { x, width } = boundsOf(sheet.shapes.map(({ box }) => box));
  const assigned = [...laneByShape(sheet, lanes)].sort(([a], [b]) => a.box.y - b.box.y);
  const shifts = new Map<Shape, number>();
  let top = 0;
  for (const lane of lanes) {
    // Nodes that were level stay so, and the gaps that those of other lanes leave are closed.
    let [shift, reached, bottom] = [0, -Infinity, top];
    for (const [shape] of assigned.filter(([, each = lanes[0]]) => each === lane)) {
      if (shape.box.y > reached) shift = bottom + MARGIN - shape.box.y;
      shifts.set(shape, shift);
      reached = Math.max(reached, shape.box.y + shape.box.height);
      bottom = reached + shift + 10;
    }
    const height = Math.max(bottom + MARGIN - top, Math.min(widthOf(lane.name) + 20, 160), 80);
    const box = { x: x - MARGIN - BAND - 10, y: top, width: width + 2 * MARGIN + BAND + 20, height };
    sheet.artifacts.push({ form: 'lane', name: lane.name, box });
    top += height;
  }
  const by = (shape: Shape): { x: number; y: number } => ({ x: 0, y: shifts.get(carrierOf(shape)) ?? 0 });
  for (const shape of sheet.shapes) shape.box = moved(shape.box, by(shape));
  for (const edge of sheet.edges) {
    edge.points = edge.from.parent ? edge.points.map((point) => moved(point, by(edge.from))) : [];
    edge.labelAt = undefined;
  }
}

/** Some editors save a lane that is too short for its nodes. */
export function widenLanes({ shapes, artifacts }: Sheet): void {
  const lanes = artifacts.filter(({ form, isUpright }) => (form === 'lane' || form === 'pool') && !isUpright);
  let [left, right] = [0, 0];
  for (const { box: lane } of lanes) {
    for (const { box } of shapes.filter((shape) => overlap(shape.box, lane) > 0)) {
      if (box.x < lane.x + BAND) left = Math.max(left, lane.x + BAND + MARGIN - box.x);
      if (box.x + box.width > lane.x + lane.width) {
        const row = shapes.filter((shape) => overlap(shape.box, { ...lane, width: Infinity }) > 0);
        const { x, width } = boundsOf(row.map((shape) => shape.box));
        right = Math.max(right, x + width + MARGIN - lane.x - lane.width);
      }
    }
  }
  for (const lane of lanes)
    lane.box = { ...lane.box, x: lane.box.x - left, width: lane.box.width + left + right };
}
