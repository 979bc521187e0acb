/** Makes in the file the changes that were made to its drawing, and no others. */
import type { Bpmn } from './bpmn';
import { create, retype } from './creating';
import { isSame, type Drawing, type Figure } from './figure';
import { Interchange } from './interchange';
import { writeLanes } from './lanes';
import { setLoop } from './loops';
import { connectData } from './mappings';
import { categoryValueOf, figureOf } from './reading';
import { removeAll } from './removing';
import type { Tag } from './tag';
import * as is from './vocabulary';

export function setLabel(file: Bpmn, tag: Tag, label: string | undefined): void {
  if (tag.name === 'textAnnotation') file.need(tag, 'text').text = label ?? '';
  else if (tag.name === 'group') {
    const value =
      categoryValueOf(file, tag) ??
      file.add(file.add(file.root, 'category', { id: file.freeId('Category_1') }), 'categoryValue', {
        id: file.freeId('CategoryValue_1'),
      });
    tag.set('categoryValueRef', value.set('value', label).id);
  } else tag.set('name', label || undefined);
}

function update(file: Bpmn, tag: Tag, before: Figure, after: Figure): void {
  if (after.type !== before.type) retype(file, tag, after.type);
  if (after.label !== before.label) setLabel(file, tag, after.label);
  if (after.loop !== before.loop) setLoop(file, tag, after.loop);

  const changed = Object.keys({ ...before.attributes, ...after.attributes }).filter(
    (key) => after.attributes[key] !== before.attributes[key],
  );
  if (!is.isDataAssociation(after.type)) for (const key of changed) tag.set(key, after.attributes[key]);
  else if (changed.length > 0) connectData(file, tag, after);

  if (!isSame(after.events, before.events)) {
    for (const child of tag.children())
      if (
        child.name === 'eventDefinitionRef' ||
        (is.isEventDefinition(child.name) && !after.events.includes(child.name))
      )
        child.remove();
    for (const name of after.events) file.need(tag, name);
  }
  // A flow that is only led elsewhere loses its mark, and must not lose its condition.
  if (after.isConditional) file.need(tag, 'conditionExpression');
  else if (before.isConditional && changed.length === 0) tag.child('conditionExpression')?.remove();
}

/** What a node repeats of its flows. jBPM needs a gateway's direction, and other tools the lists. */
function restate(file: Bpmn, node: Tag, hasLists: boolean): void {
  const flows = node.parent?.children('sequenceFlow') ?? [];
  const [ins = 0, outs = 0] = (['incoming', 'outgoing'] as const).map((list) => {
    const end = list === 'incoming' ? 'targetRef' : 'sourceRef';
    const own = flows.filter((flow) => file.part(flow.get(end)) === node);
    for (const entry of node.children(list)) {
      const flow = file.part(entry.text);
      if (flow && !own.includes(flow)) entry.remove();
    }
    const listed = node.children(list).map(({ text }) => file.part(text));
    for (const flow of own) if (hasLists && !listed.includes(flow)) file.add(node, list, {}, flow.id);
    return own.length;
  });
  if (is.isGateway(node.name) && (ins > 1 || outs > 1))
    node.set('gatewayDirection', outs < 2 ? 'Converging' : ins < 2 ? 'Diverging' : 'Mixed');
}

/** The figures whose flows are no longer the same. */
function reconnected(before: Drawing, after: Drawing): Set<string> {
  const endsOf = (flow: Figure | undefined): string[] =>
    flow?.type === 'sequenceFlow' ? [flow.attributes.sourceRef ?? '', flow.attributes.targetRef ?? ''] : [];
  return new Set(
    [...new Set([...before.keys(), ...after.keys()])].flatMap((id) => {
      const [old, now] = [endsOf(before.get(id)), endsOf(after.get(id))];
      return isSame(old, now) ? [] : [...old, ...now];
    }),
  );
}

function holderOf(file: Bpmn, { type, parent }: Figure): Tag {
  const container = file.part(parent) ?? file.root;
  if (type !== 'lane') return container;
  const name = container.name === 'lane' ? 'childLaneSet' : 'laneSet';
  return container.child(name) ?? file.add(container, name, { id: file.freeId('LaneSet_1') });
}

/** A shape that has no place in the file gets the one that it has in the drawing, changed or not. */
export function writeDrawing(file: Bpmn, before: Drawing, after: Drawing): void {
  const places = new Interchange(file);
  const [[oldRoot = ''], [newRoot = '']] = [before.keys(), after.keys()];
  const planes = new Map<string, Tag | undefined>();
  const marks = new Map<string, Tag | undefined>();
  for (const { id, plane } of before.values()) {
    const [tag, owner] = [file.part(id), file.part(plane)];
    planes.set(plane, owner && places.planeOf(owner));
    marks.set(id, tag && places.markOf(tag, planes.get(plane)));
  }
  // The first pool turns a process into a collaboration, and deleting the last turns it back.
  if (newRoot !== oldRoot) planes.set(newRoot, planes.get(oldRoot)?.set('bpmnElement', newRoot));
  const hasLists = [...file.parts.values()].some((part) => part.child('incoming', 'outgoing'));

  for (const figure of after.values()) {
    const tag = file.parts.get(figure.id);
    if (!tag) create(file, holderOf(file, figure), figure);
    else if (figure.parent !== before.get(figure.id)?.parent) file.place(holderOf(file, figure), tag);
  }
  for (const figure of after.values()) {
    const tag = file.parts.get(figure.id) as Tag;
    update(file, tag, before.get(figure.id) ?? figureOf(file, tag, ''), figure);
    if (is.isRoot(figure.type)) continue;
    const owner = file.parts.get(figure.plane) as Tag;
    const plane = planes.get(figure.plane) ?? places.needPlane(owner);
    planes.set(figure.plane, plane);
    places.write(figure, before.get(figure.id), marks.get(figure.id), plane);
  }
  removeAll(
    file,
    [...before.keys()].flatMap((id) => (!after.has(id) && file.parts.get(id)) || []),
  );
  writeLanes(file, before, after);
  for (const id of reconnected(before, after)) {
    const node = file.parts.get(id);
    if (node) restate(file, node, hasLists);
  }
}
