/** Leads a flow round the nodes that it would run through, and off the lines of others. */
import {
  boundsOf,
  crosses,
  cutAcross,
  distance,
  grown,
  overlap,
  runTogether,
  segmentsOf,
  simplified,
} from '../../../diagram/geometry';
import { waysBetween } from '../../../diagram/layout/ways';
import type { Bounds, Drawing, Figure, Point } from './figure';

/** In pixels of length. */
const COST = { through: 5000, along: 500, grazing: 200, crossing: 150, bend: 40 };
/** No way strays further than this from its two ends. */
const REACH = 100;
const BACKGROUND = ['lane', 'participant', 'group'];

/** Where a level or plumb line from inside the box leaves it. */
function exitOf({ x, y, width, height }: Bounds, outside: Point): Point {
  return { x: Math.min(Math.max(outside.x, x), x + width), y: Math.min(Math.max(outside.y, y), y + height) };
}

function docked(way: Point[], from: Bounds, to: Bounds): Point[] {
  const [second, lastButOne] = [way[1], way.at(-2)] as [Point, Point];
  return [exitOf(from, second), ...way.slice(1, -1), exitOf(to, lastButOne)];
}

export function leadRound(flow: Figure, drawing: Drawing): void {
  const [source, target] = [flow.attributes.sourceRef, flow.attributes.targetRef].map((id) =>
    drawing.get(id ?? ''),
  );
  if (flow.type !== 'sequenceFlow' || !source || !target) return;
  const [{ waypoints = [] }, from, to] = [flow, source.bounds, target.bounds];
  if (!from || !to || overlap(from, to) > 0) return;
  const area = grown(boundsOf([from, to, ...waypoints]), REACH);
  const siblings = [...drawing.values()].filter(
    ({ parent, type }) => parent === source.parent && !BACKGROUND.includes(type),
  );
  const boxes = siblings.flatMap(({ bounds }) => (bounds && overlap(bounds, area) > 0 ? bounds : []));
  const hits = (points: Point[], margin: number): number =>
    segmentsOf(points).flatMap((segment) => boxes.filter((box) => crosses(segment, grown(box, margin))))
      .length;
  // Flows that begin or end together may share a stretch.
  const isStranger = ({ attributes }: Figure): boolean =>
    attributes.sourceRef !== source.id && attributes.targetRef !== target.id;
  const lines = siblings
    .filter((other) => other !== flow)
    .flatMap((other) =>
      segmentsOf(other.waypoints ?? []).map((line) => ({ line, isStranger: isStranger(other) })),
    )
    .filter(({ line }) => crosses(line, area));
  const shared = (points: Point[]): number =>
    segmentsOf(points).flatMap((segment) =>
      lines.filter((each) => each.isStranger && runTogether(segment, each.line) !== 0),
    ).length;
  if (hits(waypoints, -3) + shared(waypoints) === 0) return;

  const costOf = (points: Point[]): number =>
    segmentsOf(points).reduce(
      (sum, segment) =>
        sum +
        distance(...segment) +
        COST.bend +
        COST.crossing * lines.filter(({ line }) => cutAcross(segment, line)).length,
      COST.through * hits(points, -3) + COST.grazing * hits(points, 9) + COST.along * shared(points),
    );
  let least = costOf(waypoints);
  for (const way of waysBetween(from, to)) {
    const points = docked(simplified(way), from, to);
    const cost = costOf(points);
    if (cost >= least) continue;
    least = cost;
    flow.waypoints = points.map(({ x, y }) => ({ x: Math.round(x), y: Math.round(y) }));
  }
}
