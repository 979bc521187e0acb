import { DOMParser, type Element } from '@xmldom/xmldom';
import { diagramOf } from '../../src/diagram';
import { drawablesIn } from '../../src/diagram/files';
import type { Marks } from '../../src/diagram/marks';

/** The elements of a picture that have an attribute, by its value. It throws unless that is well-formed XML. */
export function elementsWith(svg: string, attribute: string): Record<string, Element> {
  const onError = (level: string, message: string) => {
    if (level !== 'warning') throw new Error(message);
  };
  const all = new DOMParser({ onError }).parseFromString(svg, 'image/svg+xml').getElementsByTagName('*');
  return Object.fromEntries(
    Array.from(all).flatMap((each) =>
      each.hasAttribute(attribute) ? [[each.getAttribute(attribute), each]] : [],
    ),
  );
}

/** The marks of its nodes, or with `data-flow` of its flows. */
export function marksIn(svg: string, attribute = 'data-node') {
  const marks = Object.entries(elementsWith(svg, attribute)).map(([id, each]) => [
    id,
    each.getAttribute('data-mark'),
  ]);
  return Object.fromEntries(marks.filter(([, mark]) => mark));
}

/** The first process of a file, or of several by their names. */
export async function drawn(files: string | Record<string, string>, marks?: Marks) {
  const named = typeof files === 'string' ? { 'p.xml': files } : files;
  const [drawable] = drawablesIn(Object.entries(named).map(([name, content]) => ({ name, content }))).found;
  const diagram = await diagramOf(drawable);
  const { layout } = diagram;
  return {
    ...layout,
    definition: drawable.definition,
    svg: diagram.svg(marks),
    shape: (id: string) => layout.shapes.find((each) => each.id === id)!,
    edge: (id: string) => layout.edges.find((each) => each.id === id)!,
  };
}
