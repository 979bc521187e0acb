/** What listeners hear. These shapes are public, and are recorded in Temporal's histories. */
import type { Json } from '../model/json';
import type { TaskSummary } from './instance-view';
import type { Status } from './state';
import type { TRAIL_TYPE, TrailRecord } from './trail/entries';

interface Heard {
  instance: string;
  process: string;
  /** Grows within an instance, so that an event that is delivered twice can be told. */
  sequence: number;
  at: string;
  /** Who gave the command that led here, if that is known. */
  actor: string | null;
}

export interface NodeDetails {
  node: { id: string; name: string | null };
  /** Tells apart tokens that are in one node. */
  token: number;
}

export interface VariableDetails {
  variable: string;
  /** The node of the sub-process, iteration or token that has the variable. `null` for the process's own. */
  scope: string | null;
  oldValue: Json;
  newValue: Json;
}

export interface Happenings {
  ProcessStarted: { state: Status };
  ProcessCompleted: { state: Status };
  NodeTriggered: NodeDetails;
  NodeLeft: NodeDetails;
  VariableChanged: VariableDetails;
  TaskAdded: { task: TaskSummary };
  TaskAssigned: { task: TaskSummary };
  TaskStarted: { task: TaskSummary };
  TaskStopped: { task: TaskSummary };
  TaskSuspended: { task: TaskSummary };
  TaskResumed: { task: TaskSummary };
  TaskCompleted: { task: TaskSummary };
  TaskExited: { task: TaskSummary };
}

export type Moment = 'before' | 'after';

export type ProcessEventsByType = {
  [K in keyof Happenings as `${Moment}${K}`]: Heard & Happenings[K];
};

export type ProcessEventType = keyof ProcessEventsByType;

export type ProcessEvent = {
  [T in ProcessEventType]: { type: T } & ProcessEventsByType[T];
}[ProcessEventType];

/** What is taken to listeners. */
export type Delivery = ProcessEvent | { type: typeof TRAIL_TYPE; record: TrailRecord };

const HAPPENINGS = {
  ProcessStarted: true,
  ProcessCompleted: true,
  NodeTriggered: true,
  NodeLeft: true,
  VariableChanged: true,
  TaskAdded: true,
  TaskAssigned: true,
  TaskStarted: true,
  TaskStopped: true,
  TaskSuspended: true,
  TaskResumed: true,
  TaskCompleted: true,
  TaskExited: true,
} satisfies Record<keyof Happenings, true>;

export const PROCESS_EVENT_TYPES = Object.keys(HAPPENINGS).flatMap((name) => [
  `before${name}`,
  `after${name}`,
]) as ProcessEventType[];
