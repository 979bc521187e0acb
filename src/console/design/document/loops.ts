/** Multi-instance activities, as jBPM writes them: each collection is mapped to a port, which the loop names. */
import type { Bpmn } from './bpmn';
import type { Loop } from './figure';
import { addPort, mappingsOf, removeMapping, setMapping, type Direction, type Mapping } from './mappings';
import type { Tag } from './tag';
import { variableAt } from './variables';

const EACH = 'multiInstanceLoopCharacteristics';
const STANDARD = 'standardLoopCharacteristics';
const PORTS = { Input: 'IN_COLLECTION', Output: 'OUT_COLLECTION' };

export function loopIn(activity: Tag): Tag | undefined {
  return activity.child(EACH, STANDARD);
}

export function setLoop(file: Bpmn, activity: Tag, loop: Loop | undefined): void {
  const name = loop && (loop === 'standard' ? STANDARD : EACH);
  if (loopIn(activity)?.name !== name) {
    for (const direction of ['Input', 'Output'] as const) setCollection(file, activity, direction, '');
    loopIn(activity)?.remove();
  }
  if (name) file.need(activity, name).set('isSequential', loop === 'sequential' ? 'true' : undefined);
}

function referenceIn(activity: Tag, direction: Direction): Tag | undefined {
  return loopIn(activity)?.child(`loopData${direction}Ref`);
}

export function collectionMapping(file: Bpmn, activity: Tag, direction: Direction): Mapping | undefined {
  const id = referenceIn(activity, direction)?.text.trim();
  return mappingsOf(file, activity, direction).find(({ port }) => port && port.id === id);
}

export function collectionOf(file: Bpmn, activity: Tag, direction: Direction): string {
  const mapping = collectionMapping(file, activity, direction);
  if (mapping) return mapping.value || mapping.name;
  return variableAt(file, activity, referenceIn(activity, direction)?.text.trim() ?? '');
}

export function setCollection(file: Bpmn, activity: Tag, direction: Direction, variable: string): void {
  const [loop, old] = [loopIn(activity), collectionMapping(file, activity, direction)];
  if (loop && variable !== '') {
    const mapping = old ?? addPort(file, activity, direction, PORTS[direction]);
    setMapping(file, activity, mapping, 'variable', variable);
    file.need(loop, `loopData${direction}Ref`).text = mapping.port?.id ?? '';
    return;
  }
  if (old) removeMapping(file, activity, old);
  referenceIn(activity, direction)?.remove();
}

export function itemOf(activity: Tag, direction: Direction): string {
  return loopIn(activity)?.child(`${direction.toLowerCase()}DataItem`)?.id ?? '';
}

/** jBPM knows an item by its id, and other engines by its name. */
export function setItem(file: Bpmn, activity: Tag, direction: Direction, name: string): void {
  const [loop, tag] = [loopIn(activity), `${direction.toLowerCase()}DataItem`];
  if (loop && name !== '') file.need(loop, tag).set('id', name).set('name', name);
  else loop?.child(tag)?.remove();
}
