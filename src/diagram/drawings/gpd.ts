/** The `gpd.xml` that jBPM 3's designer saves beside a jPDL file: `<root-container>`, or in its earlier form `<process-diagram>`. */
import type { XmlElement } from '../../readers/xml/element';
import type { Edge, Shape } from '../shapes';
import type { Sketch } from '../sketch';
import { boxOf, emptyDrawing, pointOf, type Drawing } from './drawing';

export function drawingInGpd({ shapes, edges, elements }: Sketch, root: XmlElement): Drawing {
  const drawing = emptyDrawing(true);
  const drawnAs = new Map<Shape, XmlElement>();
  const read = (container: XmlElement, members: readonly Shape[]): void => {
    const drawn = container.children('node', 'node-container', 'super-state');
    const byName = new Map(drawn.map((each) => [each.attribute('name') ?? '', each]));
    for (const shape of members) {
      const element = byName.get(elements.get(shape)?.attribute('name') ?? '');
      const box = boxOf(element);
      if (!element || !box) continue;
      drawing.boxes.set(shape, box);
      drawnAs.set(shape, element);
      read(element, shape.children);
    }
  };
  read(
    root,
    shapes.filter(({ parent }) => !parent),
  );

  // Edges have no names, and stand in the order of the transitions.
  const lineOf = (edge: Edge): XmlElement | undefined => {
    const transitions = elements.get(edge.from)?.children('transition') ?? [];
    const index = transitions.findIndex((each) => each === elements.get(edge));
    return drawnAs.get(edge.from)?.children('edge', 'transition')[index];
  };
  for (const edge of edges) {
    const bendpoints = lineOf(edge)?.children('bendpoint') ?? [];
    drawing.offsets.set(
      edge,
      bendpoints.flatMap((bendpoint) => pointOf(bendpoint, 'w1', 'h1') ?? []),
    );
  }
  return drawing;
}
