/** From a definition to its shapes and edges, which have no places yet. */
import type { Definition, Flow, Node } from '../../model/definition';
import { Diagnostics, type Position } from '../../model/diagnostics';
import { isFlowNode } from '../../model/flow';
import { BpmnDocument } from '../../readers/bpmn/document';
import type { XmlElement } from '../../readers/xml/element';
import { descendantsOf, given } from '../../readers/xml/queries';
import type { Edge, Shape } from '../shapes';
import { bpmnFigureOf } from './bpmn-figures';
import { figureOf, markersOf } from './figures';

export interface Sketch {
  shapes: Shape[];
  edges: Edge[];
  /** What each stands for in the file. */
  elements: Map<Shape | Edge, XmlElement>;
  bpmn?: { document: BpmnDocument; process: XmlElement };
}

type ElementAt = (thing: { at: Position }) => XmlElement | undefined;

/** The model keeps the place of each thing in its file, and that leads back to the element. */
function elementFinder(root: XmlElement | undefined): ElementAt {
  const keyOf = ({ at }: { at: Position }): string => `${at.line}:${at.column}`;
  const elements = new Map([...(root ? descendantsOf(root) : [])].map((each) => [keyOf(each), each]));
  return (thing) => elements.get(keyOf(thing));
}

/** `root` is that of its file, if that is XML. */
export function sketchOf(definition: Definition, root: XmlElement | undefined): Sketch {
  const elementAt = elementFinder(root);
  const process = root?.name === 'definitions' ? elementAt(definition) : undefined;
  const bpmn = root && process && { document: new BpmnDocument(root, new Diagnostics(''), []), process };
  const sketch: Sketch = { shapes: [], edges: [], elements: new Map(), bpmn };
  const shapes = addShapes(definition, sketch, elementAt);
  for (const node of definition.nodes) {
    node.outgoing.forEach((flow, index) => {
      const [from, to] = [shapes.get(node.id), flow.to === undefined ? undefined : shapes.get(flow.to)];
      if (!from || !to) return;
      const element = elementAt(flow);
      const edge = {
        ...edgeOf(flow, from, to, bpmn && element),
        id: flow.id ?? `${node.id}.${index + 1}`,
        transition: flow.name,
      };
      sketch.edges.push(edge);
      if (element) sketch.elements.set(edge, element);
    });
  }
  if (bpmn) addAssociations(sketch, bpmn.document);
  return sketch;
}

function addShapes(definition: Definition, sketch: Sketch, elementAt: ElementAt): Map<string, Shape> {
  const nodes = new Map(definition.nodes.toReversed().map((node) => [node.id, node]));
  const hosts = new Map(
    definition.nodes.flatMap((node) =>
      isFlowNode(node) ? (node.boundaries ?? []).map((id) => [id, node.id] as const) : [],
    ),
  );
  const shapes = new Map<string, Shape>();
  for (const node of definition.nodes.filter((each) => nodes.get(each.id) === each)) {
    const element = elementAt(node);
    const parent = node.parent === undefined ? undefined : nodes.get(node.parent);
    const isInHandler = parent?.kind === 'sub-process' && parent.isHandler === true;
    const figure =
      (sketch.bpmn && element && bpmnFigureOf(node, element, sketch.bpmn.document, isInHandler)) ??
      figureOf(node, definition, hosts.has(node.id));
    const undoes = element?.attribute('isForCompensation') === 'true';
    const shape: Shape = {
      ...figure,
      id: node.id,
      name: node.name?.trim() || (figure.form === 'activity' ? standInName(node, figure.kind, sketch) : ''),
      markers: [...markersOf(node), ...(undoes ? (['compensation'] as const) : [])],
      children: [],
      boundaries: [],
      box: { x: 0, y: 0, width: 0, height: 0 },
    };
    shapes.set(node.id, shape);
    sketch.shapes.push(shape);
    if (element) sketch.elements.set(shape, element);
  }

  for (const shape of sketch.shapes) {
    const parent = nodes.get(shape.id)?.parent;
    shape.parent = parent === undefined ? undefined : shapes.get(parent);
    shape.parent?.children.push(shape);
  }
  for (const shape of sketch.shapes) {
    const hostId = hosts.get(shape.id) ?? sketch.elements.get(shape)?.attribute('attachedToRef');
    const host = hostId === undefined ? undefined : shapes.get(hostId);
    if (shape.form !== 'event' || host?.form !== 'activity' || host.parent !== shape.parent) continue;
    shape.host = host;
    host.boundaries.push(shape);
  }
  return shapes;
}

/** An empty box says nothing, so an activity with no name shows its id, where a person chose that. */
function standInName(node: Node, kind: string, { bpmn }: Sketch): string {
  if (bpmn && /^\p{L}[\p{L} _-]*\d{0,2}$/u.test(node.id)) return node.id;
  return node.kind === 'work' ? (node.task.name ?? kind) : kind;
}

function edgeOf(flow: Flow, from: Shape, to: Shape, bpmnElement: XmlElement | undefined): Edge {
  const condition = (flow.condition ?? flow.guard)?.source.trim();
  const isLink = bpmnElement !== undefined && bpmnElement.name !== 'sequenceFlow';
  // Drools Flow's editor calls every constraint so, until somebody renames it.
  const name = bpmnElement
    ? given(bpmnElement, 'name')
    : flow.id && flow.name === 'constraint'
      ? ''
      : flow.name;
  const isConditional = condition !== undefined && from.form === 'activity';
  return {
    kind: isLink ? 'link' : 'flow',
    from,
    to,
    name: isLink ? '' : (name?.trim() ?? ''),
    condition,
    tail: flow.isDefault && flow.name === undefined ? 'default' : isConditional ? 'condition' : undefined,
    points: [],
  };
}

/** From a compensation event to the activity that it runs. */
function addAssociations({ shapes, edges, elements }: Sketch, document: BpmnDocument): void {
  const byElement = new Map(shapes.map((shape) => [elements.get(shape), shape]));
  for (const association of document.associations) {
    const ends = ['sourceRef', 'targetRef'].flatMap((end) => {
      const element = document.find(association.attribute(end));
      return (element && byElement.get(element)) ?? [];
    });
    const [from, to] = ends[1]?.host ? ends.reverse() : ends;
    if (!from?.host || !to || from.parent !== to.parent) continue;
    const edge: Edge = { kind: 'association', from, to, name: '', points: [] };
    edges.push(edge);
    elements.set(edge, association);
  }
}
