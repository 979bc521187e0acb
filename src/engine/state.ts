/** All that an instance is between two steps. `snapshot.ts` writes it as JSON, so these shapes are a stored format. */
import type { Async, Element, Node, NodeOf, TaskDefinition, TimerDefinition } from '../model/definition';
import type { Variables } from '../model/values';
import type { Fault } from './faults';
import type { Frame } from './frames';
import { REMEMBERED_REFUSALS } from './limits';

/** The shape of the state. */
export const SCHEMA_VERSION = 1;
/** The behaviour that an instance began under, for changes that must not reach running instances. */
export const SEMANTICS_VERSION = 1;

export type Status = 'active' | 'completed' | 'aborted';

export interface InstanceState {
  schema: number;
  semantics: number;
  id: string;
  /** The deployed version of the definition. */
  version: number;
  status: Status;
  /** The business key. */
  key?: string;
  startedAt: number;
  endedAt?: number;
  caller?: Caller;
  root: Token;
  /** The tokens that have not ended, oldest first. */
  tokens: Token[];
  tasks: Task[];
  swimlanes: SwimlaneState[];
  timers: Timer[];
  calls: Call[];
  agenda: Strand[];
  /** The last id that was given to each kind of thing. */
  counters: Record<'token' | 'task' | 'timer' | 'call' | 'strand' | 'request' | 'incident', number>;
  /** The work done since the instance last waited for the outside. It bounds an endless loop. */
  effort: number;
  seed: number;
  /** Grows with each step, so that a reader can tell that nothing has happened. */
  revision: number;
  /** The ids of the latest commands, so that a repeated one acts once. */
  commandIds: string[];
  /** The latest commands that were refused with nobody to tell. */
  refusals: { at: number; command: string; reason: string }[];
}

export interface Token {
  entity: 'token';
  id: number;
  name?: string;
  parent?: Token;
  /** Those that live, or that are on their way into a join. */
  children: Token[];
  /** How many children it has ever had under each name. Ended ones are forgotten, but their names stay taken. */
  childNames: [name: string, count: number][];
  /** Absent while the token is on a flow. */
  node?: Node;
  /** Counts its moves, so that work that was planned for one visit of a node is not done in another. */
  visit: number;
  enteredAt: number;
  ended: boolean;
  /** Parked in a fork until its children have joined. */
  forked: boolean;
  variables: Variables;
}

export interface Assignee {
  actor: string | null;
  pool: string[];
}

export interface SwimlaneState extends Assignee {
  entity: 'swimlane';
  name: string;
}

export interface Task extends Assignee {
  entity: 'task';
  id: number;
  definition: TaskDefinition;
  token: Token;
  node?: Node;
  name: string | null;
  description: string | null;
  previousActor: string | null;
  swimlane?: SwimlaneState;
  priority: number;
  due?: number;
  createdAt: number;
  startedAt?: number;
  endedAt?: number;
  /** A command to complete it was accepted, and is waiting its turn or under way. */
  closing: boolean;
  signalling: boolean;
  blocking: boolean;
  variables: Variables;
}

export interface Timer {
  entity: 'timer';
  id: number;
  definition: TimerDefinition;
  token: Token;
  /** Where its `timer` event is fired. */
  source?: Element;
  task?: Task;
  due: number;
  /** When the due time was set. */
  setAt: number;
  repeat?: string;
  transition?: string;
  firing: boolean;
}

/** A called process, as its caller knows it. */
export interface Call {
  entity: 'call';
  child: string;
  token: Token;
  node: NodeOf<'call'>;
  /** Whether the token is still in the node for this call. */
  awaited: boolean;
  ended: boolean;
  /** Its end has moved the token, or is too late to. */
  returned: boolean;
  /** The child's values of the variables that are copied back, as of its last report. */
  results: Variables;
}

/** The calling process, as the called one knows it. */
export interface Caller {
  instance: string;
  depth: number;
  /** The variables that it copies back. */
  wanted: string[];
  /** Its request that the next report answers. */
  question?: number;
  told: 'nothing' | 'ended' | 'closed';
}

/** The work that one command, timer or job set off: what jBPM would have on a thread's stack. */
export interface Strand {
  id: number;
  /** Pending work, the next last. */
  frames: Frame[];
  started: boolean;
  /** The token that it needs before it can start. */
  token?: Token;
  job?: { mode: Async; after?: number };
  actor?: string;
  transients?: Variables;
  waiting?: { request: number; frame: Frame; summary: string; outside: 'activity' | 'child' };
  /** The frame that failed is the last of `frames`. */
  incident?: Incident;
}

export interface Incident {
  id: number;
  at: number;
  token: Token;
  node?: Node;
  fault: Fault;
}

export function nextId(state: InstanceState, kind: keyof InstanceState['counters']): number {
  return ++state.counters[kind];
}

export function noteRefusal(state: InstanceState, at: number, command: string, reason: string): void {
  state.refusals = [...state.refusals, { at, command, reason: reason.slice(0, 500) }].slice(
    -REMEMBERED_REFUSALS,
  );
}

export function remove<T>(items: T[], item: T): boolean {
  const index = items.indexOf(item);
  if (index >= 0) items.splice(index, 1);
  return index >= 0;
}
