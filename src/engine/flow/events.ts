/** Signals and messages: who in this instance hears one, and how one is sent to others. */
import type { EventName } from '../../model/events';
import { pack } from '../../model/packing';
import type { Variables } from '../../model/values';
import { FaultError } from '../faults';
import type { Frame, Operations } from '../frames';
import type { HeardEvent, SentEvent } from '../messages';
import { ancestorsOf, requestKey } from '../names';
import { heldEvents } from '../repair/suspension';
import type { Run } from '../run';
import { correlationKeyOf, nextId, type InstanceState } from '../state';
import { compensate } from './compensation';
import { raiseBySignal } from './errors';
import { DATA } from './transfers';

/** jBPM's API has only signals. A message is one whose type begins with `Message-`. */
export function eventOfType(type: string): EventName {
  return type.startsWith('Message-')
    ? { kind: 'message', name: type.slice(8) }
    : { kind: 'signal', name: type };
}

export function typeOfEvent({ kind, name }: { kind: string; name: string }): string {
  return kind === 'message' ? `Message-${name}` : name;
}

/** Only those that were listening at `sentAt` hear it, in the order of the file, and none that the event itself brings into being. */
export function hearing(
  { subscriptions }: InstanceState,
  { kind, name, isThrownToAll }: HeardEvent,
  data: Variables,
  sentAt = Infinity,
): Frame[] {
  return subscriptions
    .filter((each) => each.kind === kind && each.name === name && each.since <= sentAt)
    .filter(({ isInternal }) => !(isInternal && isThrownToAll))
    .sort(({ node: { at: a } }, { node: { at: b } }) => a.line - b.line || a.column - b.column)
    .map((subscription) => ({ op: 'happen', token: subscription.token, subscription, data }));
}

/** Whether it is for this instance, and new to it. */
export function concerns(state: InstanceState, { id, key }: SentEvent): boolean {
  return !state.commandIds.includes(id) && (key === undefined || key === correlationKeyOf(state));
}

export function wouldTake(state: InstanceState, event: SentEvent): boolean {
  // A suspended instance that took a second might have stopped listening by the time that it heard it.
  const isHeld = heldEvents(state).some(({ kind, name }) => kind === event.kind && name === event.name);
  return !isHeld && concerns(state, event) && hearing(state, event, new Map()).length > 0;
}

/** What a signal does that names one of the engine's own events, if it does. */
export function builtIn(run: Run, { kind, name }: EventName, data: Variables): (() => void) | undefined {
  if (kind !== 'signal' || run.state.status !== 'active') return undefined;
  if (name !== 'Compensation') return raiseBySignal(run, name, data);
  const { root } = run.state;
  const given = data.get(DATA);
  const named = typeof given === 'string' ? given.replace(/^implicit:/, '') : undefined;
  if (!root.completed?.length) return undefined;
  return () => void compensate(run, root, named === run.definition.name ? undefined : named, root);
}

export function deliver(run: Run, event: HeardEvent, data: Variables, sentAt?: number): void {
  const frames = hearing(run.state, event, data, sentAt);
  if (frames.length > 0) run.next(frames);
  else builtIn(run, event, data)?.();
}

/** Sends an event to other instances: to all that wait for it, unless it is addressed. */
export function send(
  run: Run,
  { kind, name }: EventName,
  data: Variables,
  address: Pick<SentEvent, 'instance' | 'key'> = {},
): void {
  const { state } = run;
  const id = requestKey(run, nextId(state, 'request'));
  const relatives = [
    ...ancestorsOf(state.id, state.caller?.depth ?? 0),
    ...state.calls.map(({ child }) => child),
  ];
  run.push({
    op: 'broadcast',
    token: state.root,
    event: {
      kind,
      name,
      ...address,
      isThrownToAll: address.instance === undefined && address.key === undefined,
      id,
      data: pack([data]),
      sentAt: kind === 'message' && address.key !== undefined ? undefined : run.now,
      sender: state.id,
      relatives,
    },
  });
}

export const eventOperations: Operations<'hear' | 'broadcast'> = {
  hear: { perform: ({ event, data, sentAt }, run) => deliver(run, event, data, sentAt) },

  broadcast: {
    perform(frame, run) {
      const { event } = frame;
      run.request(frame, `${event.kind} "${event.name}"`, {
        kind: 'publish',
        request: nextId(run.state, 'request'),
        event,
      });
    },
    resume(_, { failure }) {
      if (failure) throw new FaultError(failure);
    },
  },
};
