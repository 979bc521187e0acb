/** Gives every shape and edge of a sketch its place. */
import type { Drawing } from '../drawings/drawing';
import { boundsOf, grown, moved, type Box, type Point } from '../geometry';
import type { Shape, Sheet } from '../shapes';
import type { Sketch } from '../sketch';
import { widthOf } from '../text';
import { asDrawn } from './as-drawn';
import { automatic } from './automatic';
import { placeLabels } from './labels';
import { HEAD } from './sizes';

export interface Layout extends Sheet {
  /** Whether the process itself is as its file draws it. */
  isOwn: boolean;
}

const MARGIN = 24;

export function extentOf({ shapes, edges, artifacts, ties }: Sheet): Box {
  return boundsOf([
    ...[...shapes, ...artifacts].map(({ box }) => box),
    ...[...shapes, ...edges, ...artifacts].flatMap(({ label }) => label?.box ?? []),
    ...[...edges, ...ties].flatMap(({ points }) => points),
  ]);
}

function moveTo(sheet: Sheet, corner: Point): void {
  const { x, y } = extentOf(sheet);
  const by = { x: Math.round(corner.x - x), y: Math.round(corner.y - y) };
  const { shapes, edges, artifacts, ties } = sheet;
  for (const thing of [...shapes, ...artifacts]) thing.box = moved(thing.box, by);
  for (const { label } of [...shapes, ...edges, ...artifacts]) if (label) label.box = moved(label.box, by);
  for (const line of [...edges, ...ties]) line.points = line.points.map((point) => moved(point, by));
}

/** A token can be inside a closed sub-process, so each one's inside is drawn below, in a frame of its own. */
async function sheetOf(sketch: Sketch, drawing: Drawing, owner?: Shape): Promise<Layout> {
  const own = asDrawn(sketch, drawing, owner);
  const sheet = own ?? (await automatic(sketch, owner));
  const closed = sheet.shapes.filter(({ children, isOpen }) => children.length > 0 && !isOpen);
  for (const shape of closed) shape.markers = [...(shape.markers ?? []), 'closed'];
  placeLabels(sheet);
  for (const shape of closed) {
    const { x, y, height } = extentOf(sheet);
    const inset = await sheetOf(sketch, drawing, shape);
    moveTo(inset, { x: x + MARGIN, y: y + height + 2 * MARGIN + HEAD });
    const frame = grown(extentOf(inset), MARGIN);
    const width = Math.max(frame.width, Math.min(widthOf(shape.name), 300) + MARGIN);
    const box = { ...frame, y: frame.y - HEAD / 2, width, height: frame.height + HEAD / 2 };
    sheet.artifacts.push({ form: 'inset', name: shape.name, box }, ...inset.artifacts);
    sheet.shapes.push(...inset.shapes);
    sheet.edges.push(...inset.edges);
    sheet.ties.push(...inset.ties);
  }
  return { ...sheet, isOwn: own !== undefined };
}

/** Its upper left corner is a margin away from (0, 0). */
export async function layOut(sketch: Sketch, drawing: Drawing): Promise<Layout> {
  const layout = await sheetOf(sketch, drawing);
  moveTo(layout, { x: MARGIN, y: MARGIN });
  return layout;
}

export function pageOf(sheet: Sheet): Box {
  const { x, y, width, height } = extentOf(sheet);
  return { x: 0, y: 0, width: Math.ceil(x + width + MARGIN), height: Math.ceil(y + height + MARGIN) };
}
