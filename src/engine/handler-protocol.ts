/** A handler runs outside the engine: it gets a picture of the instance, and hands back the changes that it made. */
import type { Delegate } from '../model/definition';
import type { WebService } from '../model/flow';
import type { Json, JsonObject } from '../model/json';
import type { Hook, ModuleElement, ModuleUse } from '../model/modules';
import type { Person } from './commands/shapes';
import type { JavaException } from './faults';
import type { TaskSummary } from './instance-view';
import type { Assignee, ModuleState, Status } from './state';

export type HandlerRole = 'action' | 'decision' | 'assignment' | 'initialize-task' | 'submit-task';

export interface HandlerCall {
  handler: Omit<Delegate, 'at'>;
  role: HandlerRole;
  /** The same for each try. */
  key: string;
  now: number;
  by?: Person;
  instance: { id: string; key?: string; process: string; version: number };
  token: { name?: string; fullName: string };
  node?: { id: string; name?: string; transitions: string[]; hasDefault: boolean };
  isNodeAction: boolean;
  actionName?: string;
  event?: string;
  transition?: string;
  exception?: JavaException;
  /** Those that the token sees. */
  variables: JsonObject;
  transients: JsonObject;
  /** The open tasks, and the one of the context. */
  tasks: TaskPicture[];
  task?: number;
  /** The names that a task can be created by. */
  taskNames: string[];
  timers: TimerPicture[];
  timer?: number;
  swimlanes: (Assignee & { name: string })[];
  /** It is for a module, and not for a class. */
  module?: ModuleCall;
}

export interface ModuleCall extends Pick<ModuleUse, 'name' | 'version' | 'data'> {
  /** Without one, it is for the node whose `element` this is. */
  hook?: Hook;
  about: {
    node?: { id: string; name: string | null };
    token?: number;
    element?: ModuleElement;
    task?: TaskSummary;
    outcome?: Status;
  };
  state?: ModuleState;
}

/** Where in the text of a parameter the value of a `#{ }` stands. A handler can keep that from being taken for syntax. */
export type Insertion = [parameter: string, start: number, end: number];

export interface WorkItemCall {
  name: string;
  /** The class that its kjar names for it. */
  className?: string;
  /** The id by which commands know it. */
  id: string;
  /** The same for each try. */
  key: string;
  /** Counts the times that it has been handed out, as by an operator's retry. */
  round: number;
  parameters: JsonObject;
  insertions?: Insertion[];
  /** The results that the node maps to variables. */
  wanted?: string[];
  /** No token waits for it. */
  isDetached?: boolean;
  by?: Person;
  webService?: WebService;
  instance: HandlerCall['instance'];
  node: { id: string; name?: string };
}

export interface TaskPicture extends Assignee {
  id: number;
  name: string | null;
  description: string | null;
  previousActor: string | null;
  priority: number;
  due?: number;
  variables: JsonObject;
}

export interface TimerPicture {
  id: number;
  name?: string;
  due: number;
  ofToken: boolean;
}

export interface TaskChanges {
  name?: string | null;
  description?: string | null;
  actor?: string | null;
  pool?: string[];
  priority?: number;
  due?: number | null;
}

/** A task that the handler created itself goes by a negative id. */
export type Change =
  /** `inPlace` is a change inside the value, not a new one. */
  | {
      kind: 'set';
      name: string;
      value: Json;
      scope: 'nearest' | 'local' | 'transient';
      task?: number;
      inPlace?: boolean;
    }
  | { kind: 'delete'; name: string }
  | { kind: 'key'; key: string }
  | { kind: 'fire'; event: string }
  | { kind: 'assign'; changes: Pick<TaskChanges, 'actor' | 'pool'>; swimlane?: string }
  | { kind: 'create-task'; task: number; name: string }
  | { kind: 'update-task'; task: number; changes: TaskChanges }
  | { kind: 'end-task'; task: number; transition?: string }
  | { kind: 'move-timer'; timer: number; due: number }
  | { kind: 'cancel-timer'; timer: number }
  | { kind: 'leave' | 'signal'; transition?: string }
  | { kind: 'fork'; branches: { name?: string; transition?: string; variables: JsonObject }[] }
  | { kind: 'end-token' | 'end-instance' };

export const MOVING: ReadonlySet<Change['kind']> = new Set(['leave', 'signal', 'fork', 'end-token']);

export interface HandlerOutcome {
  changes: Change[];
  /** The transition that a decision chose. */
  returned?: string;
  /** Only if it has changed. */
  moduleState?: ModuleState;
}
