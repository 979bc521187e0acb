/** Finds ways for edges: of a few lines with right angles, the one that is short, and in nobody's way. */
import {
  centreOf,
  crosses,
  cutAcross,
  distance,
  grown,
  holds,
  runTogether,
  segmentsOf,
  simplified,
  type Point,
  type Segment,
} from '../geometry';
import { isWithin, type Edge, type Shape, type Sheet } from '../shapes';
import { Clutter } from './clutter';
import { docked } from './docking';
import { outerText } from './sizes';
import { loopOn, toBorder, waysBetween } from './ways';

/** In pixels of length. */
const COST = { through: 3000, against: 500, grazing: 200, crossing: 220, jog: 60, bend: 40, beside: 30 };

function hasRoomForLabel(points: readonly Point[], name: string): boolean {
  const { width, height } = outerText(name);
  return segmentsOf(points).some(
    ([a, b]) => Math.abs(a.x - b.x) > width + 16 || Math.abs(a.y - b.y) > height + 24,
  );
}

function plainCost(points: readonly Point[]): number {
  return segmentsOf(points).reduce((sum, [a, b]) => sum + distance(a, b) + COST.bend, 0);
}

export class Router {
  private readonly shapes = new Clutter<Shape>();
  private readonly lines = new Clutter<{ edge: Edge; points: Point[]; segment: Segment }>();
  private readonly loops = new Map<Shape, number>();

  constructor(private readonly sheet: Sheet) {
    for (const shape of sheet.shapes) this.shapes.add(shape, grown(shape.box, 10));
    for (const edge of sheet.edges) this.lay(edge, edge.points);
  }

  /** How many shapes the line runs through, but for its ends and the containers that those are in. */
  hits(points: readonly Point[], { from, to }: Edge, margin = -3): number {
    const isInTheWay = (shape: Shape): boolean =>
      shape !== from && shape !== to && !isWithin(from, shape) && !isWithin(to, shape);
    return segmentsOf(points).flatMap((segment) =>
      this.shapes
        .near(segment)
        .filter((shape) => crosses(segment, grown(shape.box, margin)) && isInTheWay(shape)),
    ).length;
  }

  lay(edge: Edge, points: Point[]): void {
    edge.points = points;
    for (const segment of segmentsOf(points)) this.lines.add({ edge, points, segment }, segment);
  }

  /** Those that have no line yet, the short ones first. */
  routeTheRest(): void {
    const span = ({ from, to }: Edge): number => distance(centreOf(from.box), centreOf(to.box));
    const rest = this.sheet.edges.filter(({ points }) => points.length === 0);
    for (const edge of rest.sort((a, b) => span(a) - span(b))) this.lay(edge, this.route(edge));
  }

  /** ELK keeps to its columns, and has every flow leave to the right. Many lines can do with fewer bends. */
  improve(): void {
    const bent = this.sheet.edges.filter(({ from, to, points }) => points.length > 2 && from !== to);
    // Twice, since the first ones had to avoid lines that have moved since.
    for (const edge of [...bent, ...bent]) {
      if (this.lines.isOverworked) return;
      const better = this.best(edge, this.costOf(edge.points, edge, Infinity) - COST.bend / 2);
      if (!better || !hasRoomForLabel(better, edge.name)) continue;
      edge.labelAt = undefined;
      this.lay(edge, better);
    }
  }

  private route(edge: Edge): Point[] {
    const { from, to } = edge;
    if (isWithin(from, to)) return toBorder(from.box, to.box, 8);
    if (isWithin(to, from)) return toBorder(to.box, from.box, -8).reverse();
    if (from !== to)
      return this.best(edge, Infinity) ?? docked([centreOf(from.box), centreOf(to.box)], from, to);
    const earlier = this.loops.get(from) ?? 0;
    this.loops.set(from, earlier + 1);
    return docked(loopOn(from, earlier), from, to);
  }

  /** Undefined if none costs less than `most`. */
  private best(edge: Edge, most: number): Point[] | undefined {
    let best: Point[] | undefined;
    const { from, to } = edge;
    // No line is shorter than this by being cut off at its shapes.
    const inside = (from.box.width + from.box.height + to.box.width + to.box.height) / 2;
    for (const way of waysBetween(from.box, to.box).map(simplified)) {
      if (plainCost(way) - inside >= most) continue;
      const points = docked(way, from, to);
      if (this.lines.isOverworked || this.shapes.isOverworked)
        return best ?? (most === Infinity ? points : undefined);
      const cost = this.costOf(points, edge, most);
      if (cost < most) [best, most] = [points, cost];
    }
    return best;
  }

  /** It stops counting at `enough`. */
  private costOf(points: readonly Point[], edge: Edge, enough: number): number {
    const { from, to } = edge;
    const segments = segmentsOf(points);
    const room = from.parent?.isOpen && from.parent === to.parent ? grown(from.parent.box, -6) : undefined;
    let cost = plainCost(points);
    if (room && !points.every((point) => holds(room, point))) cost += COST.against;
    for (const segment of segments) {
      if (cost >= enough) break;
      const ownHits = [from, to].filter(({ box }) => crosses(segment, grown(box, -14)));
      cost +=
        COST.through * (this.hits(segment, edge) + ownHits.length) +
        COST.grazing * this.hits(segment, edge, 9);
      if (distance(...segment) < 14) cost += COST.jog;
      for (const other of this.lines.near(segment)) {
        if (other.edge === edge || other.points !== other.edge.points) continue;
        const direction = runTogether(segment, other.segment);
        const sharesOneEnd = (other.edge.from === from) !== (other.edge.to === to);
        if (direction !== 0) cost += direction > 0 && sharesOneEnd ? COST.beside : COST.against;
        else if (cutAcross(segment, other.segment)) cost += COST.crossing;
      }
    }
    return cost;
  }
}
