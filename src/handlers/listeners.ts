import {
  PROCESS_EVENT_TYPES,
  type Delivery,
  type ProcessEvent,
  type ProcessEventsByType,
  type ProcessEventType,
} from '../engine/process-events';
import { TRAIL_TYPE, type TrailRecord } from '../engine/trail/entries';
import { own } from '../model/json';

/** It hears the events that it has a method for. */
export type Listener = {
  [T in ProcessEventType]?: (event: { type: T } & ProcessEventsByType[T]) => unknown;
} & {
  /** Gets events of every type, in order: on Temporal a batch of one instance's, and in a test one at a time. */
  onEvents?: (events: ProcessEvent[]) => unknown;
  /** Gets the entries of one instance's audit trail, in order, some at a time. */
  onTrail?: (records: TrailRecord[]) => unknown;
};

export const LISTENER_METHODS = [...PROCESS_EVENT_TYPES, 'onEvents', 'onTrail'];

/** Those for every instance, and those that a kjar names. */
export function listenersFor(
  {
    listeners = [],
    listenerClasses,
  }: { listeners?: readonly Listener[]; listenerClasses?: Record<string, Listener> },
  classes: readonly string[] = [],
): Listener[] {
  return [...listeners, ...classes.flatMap((name) => own(listenerClasses, name) ?? [])];
}

export function typesWantedBy(listeners: readonly Listener[] = []): Delivery['type'][] | undefined {
  const types: Delivery['type'][] = PROCESS_EVENT_TYPES.filter((type) =>
    listeners.some((each) => each.onEvents ?? each[type]),
  );
  if (listeners.some((each) => each.onTrail)) types.push(TRAIL_TYPE);
  return types.length > 0 ? types : undefined;
}

/** Makes the calls one at a time, as it is gone through, so that its user can wait for each. */
export function* callListeners(listeners: readonly Listener[], batch: Delivery[]): Generator {
  const events = batch.filter((each) => each.type !== TRAIL_TYPE);
  const records = batch.flatMap((each) => (each.type === TRAIL_TYPE ? each.record : []));
  for (const listener of listeners) {
    for (const event of events) {
      const method = listener[event.type] as ((event: ProcessEvent) => unknown) | undefined;
      if (method) yield method.call(listener, event);
    }
    if (listener.onEvents && events.length > 0) yield listener.onEvents(events);
    if (listener.onTrail && records.length > 0) yield listener.onTrail(records);
  }
}
