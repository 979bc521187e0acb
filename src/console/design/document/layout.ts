/** Gives a place to whatever has none. What the file has placed stays where it is. */
import { Graph, layout } from '@dagrejs/dagre';
import { leadRound } from './detours';
import type { Bounds, Drawing, Figure, Point } from './figure';
import { labelPlaceOf, routeOf } from './routing';
import * as is from './vocabulary';

const ORIGIN = { x: 160, y: 80 };
const MARGIN = 40;
/** The strip that has the name of a pool or a lane. */
const HEADER = 30;
const EVENT = 36;

type Size = Pick<Bounds, 'width' | 'height'>;

/** Figures that are laid out among themselves, and can still be put anywhere. */
interface Block extends Size {
  put(at: Point, width?: number): void;
}

function sizeOf({ type }: Figure): Size {
  if (is.isEvent(type)) return { width: EVENT, height: EVENT };
  if (is.isGateway(type) || type === 'dataStoreReference') return { width: 50, height: 50 };
  if (type === 'dataObjectReference') return { width: 36, height: 50 };
  return type === 'textAnnotation' ? { width: 140, height: 50 } : { width: 100, height: 80 };
}

class Layout {
  private readonly figures: Figure[];
  /** For a flow that passes other nodes, the height at which it has room. */
  private readonly channels = new Map<Figure, number>();

  constructor(private readonly drawing: Drawing) {
    this.figures = [...drawing.values()];
  }

  run(): void {
    const fresh = this.figures.filter(({ bounds }) => !bounds);
    for (const container of new Set(
      fresh.flatMap(({ parent, type }) => (!is.isConnection(type) && this.drawing.get(parent ?? '')) || []),
    )) {
      const pool = this.figures.find(({ attributes }) => attributes.processRef === container.id);
      const frame = container.isExpanded ? container.bounds : pool?.bounds;
      const { plane } = this.inside(container)[0] ?? {};
      const placed = (
        frame ? this.inside(container) : this.figures.filter((each) => each.plane === plane)
      ).flatMap(({ type, bounds }) => (bounds && (!frame || type !== 'lane') ? bounds : []));
      const x = frame ? frame.x + HEADER : ORIGIN.x;
      let y = Math.max(frame?.y ?? ORIGIN.y, ...placed.map((each) => each.y + each.height));
      const missing = this.inside(container).filter(({ bounds }) => !bounds);
      const pools = missing.filter(({ type }) => type === 'participant').map((each) => this.pool(each));
      for (const block of [...pools, this.content(container)]) {
        block.put({ x, y }, Math.max(...pools.map(({ width }) => width), block.width));
        y += block.height + MARGIN;
      }
    }
    this.attachBoundaries();
    const connections = this.figures.filter(({ type, waypoints }) => is.isConnection(type) && !waypoints);
    // An association can end on a flow.
    for (const connection of connections.sort(
      (a, b) => +(a.type === 'association') - +(b.type === 'association'),
    ))
      connection.waypoints = routeOf(connection, this.drawing, this.channels.get(connection));
    for (const flow of connections) leadRound(flow, this.drawing);
    for (const figure of fresh) figure.labelBounds ??= labelPlaceOf(figure, this.figures);
  }

  private inside({ id }: Pick<Figure, 'id'>): Figure[] {
    return this.figures.filter(({ parent, type }) => parent === id && !is.isConnection(type));
  }

  private pool(pool: Figure): Block {
    const process = this.drawing.get(pool.attributes.processRef ?? '');
    const content = process && this.content(process);
    const height = content ? Math.max(content.height, 120) : 60;
    return {
      width: Math.max((content?.width ?? 0) + HEADER, 400),
      height,
      put({ x, y }, width = 0) {
        pool.bounds = { x, y, width, height };
        content?.put({ x: x + HEADER, y }, width - HEADER);
      },
    };
  }

  /** From left to right. Each lane then takes its nodes, and keeps their columns. */
  private content(container: Figure): Block {
    const missing = this.inside(container).filter(({ bounds, type }) => !bounds && type !== 'participant');
    const nodes = missing.filter(({ type }) => type !== 'lane' && type !== 'boundaryEvent');
    const blocks = new Map(
      nodes.flatMap((node) => (node.isExpanded ? [[node, this.content(node)] as const] : [])),
    );
    const graph = new Graph().setGraph({
      rankdir: 'LR',
      nodesep: 60,
      ranksep: 60,
      edgesep: 30,
      marginx: MARGIN,
      marginy: MARGIN,
    });
    // By number, since the library keeps names as an object's keys.
    const keys = new Map(nodes.map(({ id }, index) => [id, String(index)]));
    const boxes = nodes.map((node) => {
      const { width, height } = blocks.get(node) ?? sizeOf(node);
      const box = { x: 0, y: 0, width: Math.max(width, blocks.has(node) ? 140 : 0), height };
      graph.setNode(keys.get(node.id) ?? '', box);
      return { node, box };
    });
    const keyOf = (id = ''): string | undefined =>
      keys.get(this.drawing.get(id)?.attributes.attachedToRef ?? id);
    const edges = this.figures.flatMap((flow) => {
      const [from, to] = [keyOf(flow.attributes.sourceRef), keyOf(flow.attributes.targetRef)];
      if (from === undefined || to === undefined || from === to) return [];
      if (!graph.hasEdge(from, to)) graph.setEdge(from, to, {});
      return { flow, edge: graph.edge(from, to) as { points?: Point[] } };
    });
    if (nodes.length > 0) layout(graph);

    const lanes = this.lanesIn(missing);
    const width =
      Math.max(0, ...boxes.map(({ box }) => box.x + box.width / 2)) +
      MARGIN +
      (lanes.length > 0 ? HEADER : 0);
    const leaves = lanes.filter((lane) => this.inside(lane).length === 0);
    const laneOf = ({ id }: Figure): Figure | undefined =>
      leaves.find(({ members }) => members?.includes(id)) ?? leaves[0];
    let height = 0;
    const bands = (leaves.length > 0 ? leaves : [undefined]).map((lane) => {
      const own = boxes.filter(({ node }) => laneOf(node) === lane);
      const tops = own.map(({ box }) => box.y - box.height / 2);
      const top = lane && own.length > 0 ? Math.min(...tops) - MARGIN : 0;
      const bottom = Math.max(top + MARGIN, ...own.map(({ box }) => box.y + box.height / 2)) + MARGIN;
      const band = { lane, own, y: height, shift: height - top, height: bottom - top };
      height += band.height;
      return band;
    });

    const put: Block['put'] = (at, fullWidth = width) => {
      for (const band of bands) {
        for (const { node, box } of band.own) {
          const x = Math.round(at.x + (band.lane ? HEADER : 0) + box.x - box.width / 2);
          const y = Math.round(at.y + band.shift + box.y - box.height / 2);
          node.bounds = { x, y, width: box.width, height: box.height };
          blocks.get(node)?.put({ x, y });
        }
        if (band.lane)
          band.lane.bounds = { x: at.x, y: at.y + band.y, width: fullWidth, height: band.height };
      }
      for (const lane of lanes.toReversed()) this.enclose(lane);
      for (const {
        flow,
        edge: { points = [] },
      } of lanes.length > 0 ? [] : edges) {
        const middle = points[Math.floor(points.length / 2)];
        if (middle && points.length > 3) this.channels.set(flow, Math.round(at.y + middle.y));
      }
    };
    return { width, height, put };
  }

  /** Each before those that are inside it. */
  private lanesIn(figures: Figure[]): Figure[] {
    return figures.flatMap((each) =>
      each.type === 'lane' ? [each, ...this.lanesIn(this.inside(each))] : [],
    );
  }

  private enclose(lane: Figure): void {
    const inner = this.inside(lane).flatMap(({ bounds }) => bounds ?? []);
    const [first] = inner;
    if (first) lane.bounds = { ...first, height: inner.reduce((sum, { height }) => sum + height, 0) };
    for (const { bounds } of this.lanesIn(this.inside(lane)))
      if (bounds) Object.assign(bounds, { x: bounds.x + HEADER, width: bounds.width - HEADER });
  }

  private attachBoundaries(): void {
    for (const host of this.figures) {
      const attached = this.figures.filter(({ attributes }) => attributes.attachedToRef === host.id);
      for (const [index, event] of attached.entries()) {
        const { x, y, width, height } = host.bounds ?? { ...ORIGIN, width: 0, height: 0 };
        // From the right, since the middle has the activity's markers.
        const middle = x + width - 15 - index * Math.min(45, width / attached.length);
        event.bounds ??= { x: Math.round(middle - EVENT / 2), y: y + height - EVENT / 2, ...sizeOf(event) };
      }
    }
  }
}

export function layOut(drawing: Drawing): void {
  const isMissing = ({ type, bounds, waypoints }: Figure): boolean =>
    !is.isRoot(type) && !bounds && !waypoints;
  if ([...drawing.values()].some(isMissing)) new Layout(drawing).run();
}
