/** A sheet as ELK's layered algorithm takes it: from left to right, with flows that lead back going over the top. */
import type { ElkExtendedEdge, ElkLabel, ElkNode, ElkPort, LayoutOptions } from 'elkjs';
import { EVENT_SIZE, isWithin, type Edge, type Shape, type Sheet } from '../shapes';
import { widthOf } from '../text';
import { HEAD, naturalSize, outerText } from './sizes';

type Side = 'WEST' | 'EAST' | 'NORTH' | 'SOUTH';

const SPACING: LayoutOptions = {
  'elk.direction': 'RIGHT',
  'elk.spacing.nodeNode': '36',
  'elk.spacing.edgeNode': '20',
  'elk.spacing.edgeEdge': '14',
  'elk.spacing.edgeLabel': '4',
  'elk.spacing.componentComponent': '44',
  'elk.spacing.nodeSelfLoop': '20',
  'elk.layered.spacing.nodeNodeBetweenLayers': '36',
  'elk.layered.spacing.edgeNodeBetweenLayers': '20',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '14',
  'elk.layered.edgeLabels.sideSelection': 'ALWAYS_UP',
};

/** It gives straighter lines, and would take seconds for a few hundred edges. */
const CAREFUL: LayoutOptions = { 'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX' };
const QUICK: LayoutOptions = {
  'elk.layered.nodePlacement.strategy': 'BRANDES_KOEPF',
  'elk.layered.thoroughness': '2',
};
const MOST_FOR_CARE = 60;

/** The edges that close a cycle, as seen from the starts. */
function leadingBack({ shapes, edges }: Sheet): Set<Edge> {
  const leaving = new Map<Shape, Edge[]>(shapes.map((shape) => [shape, []]));
  for (const edge of edges) leaving.get(edge.from.host ?? edge.from)?.push(edge);
  const entered = new Set(edges.map(({ to }) => to));
  const [back, seen, path] = [new Set<Edge>(), new Set<Shape>(), new Set<Shape>()];
  const visit = (shape: Shape): void => {
    if (seen.has(shape)) return;
    seen.add(shape);
    path.add(shape);
    for (const edge of leaving.get(shape) ?? []) {
      if (path.has(edge.to)) back.add(edge);
      else visit(edge.to);
    }
    for (const child of shape.children) visit(child);
    path.delete(shape);
  };
  for (const shape of [...shapes.filter((each) => !entered.has(each)), ...shapes]) visit(shape);
  return back;
}

function labelsOf(name: string, layoutOptions?: LayoutOptions): ElkLabel[] {
  const { width, height } = outerText(name);
  return name === '' ? [] : [{ text: 'label', width, height, layoutOptions }];
}

/** Left to itself, ELK counts the boundary events as part of the height, and puts the other ports off the middle. */
function fixPorts(node: ElkNode): void {
  const { width = 0, height = 0, ports = [] } = node;
  node.layoutOptions = { 'elk.portConstraints': 'FIXED_POS' };
  for (const port of ports) {
    const side = port.layoutOptions?.['elk.port.side'];
    const row = ports.filter((each) => each.layoutOptions?.['elk.port.side'] === side);
    const x = (width * (row.indexOf(port) + 0.5)) / row.length - (port.width ?? 0) / 2;
    if (side === 'NORTH' || side === 'SOUTH') Object.assign(port, { x, y: side === 'NORTH' ? 0 : height });
    else Object.assign(port, { x: side === 'WEST' ? 0 : width, y: height / 2 });
  }
}

export class ElkGraph {
  readonly root: ElkNode;
  /** By their ids in the graph. A boundary event is a port there. */
  readonly shapes = new Map<string, Shape>();
  readonly edges = new Map<string, { edge: Edge; isReversed: boolean }>();

  private readonly options: LayoutOptions;
  private readonly nodes = new Map<Shape, ElkNode>();
  private readonly ports = new Map<Shape, ElkPort>();

  constructor(sheet: Sheet) {
    const crossesBorders = sheet.edges.some(({ from, to }) => from.parent !== to.parent);
    this.options = { ...SPACING, ...(sheet.edges.length > MOST_FOR_CARE ? QUICK : CAREFUL) };
    this.root = {
      id: 'root',
      children: [],
      edges: [],
      layoutOptions: {
        ...this.options,
        'elk.algorithm': 'layered',
        'elk.hierarchyHandling': crossesBorders ? 'INCLUDE_CHILDREN' : 'SEPARATE_CHILDREN',
        'elk.json.shapeCoords': 'ROOT',
        'elk.json.edgeCoords': 'ROOT',
      },
    };
    for (const shape of sheet.shapes) this.addShape(shape);
    const back = leadingBack(sheet);
    const forward = sheet.edges.filter((edge) => !back.has(edge));
    const isShared = (edge: Edge, end: 'from' | 'to'): boolean =>
      forward.some((other) => other !== edge && other[end] === edge[end]);
    for (const edge of sheet.edges)
      this.addEdge(edge, back.has(edge), isShared(edge, 'from') && isShared(edge, 'to'));
    for (const [{ boundaries, isOpen }, node] of this.nodes)
      if (boundaries.length > 0 && !isOpen) fixPorts(node);
  }

  private addShape(shape: Shape): void {
    const id = `n${this.shapes.size}`;
    this.shapes.set(id, shape);
    if (shape.host) {
      const layoutOptions = { 'elk.port.side': 'SOUTH', 'elk.port.borderOffset': `${-EVENT_SIZE / 2}` };
      const port = { id, width: EVENT_SIZE, height: EVENT_SIZE, layoutOptions };
      this.ports.set(shape, port);
      return void this.nodes.get(shape.host)?.ports?.push(port);
    }
    const node: ElkNode = {
      id,
      ...naturalSize(shape),
      ports: [],
      layoutOptions: { 'elk.portConstraints': 'FIXED_SIDE' },
    };
    if (shape.form !== 'activity')
      node.labels = labelsOf(shape.name, { 'elk.nodeLabels.placement': 'OUTSIDE V_BOTTOM H_CENTER' });
    if (shape.isOpen) {
      node.children = [];
      node.layoutOptions = {
        ...this.options,
        ...node.layoutOptions,
        'elk.padding': `[top=${HEAD + 8},left=24,bottom=30,right=24]`,
        'elk.nodeSize.constraints': 'MINIMUM_SIZE PORTS',
        'elk.nodeSize.minimum': `(${Math.min(widthOf(shape.name), 300) + 30},60)`,
      };
    }
    this.nodes.set(shape, node);
    ((shape.parent && this.nodes.get(shape.parent)) ?? this.root).children?.push(node);
  }

  /** Edges share the middle of a side, which keeps the main line straight. Those that lead back have places of their own. */
  private portOn(shape: Shape, side: Side): string {
    const [node, own] = [this.nodes.get(shape), this.ports.get(shape)];
    if (!node?.ports) return own?.id ?? '';
    const id = `${node.id} ${side} ${side === 'NORTH' ? node.ports.length : ''}`;
    if (!node.ports.some((port) => port.id === id))
      node.ports.push({ id, width: 0, height: 0, layoutOptions: { 'elk.port.side': side } });
    return id;
  }

  private addEdge(edge: Edge, leadsBack: boolean, sharesBothEnds: boolean): void {
    const { from, to } = edge;
    // ELK has no good way for these.
    if (isWithin(from, to) || isWithin(to, from) || (from === to && from.form !== 'activity')) return;
    const id = `e${this.edges.size}`;
    const ends = [
      this.portOn(from, leadsBack ? 'NORTH' : 'EAST'),
      this.portOn(to, leadsBack ? 'NORTH' : 'WEST'),
    ];
    const [source = '', target = ''] = leadsBack ? ends.reverse() : ends;
    const elkEdge: ElkExtendedEdge = {
      id,
      sources: [source],
      targets: [target],
      labels: labelsOf(edge.name),
    };
    // It would join two bundles of lines into one, where nobody can tell what leads where. A label keeps them apart.
    if (sharesBothEnds && edge.name === '') elkEdge.labels = [{ text: 'gap', width: 1, height: 1 }];
    if (!leadsBack && !from.host) elkEdge.layoutOptions = { 'elk.layered.priority.straightness': '4' };
    this.edges.set(id, { edge, isReversed: leadsBack });
    this.root.edges?.push(elkEdge);
  }
}
