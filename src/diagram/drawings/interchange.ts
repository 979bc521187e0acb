/** BPMN's diagram interchange: `<BPMNDiagram>`. */
import { own } from '../../model/json';
import type { BpmnDocument } from '../../readers/bpmn/document';
import type { XmlElement } from '../../readers/xml/element';
import { descendantsOf, given, textIn } from '../../readers/xml/queries';
import { centreOf, grown, holds, type Box, type Point } from '../geometry';
import type { Artifact, Shape, Tie } from '../shapes';
import type { Sketch } from '../sketch';
import { boxOf, emptyDrawing, pointOf, type Drawing } from './drawing';

const ARTIFACTS: Record<string, Artifact['form']> = {
  participant: 'pool',
  lane: 'lane',
  group: 'group',
  textAnnotation: 'note',
  dataObject: 'data',
  dataObjectReference: 'data',
  dataStoreReference: 'store',
};
const TIES: Record<string, Tie['kind']> = {
  association: 'association',
  dataInputAssociation: 'data',
  dataOutputAssociation: 'data',
  messageFlow: 'message',
};

/** For each element, the `<BPMNShape>` or `<BPMNEdge>` that draws it, and the plane that has that. */
type Depictions = Map<XmlElement, { drawn: XmlElement; plane: XmlElement }>;

function depictionsIn(document: BpmnDocument): Depictions {
  const depictions: Depictions = new Map();
  for (const plane of document.root.children('BPMNDiagram').flatMap((each) => each.children('BPMNPlane'))) {
    for (const drawn of plane.children('BPMNShape', 'BPMNEdge')) {
      const element = document.find(drawn.attribute('bpmnElement'));
      if (element && !depictions.has(element)) depictions.set(element, { drawn, plane });
    }
  }
  return depictions;
}

function waypointsOf(drawn: XmlElement): Point[] {
  return drawn.children('waypoint').flatMap((waypoint) => pointOf(waypoint) ?? []);
}

export function drawingInInterchange(sketch: Sketch, document: BpmnDocument, process: XmlElement): Drawing {
  const drawing = emptyDrawing(false);
  const depictions = depictionsIn(document);
  // A plane has the process itself, or the inside of one sub-process.
  const planes = new Map<XmlElement, Shape | undefined>();
  for (const thing of [...sketch.shapes, ...sketch.edges]) {
    const element = sketch.elements.get(thing);
    const { drawn, plane } = (element && depictions.get(element)) ?? {};
    if (!drawn || !plane) continue;
    const label = boxOf(drawn.child('BPMNLabel')?.child('Bounds'));
    if (label?.width) drawing.labels.set(thing, centreOf(label));
    if ('from' in thing) {
      drawing.lines.set(thing, waypointsOf(drawn));
      continue;
    }
    const box = boxOf(drawn.child('Bounds'));
    if (!box) continue;
    drawing.boxes.set(thing, box);
    if (!planes.has(plane)) planes.set(plane, thing.parent);
    // jBPM's editors do not say so of an open one, nor bpmn.io of a closed one.
    if (drawn.attribute('isExpanded') === 'false' || (box.width <= 160 && box.height <= 110))
      drawing.closable.add(thing);
  }
  for (const [plane, owner] of planes) {
    const onPlane = [...depictions].flatMap(([element, each]) =>
      each.plane === plane ? { element, drawn: each.drawn } : [],
    );
    const boxes = [...drawing.boxes.values()];
    if (!drawing.extras.has(owner)) drawing.extras.set(owner, extrasOf(onPlane, boxes, document, process));
  }
  return drawing;
}

/** Those of this process, and the pools that have none of their own. Another process has its own diagram. */
function extrasOf(
  depicted: readonly { element: XmlElement; drawn: XmlElement }[],
  nodeBoxes: readonly Box[],
  document: BpmnDocument,
  process: XmlElement,
): { artifacts: Artifact[]; ties: Tie[] } {
  const others = document.root.children('process').filter((each) => each !== process);
  const foreign = new Set(others.flatMap((each) => [...descendantsOf(each)]));
  const isOurs = (element: XmlElement): boolean => {
    const other = others.find((each) => each === document.find(given(element, 'processRef'), 'process'));
    return !foreign.has(element) && !other?.child('sequenceFlow');
  };
  const ours = depicted.filter(({ element }) => isOurs(element));
  const artifacts = ours.flatMap(({ element, drawn }): Artifact[] => {
    const [form, box] = [own(ARTIFACTS, element.name), boxOf(drawn.child('Bounds'))];
    if (!form || !box?.width || !box.height) return [];
    const category = document.find(given(element, 'categoryValueRef'), 'categoryValue');
    const name = textIn(element.child('text')) ?? given(element, 'name') ?? given(category, 'value') ?? '';
    const isUpright = drawn.attribute('isHorizontal') === 'false' && box.height > box.width;
    return [{ form, name, box, isUpright }];
  });
  const ends = [...nodeBoxes, ...artifacts.map(({ box }) => box)].map((box) => grown(box, 12));
  const isAttached = (point: Point | undefined): boolean =>
    point !== undefined && ends.some((box) => holds(box, point));
  const ties = ours.flatMap(({ element, drawn }): Tie[] => {
    const [kind, points] = [own(TIES, element.name), waypointsOf(drawn)];
    const isCompensation =
      ['sourceRef', 'targetRef'].some((end) => document.find(given(element, end), 'boundaryEvent')) &&
      !['sourceRef', 'targetRef'].some((end) => document.find(given(element, end), 'textAnnotation'));
    if (!kind || (kind === 'association' && isCompensation)) return [];
    return points.length > 1 && isAttached(points[0]) && isAttached(points.at(-1)) ? [{ kind, points }] : [];
  });
  return { artifacts, ties };
}
