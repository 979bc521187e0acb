/** An instance in mid-flight, as an export from jBPM describes it. docs/importing.md says where each field comes from. */
import type { InstanceView } from '../../engine/instance-view';
import type { Variables } from '../options';

/** A text has its offset, as in `2026-01-05T09:00:00Z`. */
type Time = Date | string;
/** The old engine's. It only ties tokens, tasks and timers together. */
type Id = string | number;
/** `null` counts as left out, unless a field says otherwise, so that rows of a database can be passed as they are. */
type Optional<T> = { [K in keyof T]?: T[K] | null };

interface Assignee {
  /** `null` for nobody. */
  actor: string;
  pool: string[];
}

interface Progress {
  /** By default, the latest. */
  version: number;
  key: string;
  startedAt: Time;
  startedBy: string;
  /** The deadlines of user tasks that fell before this have had their effect. By default, now. */
  exportedAt: Time;
  /** It waits to be resumed, and so do the processes that it has called. */
  suspended: boolean;
  variables: Variables;
  swimlanes: Record<string, Optional<Assignee>>;
  tokens: ImportedToken[];
  tasks: ImportedTask[];
  timers: ImportedTimer[];
  /** The activities that have completed, in that order, for compensation. */
  completed: string[];
}

export interface ImportedInstance extends Optional<Progress> {
  /** The one that it is to have. The same id again starts nothing. */
  id: Id;
  process: string;
  facts?: unknown[] | null;
  globals?: Variables | null;
}

export type ImportedToken = { node: Id } & Optional<{
  id: Id;
  parent: Id;
  /** When it entered the node. */
  since: Time;
  variables: Variables;
  /** The node's own work has yet to be done, as when an asynchronous node's job has not run. */
  pending: boolean;
  /** The instance that it waits for. */
  called: Optional<Progress & { process: string }>;
  /** In jPDL. */
  name: string;
  ended: boolean;
  /** In a join of BPMN or Drools Flow: the node that it came from. */
  from: Id;
  /** Of an activity that repeats, from 0. */
  iteration: number;
  /** Of such an activity as a whole. */
  loop: Optional<{ items: unknown[]; begun: number; outputs: unknown[] }>;
}>;

export type ImportedTask = Optional<
  Assignee & {
    id: Id;
    node: Id;
    name: string;
    token: Id;
    description: string;
    priority: number;
    /** `null` for none. */
    due: Time;
    createdAt: Time;
    startedAt: Time;
    suspended: boolean;
    /** `false` for one whose token has moved on. */
    signalling: boolean;
    /** A jPDL task's own. */
    variables: Variables;
    /** A work item's. */
    inputs: Variables;
    /** The work item has yet to go to its handler. */
    dispatch: boolean;
    draft: Variables;
    comments: { by?: string | null; at: Time; text: string }[];
  }
>;

/** With a `due` of `null`, it never fires. */
export type ImportedTimer = { due: Time | null } & Optional<{
  name: string;
  node: Id;
  token: Id;
  task: Id;
  /** `null` for one that takes none. */
  transition: string;
  /** Among the timers of the file that fit, from 1. */
  position: number;
  /** Of a cycle with a count: the firings to come. */
  left: number;
}>;

export interface ImportOptions {
  /** Checks everything, and starts nothing. */
  dryRun?: boolean;
  onProgress?: (progress: ImportProgress) => void;
}

export interface ImportProgress {
  phase: 'checking' | 'importing';
  done: number;
  total: number;
}

export interface ImportRemark {
  /** The place in the list that was given, such as `[3, 'tokens', 0, 'node']`. */
  path: (string | number)[];
  message: string;
}

export interface ImportOutcome extends Pick<
  InstanceView,
  'id' | 'process' | 'version' | 'waiting' | 'timers'
> {
  /** `fits` is for a dry run. With `exists`, the instance was left as it is, and the rest tells only of the JSON. */
  outcome: 'imported' | 'fits' | 'exists';
  /** By the ids that the JSON gives tasks, those that they have now. */
  taskIds: Record<string, string>;
}

export interface ImportReport {
  instances: ImportOutcome[];
  /** What fits, and may not be what was meant. */
  warnings: ImportRemark[];
}
