/** Drools Flow, and the BPMN of early jBPM 5, have the drawing in attributes of the nodes and connections. */
import type { Point } from '../geometry';
import type { Sketch } from '../sketch';
import { attributeOf, boxOf, coordinate, emptyDrawing, type Drawing } from './drawing';

/** Elements of Drools Flow that are no nodes there, and are in the model. */
const PARTS = /^(in-port|out-port|trigger|exceptionHandler)$/;

/** As in `[120,40;120,96]`. */
function bendsOf(text: string): Point[] {
  return [...text.matchAll(/(-?[\d.]{1,20})\s*,\s*(-?[\d.]{1,20})/g)].flatMap(([, across, down]) => {
    const [x, y] = [coordinate(across), coordinate(down)];
    return x === undefined || y === undefined ? [] : { x, y };
  });
}

export function drawingInAttributes({ shapes, edges, elements, bpmn }: Sketch): Drawing {
  const drawing = emptyDrawing(true);
  for (const shape of shapes) {
    const element = elements.get(shape);
    if (!element) continue;
    shape.isImplied = !bpmn && (PARTS.test(element.name) || / \((timer \d+|action|fork)\)$/.test(shape.id));
    const box = shape.isImplied ? undefined : boxOf(element);
    if (box) drawing.boxes.set(shape, box);
  }
  for (const edge of edges) {
    const element = elements.get(edge);
    drawing.bends.set(edge, bendsOf((element && attributeOf(element, 'bendpoints')) ?? ''));
  }
  return drawing;
}
