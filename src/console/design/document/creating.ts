/** New elements, copies, and elements that become another kind. */
import type { PaletteItem } from '../../../workspace/shapes';
import { partsOf, type Bpmn } from './bpmn';
import type { Figure } from './figure';
import { addPort } from './mappings';
import { parseTags } from './parse';
import { JAVA } from './settings';
import type { Tag } from './tag';
import * as is from './vocabulary';

/** Scripts know these by their ids. */
const NAMED_BY_ID = /^(property|dataObject|(in|out)putDataItem)$/;

/** The attributes and children that only some kinds of element can have. */
const PARTICULARS: [isOfKind: (type: string) => boolean, names: string[]][] = [
  [(type) => type === 'task', ['taskName']],
  [(type) => type === 'scriptTask', ['script', 'scriptFormat']],
  [(type) => type === 'businessRuleTask', ['ruleFlowGroup']],
  [(type) => type === 'callActivity', ['calledElement', 'independent']],
  [(type) => /^(send|receive)Task$/.test(type), ['messageRef']],
  [(type) => /^(send|receive|service)Task$/.test(type), ['operationRef']],
  [(type) => /^(send|receive|service|user|businessRule)Task$/.test(type), ['implementation']],
  [(type) => type === 'adHocSubProcess', ['completionCondition', 'ordering', 'cancelRemainingInstances']],
  [(type) => type === 'dataObjectReference', ['dataObjectRef']],
  [(type) => type === 'dataStoreReference', ['dataStoreRef']],
  [is.isThrowing, ['dataInput', 'inputSet', 'dataInputAssociation']],
  [(type) => is.isEvent(type) && !is.isThrowing(type), ['dataOutput', 'outputSet', 'dataOutputAssociation']],
];

/** All that the new kind can have too stays: mappings, scripts on entry and exit, and whatever is not known. */
export function retype(file: Bpmn, tag: Tag, type: string): void {
  const lost = PARTICULARS.flatMap(([isOfKind, names]) =>
    isOfKind(tag.name) && !isOfKind(type) ? names : [],
  );
  for (const name of lost) {
    file.setExtension(tag, name, '');
    for (const child of tag.children(name)) child.remove();
  }
  tag.qualifiedName = tag.prefix + type;
  if (type === 'scriptTask') tag.set('scriptFormat', JAVA);
}

/** What is drawn inside the original is copied on its own. */
function copyOf(file: Bpmn, markup: string, id: string): Tag {
  const copy = parseTags(markup).child() as Tag;
  const isMapping = ({ name }: Tag): boolean => is.isDataAssociation(name) || name === 'dataObject';
  for (const part of partsOf(copy)) if (!isMapping(part)) part.remove();
  for (const child of copy.children('incoming', 'outgoing', 'flowNodeRef')) child.remove();
  const ids = new Map<string, string>();
  for (const inner of copy.descendants().filter((each) => each.id !== '' && !NAMED_BY_ID.test(each.name))) {
    const fresh = file.freeId(
      inner.id.includes(copy.id) ? inner.id.replace(copy.id, () => id) : `${id}_${inner.name}`,
    );
    ids.set(inner.id, fresh);
    inner.set('id', fresh);
  }
  for (const inner of copy.descendants()) {
    const fresh = /Refs?$|^(from|to)$/.test(inner.name) ? ids.get(inner.text.trim()) : undefined;
    if (fresh !== undefined) inner.text = fresh;
  }
  return copy.set('id', id).set('default', undefined).set('categoryValueRef', undefined);
}

function makeWorkItem(file: Bpmn, task: Tag, { name, parameters, results }: PaletteItem): void {
  file.setExtension(task, 'taskName', name);
  for (const parameter of parameters) addPort(file, task, 'Input', parameter.name);
  for (const result of results) addPort(file, task, 'Output', result);
}

export function create(file: Bpmn, holder: Tag, { id, type, origin }: Figure): void {
  // A mapping is made anew, since the port that its original has is another node's.
  const isCopy = typeof origin === 'string' && !is.isDataAssociation(type);
  const tag = isCopy ? file.place(holder, copyOf(file, origin, id)) : file.add(holder, type, { id });
  file.parts.set(id, tag);
  if (typeof origin === 'object') makeWorkItem(file, tag, origin);
  if (type === 'scriptTask' && !isCopy) tag.set('scriptFormat', JAVA);
  if (type === 'process') tag.set('isExecutable', 'true');
  const object = file.part(tag.get('dataObjectRef'));
  if (tag.name === 'dataObjectReference' && !object)
    tag.set('dataObjectRef', file.add(holder, 'dataObject', { id: file.freeId('data_1') }).id);
}
