/** Lays out a sheet that has no drawing to go by. */
import type { ElkNode, ElkShape } from 'elkjs';
import { centreOf, type Box } from '../geometry';
import { withContents, type Shape, type Sheet } from '../shapes';
import type { Sketch } from '../sketch';
import { docked } from './docking';
import { layOutByElk } from './elk';
import { ElkGraph } from './elk-graph';
import { fold } from './folding';
import { intoLanes, lanesOf } from './lanes';
import { Router } from './routing';
import { inRows } from './rows';

/** Nodes and flows. ELK's time grows much faster than a graph does. */
export const MOST_FOR_ELK = 1200;

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: ElkShape): Box {
  return { x, y, width, height };
}

function takeOver(laid: ElkNode, graph: ElkGraph): void {
  for (const each of [laid, ...(laid.ports ?? [])]) {
    const shape = graph.shapes.get(each.id);
    if (shape) shape.box = boxOf(each);
  }
  for (const child of laid.children ?? []) takeOver(child, graph);
  for (const { id, sections = [], labels: [label] = [] } of laid.edges ?? []) {
    const { edge, isReversed } = graph.edges.get(id) ?? {};
    const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
      startPoint,
      ...bendPoints,
      endPoint,
    ]);
    if (!edge || points.length < 2) continue;
    edge.points = docked(isReversed ? points.reverse() : points, edge.from, edge.to);
    edge.labelAt = label && centreOf(boxOf(label));
  }
}

async function byElk(sheet: Sheet): Promise<boolean> {
  if (sheet.shapes.length + sheet.edges.length > MOST_FOR_ELK) return false;
  const graph = new ElkGraph(sheet);
  const laid = await layOutByElk(graph.root);
  if (!laid) return false;
  takeOver(laid, graph);
  new Router(sheet).improve();
  return true;
}

export async function automatic(sketch: Sketch, owner: Shape | undefined): Promise<Sheet> {
  const members = sketch.shapes.filter(({ parent }) => parent === owner);
  const open = (shape: Shape): void => {
    Object.assign(shape, { isOpen: shape.children.length > 0, labelAt: undefined });
    shape.children.forEach(open);
  };
  members.forEach(open);
  const shapes = withContents(members);
  const drawn = new Set(shapes);
  const edges = sketch.edges.filter(({ from, to }) => drawn.has(from) && drawn.has(to));
  const sheet: Sheet = { shapes, edges, artifacts: [], ties: [] };
  const lanes = owner ? [] : lanesOf(sketch);
  if (!(await byElk(sheet))) inRows(members);
  else if (lanes.length > 0) intoLanes(sheet, lanes);
  else fold(sheet);
  new Router(sheet).routeTheRest();
  return sheet;
}
