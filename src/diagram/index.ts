/**
 * From a definition to its picture: a sketch of its shapes, the drawing that its editor saved, a layout, and SVG.
 * Drawings are read from the files again, so none enters the model or a workflow's input.
 */
import type { Definition } from '../model/definition';
import { Diagnostics } from '../model/diagnostics';
import type { SourceFile } from '../readers/source-file';
import type { XmlElement } from '../readers/xml/element';
import { parseXml } from '../readers/xml/parse';
import { drawingInAttributes } from './drawings/attributes';
import type { Drawing } from './drawings/drawing';
import { drawingInGpd } from './drawings/gpd';
import { drawingInInterchange } from './drawings/interchange';
import { layOut, type Layout } from './layout';
import type { Marks } from './marks';
import { sketchOf, type Sketch } from './sketch';
import { svgOf } from './svg';

export interface Drawable {
  definition: Definition;
  /** The file that it was read from. Without that, it is drawn from the model alone. */
  source?: SourceFile['content'];
  /** A jPDL file's `gpd.xml`. */
  gpd?: SourceFile['content'];
}

/** Laid out once, and then drawn with any marks. */
export interface Diagram {
  layout: Layout;
  svg(marks?: Marks): string;
}

function rootOf(content: SourceFile['content'] | undefined): XmlElement | undefined {
  return content === undefined ? undefined : parseXml(content, new Diagnostics(''));
}

function drawingOf(sketch: Sketch, gpd: XmlElement | undefined): Drawing {
  if (gpd) return drawingInGpd(sketch, gpd);
  const interchange = sketch.bpmn && drawingInInterchange(sketch, sketch.bpmn.document, sketch.bpmn.process);
  return interchange?.boxes.size ? interchange : drawingInAttributes(sketch);
}

export async function diagramOf({ definition, source, gpd }: Drawable): Promise<Diagram> {
  const root = rootOf(source);
  const sketch = sketchOf(definition, root);
  const layout = await layOut(
    sketch,
    drawingOf(sketch, root?.name === 'process-definition' ? rootOf(gpd) : undefined),
  );
  return { layout, svg: (marks) => svgOf(layout, definition.title ?? definition.name, marks) };
}
