/** Between a drawing and bpmn-js's objects. bpmn-js never sees the file, so it can drop nothing of it. */
import type { Connection, Element, Moddle, ModdleElement, Shape } from 'bpmn-js/lib/model/Types';
import { OPTIONS, REFERENCES, type Bounds, type Drawing, type Figure, type Loop } from '../document/figure';
import * as is from '../document/vocabulary';

export function moddleType(type: string): string {
  return `bpmn:${type.charAt(0).toUpperCase()}${type.slice(1)}`;
}

function typeOf({ $type }: ModdleElement): string {
  return $type.replace(/^bpmn:(.)/, (_: string, first: string) => first.toLowerCase());
}

function adopt(parent: ModdleElement, list: string, child: ModdleElement): ModdleElement {
  parent.get(list).push(child);
  return Object.assign(child, { $parent: parent });
}

function listFor(type: string): string {
  if (is.isRoot(type)) return 'rootElements';
  if (is.isArtifact(type)) return 'artifacts';
  return is.isDataAssociation(type) || /^(participant|messageFlow|lane)$/.test(type)
    ? `${type}s`
    : 'flowElements';
}

export function definitionsOf(drawing: Drawing, moddle: Moddle): ModdleElement {
  const definitions = moddle.create('bpmn:Definitions');
  const objects = new Map<string | undefined, ModdleElement>();
  const planes = new Map<string, ModdleElement>();
  const planeOf = (id: string): ModdleElement => {
    if (!planes.has(id)) {
      const plane = moddle.create('bpmndi:BPMNPlane', { bpmnElement: objects.get(id) });
      plane.$parent = adopt(definitions, 'diagrams', moddle.create('bpmndi:BPMNDiagram', { plane }));
      plane.get('planeElement');
      planes.set(id, plane);
    }
    return planes.get(id);
  };
  const laneSetOf = (parent: ModdleElement): ModdleElement =>
    typeOf(parent) === 'lane'
      ? (parent.childLaneSet ??= Object.assign(moddle.create('bpmn:LaneSet'), { $parent: parent }))
      : (parent.laneSets?.[0] ?? adopt(parent, 'laneSets', moddle.create('bpmn:LaneSet')));

  for (const figure of drawing.values()) {
    const { id, type, plane, bounds, waypoints, labelBounds, isExpanded, isHorizontal, isMarkerVisible } =
      figure;
    const parent = objects.get(figure.parent) ?? definitions;
    const object = adopt(
      type === 'lane' ? laneSetOf(parent) : parent,
      listFor(type),
      objectOf(figure, moddle),
    );
    objects.set(id, object);
    moddle.ids.claim(id, object);
    const page = planeOf(plane);
    if (isExpanded === false) planeOf(id);
    if (is.isRoot(type)) continue;
    const mark = waypoints
      ? moddle.create('bpmndi:BPMNEdge', {
          waypoint: waypoints.map((point) => moddle.create('dc:Point', point)),
        })
      : moddle.create('bpmndi:BPMNShape', {
          bounds: moddle.create('dc:Bounds', bounds),
          isExpanded,
          isHorizontal,
          isMarkerVisible,
        });
    if (labelBounds)
      mark.label = moddle.create('bpmndi:BPMNLabel', { bounds: moddle.create('dc:Bounds', labelBounds) });
    adopt(page, 'planeElement', Object.assign(mark, { bpmnElement: object }));
  }
  for (const figure of drawing.values()) link(figure, objects);
  return definitions;
}

function objectOf(
  { id, type, label, attributes, events, loop, isConditional }: Figure,
  moddle: Moddle,
): ModdleElement {
  const object = moddle.create(moddleType(type), { id });
  const owned = (kind: string, properties = {}): ModdleElement =>
    Object.assign(moddle.create(`bpmn:${kind}`, properties), { $parent: object });
  if (type === 'group') object.categoryValueRef = moddle.create('bpmn:CategoryValue', { value: label });
  else object[type === 'textAnnotation' ? 'text' : 'name'] = label;
  for (const [key, usual] of Object.entries(OPTIONS))
    if (attributes[key] !== undefined)
      object[key] = typeof usual === 'boolean' ? attributes[key] === 'true' : attributes[key];
  for (const event of events) adopt(object, 'eventDefinitions', moddle.create(moddleType(event)));
  if (loop === 'standard') object.loopCharacteristics = owned('StandardLoopCharacteristics');
  else if (loop)
    object.loopCharacteristics = owned('MultiInstanceLoopCharacteristics', {
      isSequential: loop === 'sequential',
    });
  if (isConditional) object.conditionExpression = owned('FormalExpression');
  return object;
}

function link({ id, type, attributes }: Figure, objects: Map<string | undefined, ModdleElement>): void {
  const object = objects.get(id);
  const [source, target] = [objects.get(attributes.sourceRef), objects.get(attributes.targetRef)];
  if (type === 'dataInputAssociation') object.get('sourceRef').push(source);
  else if (type === 'dataOutputAssociation') object.set('targetRef', target);
  else
    for (const key of REFERENCES)
      if (objects.has(attributes[key])) object.set(key, objects.get(attributes[key]));
  if (type === 'sequenceFlow') {
    source.get('outgoing').push(object);
    target.get('incoming').push(object);
  }
}

function plain({ x, y, width, height }: Bounds): Bounds {
  return { x, y, width, height };
}

function loopOf({ loopCharacteristics: loop }: ModdleElement): Loop | undefined {
  if (!loop) return undefined;
  return typeOf(loop) === 'standardLoopCharacteristics'
    ? 'standard'
    : loop.isSequential
      ? 'sequential'
      : 'parallel';
}

function figureOf(object: ModdleElement, plane: string): Figure {
  const type = typeOf(object);
  const attributes: Figure['attributes'] = {};
  for (const key of REFERENCES) attributes[key] = object[key]?.id;
  for (const [key, usual] of Object.entries(OPTIONS))
    attributes[key] = (object[key] ?? usual) === usual ? undefined : String(object[key]);
  const parent = type === 'lane' ? object.$parent?.$parent : object.$parent;
  return {
    id: object.id,
    type,
    parent: is.isRoot(type) ? undefined : parent?.id,
    plane,
    label: (type === 'group' ? object.categoryValueRef?.value : (object.text ?? object.name)) || undefined,
    attributes,
    events: (object.eventDefinitions ?? []).map(typeOf),
    loop: loopOf(object),
    isConditional: object.conditionExpression ? true : undefined,
  };
}

/** `roots` are the canvas's pages. Those of sub-processes that have been deleted or expanded are passed over. */
export function drawingIn(roots: Element[], originOf: (object: ModdleElement) => Figure['origin']): Drawing {
  const found = new Map<string, Figure>();
  const note = (object: ModdleElement, plane: string): Figure => {
    const figure = { ...figureOf(object, plane), origin: originOf(object) };
    found.set(figure.id, figure);
    return figure;
  };
  const visit = (element: Element, plane: string): void => {
    const { businessObject: object, di, labelTarget, source, target } = element;
    if (labelTarget) return;
    const figure = note(object, plane);
    figure.labelBounds = di.label?.bounds?.width ? plain(di.label.bounds) : undefined;
    if (source && target) {
      Object.assign(figure.attributes, {
        sourceRef: source.businessObject.id,
        targetRef: target.businessObject.id,
      });
      figure.waypoints = (element as Connection).waypoints.map(({ x, y }) => ({ x, y }));
      return;
    }
    const { isHorizontal, isMarkerVisible } = di;
    Object.assign(figure, { bounds: plain(element as Shape), isHorizontal, isMarkerVisible });
    if (is.isSubProcess(figure.type)) figure.isExpanded = Boolean(di.isExpanded);
    if (object.processRef) note(object.processRef, plane);
    for (const child of element.children ?? []) visit(child, plane);
    const page = roots.find(({ id }) => id === `${object.id}_plane`);
    for (const child of page?.children ?? []) visit(child, object.id);
  };
  const root = roots.find(({ businessObject }) => businessObject && is.isRoot(typeOf(businessObject)));
  if (root) note(root.businessObject, root.businessObject.id);
  for (const child of root?.children ?? []) visit(child, root?.businessObject.id);

  const drawing: Drawing = new Map();
  const put = (figure: Figure | undefined): void => {
    if (!figure || drawing.has(figure.id)) return;
    put(found.get(figure.parent ?? ''));
    drawing.set(figure.id, figure);
  };
  found.forEach(put);
  return drawing;
}
