/** The nodes at which tokens begin, wait and end. */
import type { Transfer } from '../../model/data';
import type { Trigger } from '../../model/events';
import type { FlowDetails, FlowNode } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { templateOf } from '../flow/snippets';
import { reportTimer, timerTriggers } from '../flow/timers';
import type { XmlElement } from '../xml/element';
import { given, textIn } from '../xml/queries';
import { mappingsOf } from './mappings';
import { isOff, listed, type Place, type Reading } from './reading';
import { readConstraint } from './snippets';

export const PLAIN_START = { kind: 'origin', triggers: [], interrupts: false } satisfies FlowDetails;

/** Stores the data of an event or a fault in the variable that an attribute names. */
export function storing(element: XmlElement, attribute: string): Transfer[] | undefined {
  const target = given(element, attribute)?.trim();
  return target === undefined ? undefined : [{ target, source: 'event' }];
}

function readFilters(owner: XmlElement, reading: Reading): Trigger[] {
  const filters = listed(owner, 'eventFilters', 'eventFilter');
  if (filters.length === 0)
    reading.diagnostics.error(
      'missing-attribute',
      owner.at,
      `This <${owner.name}> does not say which event it waits for.`,
      'Give it <eventFilters> with an <eventFilter type="eventType" eventType="..."/>.',
    );
  return filters.map((filter) => {
    reading.oneOf(filter, 'type', { eventType: true }, 'eventType');
    const type = reading.required(filter, 'eventType') ?? '';
    // jBPM has only signals, and calls a message by this prefix.
    const kind = type.startsWith('Message-') ? 'message' : 'signal';
    return { kind, name: templateOf(type.replace(/^Message-/, ''), filter.at, reading) };
  });
}

function readCondition(owner: XmlElement, reading: Reading): Trigger[] {
  // In the 4.0 form, a milestone holds its constraint itself.
  const element = owner.child('constraint') ?? (owner.name === 'milestone' ? owner : undefined);
  const condition = element && readConstraint(element, reading);
  if (!textIn(element))
    reading.diagnostics.error(
      'no-conditions',
      owner.at,
      `This <${owner.name}> has no constraint.`,
      'Give it one.',
    );
  return condition ? [{ kind: 'condition', condition }] : [];
}

/** One that a scope listens to is a duration, since a plain cycle would repeat there. */
export function readTimer(element: XmlElement, name: string, reading: Reading, isOfScope = false): Trigger[] {
  const [delay, period] = [given(element, 'delay')?.trim(), given(element, 'period')?.trim()];
  if (delay === undefined) return reportTimer('The timer has no delay.', element.at, reading);
  const text = period === undefined ? delay : `${delay}###${period}`;
  const kind = isOfScope && period === undefined ? 'duration' : 'cycle';
  return timerTriggers(name, kind, text, element.attributeAt('delay'), reading);
}

/** Each trigger has mappings of its own, and so becomes a start event that leads to the start node. */
export function start(element: XmlElement, reading: Reading, place: Place): FlowDetails {
  // Inside a composite they stay unread, and are reported as such.
  const triggers = place.parent === undefined ? listed(element, 'triggers', 'trigger') : [];
  triggers.forEach((trigger, index) => {
    const isEvent = reading.oneOf(trigger, 'type', { event: true, constraint: false });
    if (isEvent === undefined) return trigger.readContent();
    const mappings = mappingsOf(trigger, reading);
    // jBPM gives the event to a lone mapping, whatever that says. Of several, the others are constants.
    const outputs = mappings.map(({ from, to }) =>
      from === 'event' || mappings.length === 1
        ? { target: to, source: 'event' }
        : { target: to, text: [from] },
    );
    const passes = mappings.map(({ from, to }) => ({ from, to }));
    reading.add(
      { ...place, id: `${place.id} (trigger ${index + 1})`, name: undefined, at: trigger.at },
      isEvent
        ? { ...PLAIN_START, triggers: readFilters(trigger, reading), outputs }
        : { ...PLAIN_START, triggers: readCondition(trigger, reading).map((each) => ({ ...each, passes })) },
      place.id,
    );
  });
  return PLAIN_START;
}

/** Inside a composite, it terminates only that. */
export function end(element: XmlElement): FlowDetails {
  return {
    kind: 'throw',
    results: isOff(element, 'terminate') ? [] : [{ kind: 'terminate', endsInstance: false }],
  };
}

export function fault(element: XmlElement, reading: Reading): FlowDetails {
  const source = given(element, 'faultVariable')?.trim();
  return {
    kind: 'throw',
    results: [{ kind: 'error', code: reading.required(element, 'faultName') }],
    inputs: source === undefined ? undefined : [{ target: 'event', source }],
  };
}

export function eventNode(element: XmlElement, reading: Reading): FlowDetails {
  reading.oneOf(element, 'scope', { internal: true, external: false }, 'internal');
  return {
    kind: 'catch',
    triggers: readFilters(element, reading),
    outputs: storing(element, 'variableName'),
  };
}

/** An event node with no way in starts a token each time that its event happens. Only then does its scope matter. */
export function makeListener(element: XmlElement, node: FlowNode): void {
  const isInternal = element.attribute('scope')?.trim() !== 'external';
  Object.assign(node, {
    ...PLAIN_START,
    triggers: triggersOf(node).map((each) => ({ ...each, isInternal })),
  });
}

export function timerNode(element: XmlElement, reading: Reading, { id, name }: Place): FlowDetails {
  return { kind: 'catch', triggers: readTimer(element, name ?? id, reading) };
}

export function milestone(element: XmlElement, reading: Reading): FlowDetails {
  return { kind: 'catch', triggers: readCondition(element, reading), testsOnEntry: true };
}

/** Its conditions are added with its connections. */
export function state(): FlowDetails {
  return {
    kind: 'catch',
    triggers: [{ kind: 'signal', name: ['signal'], isInternal: true }],
    testsOnEntry: true,
    chooses: true,
  };
}
