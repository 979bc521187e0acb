/** Node timers and exception handlers. Each is an event, followed by a script that runs on a token of its own. */
import type { FlowDetails, FlowNode } from '../../model/flow';
import type { XmlElement } from '../xml/element';
import { PLAIN_START, readTimer, storing } from './events';
import { listed, passOver, type Place, type Reading } from './reading';
import { readAction } from './snippets';

/** Gives the event's id. */
function react(element: XmlElement, place: Omit<Place, 'at'>, event: FlowDetails, reading: Reading): string {
  const { at } = element;
  const script = readAction(element.child('action'), reading);
  const action = reading.add({ ...place, at, id: `${place.id} (action)` }, { kind: 'script', script });
  return reading.add({ ...place, at, name: undefined }, event, action.id).id;
}

export function addTimers(element: XmlElement, node: FlowNode, reading: Reading): void {
  // A composite's timers run inside it, where they see its variables.
  const scope = node.kind === 'sub-process' && element.name === 'composite' ? node.scope : undefined;
  listed(element, 'timers', 'timer').forEach((timer, index) => {
    passOver(timer, 'id');
    const id = `${node.id} (timer ${index + 1})`;
    const triggers = readTimer(timer, node.name ?? node.id, reading, scope !== undefined);
    const place = { id, name: node.name, parent: scope ? node.id : node.parent };
    (scope?.handlers ?? (node.boundaries ??= [])).push(
      react(timer, place, { ...PLAIN_START, triggers }, reading),
    );
  });
}

/** Gives the ids of their events. Of two for one fault, jBPM keeps the last. */
export function addExceptionHandlers(
  owners: readonly XmlElement[],
  parent: string | undefined,
  reading: Reading,
): string[] {
  return owners
    .flatMap((owner) => listed(owner, 'exceptionHandlers', 'exceptionHandler'))
    .map((handler, index) => {
      reading.oneOf(handler, 'type', { action: true }, 'action');
      const event: FlowDetails = {
        ...PLAIN_START,
        triggers: [{ kind: 'error', codes: [reading.required(handler, 'faultName') ?? ''] }],
        outputs: storing(handler, 'faultVariable'),
        endsOnlyThrower: true,
      };
      return react(handler, { id: `${parent ?? 'process'} (handler ${index + 1})`, parent }, event, reading);
    })
    .reverse();
}
