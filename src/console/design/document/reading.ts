/** From a file to a drawing. What cannot be drawn, such as a flow to nowhere, is left out, and so is never touched. */
import { allPartsOf, partsOf, type Bpmn } from './bpmn';
import { OPTIONS, REFERENCES, type Drawing, type Figure, type Loop } from './figure';
import { boundsIn, Interchange, waypointsIn } from './interchange';
import { layOut } from './layout';
import { mend } from './mending';
import type { Tag } from './tag';
import * as is from './vocabulary';

export function loopOf(activity: Tag): Loop | undefined {
  if (activity.child('standardLoopCharacteristics')) return 'standard';
  const each = activity.child('multiInstanceLoopCharacteristics');
  return each && (each.get('isSequential') === 'true' ? 'sequential' : 'parallel');
}

export function eventDefinitionsOf(file: Bpmn, event: Tag): Tag[] {
  return event.children().flatMap((child) => {
    const isShared = child.name === 'eventDefinitionRef';
    const definition = isShared ? file.root.children().find(({ id }) => id === child.text.trim()) : child;
    return definition && is.isEventDefinition(definition.name) ? definition : [];
  });
}

/** A group has its name there. */
export function categoryValueOf(file: Bpmn, group: Tag): Tag | undefined {
  const values = file.root.children('category').flatMap((category) => category.children('categoryValue'));
  return values.find(({ id }) => id === group.get('categoryValueRef'));
}

export function labelOf(file: Bpmn, tag: Tag): string | undefined {
  if (tag.name === 'group') return categoryValueOf(file, tag)?.get('value') || undefined;
  return (tag.name === 'textAnnotation' ? tag.child('text')?.text : tag.get('name')) || undefined;
}

/** Without its place. */
export function figureOf(file: Bpmn, tag: Tag, plane: string, parent?: string): Figure {
  const { id, name } = tag;
  const attributes: Figure['attributes'] = {};
  for (const key of REFERENCES) attributes[key] = file.part(tag.get(key))?.id;
  for (const [key, usual] of Object.entries(OPTIONS))
    attributes[key] = tag.get(key) === String(usual) ? undefined : tag.get(key);
  if (is.isDataAssociation(name)) {
    const [near, far] =
      name === 'dataInputAssociation' ? ['targetRef', 'sourceRef'] : ['sourceRef', 'targetRef'];
    const data = file.part(tag.child(far)?.text);
    Object.assign(attributes, { [near]: parent, [far]: data && is.isData(data.name) ? data.id : undefined });
  }
  const leavesActivity = is.isActivity(file.part(attributes.sourceRef)?.name ?? '');
  return {
    id,
    // jBPM draws the object itself, and bpmn-js only references to one.
    type: name === 'dataObject' ? 'dataObjectReference' : name,
    parent,
    plane,
    label: labelOf(file, tag),
    attributes,
    events: eventDefinitionsOf(file, tag).map((definition) => definition.name),
    loop: loopOf(tag),
    isConditional: (leavesActivity && tag.child('conditionExpression') !== undefined) || undefined,
    members:
      name === 'lane'
        ? tag.children('flowNodeRef').flatMap(({ text }) => file.part(text)?.id ?? [])
        : undefined,
  };
}

/** The pools of a collaboration that are drawn, each with its process if that is drawn inside. */
function poolsOf(file: Bpmn, places: Interchange, collaboration: Tag): Map<Tag, Tag | undefined> {
  const plane = places.planeOf(collaboration);
  const pools = new Map<Tag, Tag | undefined>();
  for (const participant of collaboration.children('participant')) {
    const process = file.part(participant.get('processRef'));
    const parts = process?.name === 'process' ? allPartsOf(process) : undefined;
    const isShown = boundsIn(places.markOf(participant, plane)) !== undefined;
    const isPlaced = parts?.some((part) => places.isDrawn(part));
    const isInside = isPlaced
      ? parts?.some((part) => places.markOf(part, plane))
      : parts && !(isShown && parts.length > 0);
    if (isShown || !isPlaced)
      pools.set(participant, isInside && ![...pools.values()].includes(process) ? process : undefined);
  }
  return pools;
}

/** Each is a drawing of its own: the collaborations, and the processes that are in no pool. The fullest comes first. */
export function rootsOf(file: Bpmn, places = new Interchange(file)): Tag[] {
  const collaborations = file.root
    .children('collaboration')
    .map((root) => ({ root, pools: [...poolsOf(file, places, root).values()] }))
    .filter(({ pools }) => pools.length > 0);
  const pooled = collaborations.flatMap(({ pools }) => pools);
  const processes = file.root.children('process').filter((process) => !pooled.includes(process));
  const isEmpty = (process: Tag | undefined): boolean => !process || partsOf(process).length === 0;
  return [...collaborations, ...processes.map((root) => ({ root, pools: [root] }))]
    .sort((a, b) => Number(a.pools.every(isEmpty)) - Number(b.pools.every(isEmpty)))
    .map(({ root }) => root);
}

/** `placed` counts the shapes that the file gives no place, and that have got one. */
export function drawingOf(file: Bpmn, root: Tag): { drawing: Drawing; placed: number } {
  const places = new Interchange(file);
  const pools = poolsOf(file, places, root);
  const drawing: Drawing = new Map([[root.id, figureOf(file, root, root.id)]]);

  const visit = (container: Tag, owner: Tag): void => {
    const plane = places.planeOf(owner);
    const parts = partsOf(container);
    const isPlaced = allPartsOf(container).some((part) => boundsIn(places.markOf(part, plane)));
    for (const part of parts) {
      const mark = places.markOf(part, plane);
      const needsMark =
        part.name === 'dataObject' || is.isDataAssociation(part.name) || (part.name === 'lane' && isPlaced);
      const isLeftOut = part.name === 'participant' ? !pools.has(part) : needsMark && !mark;
      if (isLeftOut || file.parts.get(part.id) !== part || (part.name === 'group' && !boundsIn(mark)))
        continue;
      const figure = figureOf(file, part, owner.id, container.id);
      drawing.set(part.id, figure);
      if (is.isConnection(part.name)) figure.waypoints = waypointsIn(mark);
      else figure.bounds = boundsIn(mark);
      figure.labelBounds = boundsIn(mark?.child('BPMNLabel'));
      if (part.name === 'exclusiveGateway') figure.isMarkerVisible = mark?.get('isMarkerVisible') !== 'false';
      if (part.name === 'lane' || part.name === 'participant')
        figure.isHorizontal = mark?.get('isHorizontal') !== 'false';
      if (is.isSubProcess(part.name)) {
        // jBPM's editors do not say that a sub-process is expanded.
        const inside = partsOf(part).filter(({ name }) => is.isFlowNode(name));
        const said = mark?.get('isExpanded');
        const showsInside =
          inside.length > 0 ? inside.some((each) => places.markOf(each, plane)) : said === 'true';
        figure.isExpanded = !figure.bounds || (said !== 'false' && showsInside);
      }
      const process = pools.get(part);
      if (part.name === 'participant') figure.attributes.processRef = process?.id;
      if (process) drawing.set(process.id, figureOf(file, process, owner.id));
      visit(process ?? part, figure.isExpanded === false ? part : owner);
    }
  };
  visit(root, root);
  dropLooseEnds(drawing);
  const unplaced = [...drawing.values()].filter(
    ({ type, bounds }) => !bounds && !is.isRoot(type) && !is.isConnection(type),
  );
  mend(drawing);
  layOut(drawing);
  return { drawing, placed: unplaced.length };
}

function dropLooseEnds(drawing: Drawing): void {
  const isLoose = ({ id, type, parent, attributes }: Figure): boolean => {
    const [source, target, host] = [attributes.sourceRef, attributes.targetRef, attributes.attachedToRef].map(
      (reference) => drawing.get(reference ?? ''),
    );
    if (parent !== undefined && !drawing.has(parent)) return true;
    if (type === 'boundaryEvent') return !host || !is.isActivity(host.type) || host.parent !== parent;
    if (!is.isConnection(type)) return false;
    if (!source || !target || source.plane !== target.plane) return true;
    return [source, target].some(
      (end) =>
        end.id === id ||
        is.isRoot(end.type) ||
        (is.isConnection(end.type) && (type !== 'association' || end.type === 'association')) ||
        (type === 'sequenceFlow' && (end.parent !== parent || !is.isFlowNode(end.type))),
    );
  };
  for (let loose; (loose = [...drawing.values()].filter(isLoose)).length > 0;)
    for (const { id } of loose) drawing.delete(id);
  for (const figure of drawing.values()) {
    const source = drawing.get(figure.attributes.sourceRef ?? '');
    if (source && is.isDataAssociation(figure.type)) figure.plane = source.plane;
    if (drawing.get(figure.attributes.default ?? '')?.type !== 'sequenceFlow')
      figure.attributes.default = undefined;
  }
}
