import {
  PROCESS_EVENT_TYPES,
  type ProcessEvent,
  type ProcessEventsByType,
  type ProcessEventType,
} from '../engine/process-events';

/** It hears the events that it has a method for. */
export type Listener = {
  [T in ProcessEventType]?: (event: { type: T } & ProcessEventsByType[T]) => unknown;
} & {
  /** Gets events of every type, in order: on Temporal a batch of one instance's, and in a test one at a time. */
  onEvents?: (events: ProcessEvent[]) => unknown;
};

export const LISTENER_METHODS = [...PROCESS_EVENT_TYPES, 'onEvents'];

export function typesWantedBy(listeners: readonly Listener[] = []): ProcessEventType[] | undefined {
  const types = PROCESS_EVENT_TYPES.filter((type) => listeners.some((each) => each.onEvents ?? each[type]));
  return types.length > 0 ? types : undefined;
}

/** Makes the calls one at a time, as it is gone through, so that its user can wait for each. */
export function* callListeners(listeners: readonly Listener[], events: ProcessEvent[]): Generator {
  for (const listener of listeners) {
    for (const event of events) {
      const method = listener[event.type] as ((event: ProcessEvent) => unknown) | undefined;
      if (method) yield method.call(listener, event);
    }
    if (listener.onEvents) yield listener.onEvents(events);
  }
}
