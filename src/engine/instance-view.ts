/** An instance as its users see it. These shapes are public: the query, the SDK and the gateway all give them. */
import type { JsonObject } from '../model/json';
import type { Person } from './commands/shapes';
import type { FaultCode } from './faults';
import type { Status } from './state';

/** Times are ISO 8601 in UTC. */
export interface InstanceView {
  id: string;
  process: string;
  version: number;
  /** An instance that has incidents or is suspended is still `active`. */
  state: Status;
  /** Only while it is suspended. */
  suspendedAt?: string;
  key: string | null;
  /** The instance that called this one. */
  parent: string | null;
  startedAt: string;
  startedBy: string | null;
  endedAt: string | null;
  /** The node of each token that waits for the outside. */
  waiting: string[];
  tasks: TaskView[];
  /** The due time of each pending timer, earliest first. */
  timers: string[];
  variables: JsonObject;
  incidents: IncidentView[];
  tokens: TokenView[];
  timerDetails: TimerView[];
  /** The signals and messages that it would take now. */
  subscriptions: SubscriptionView[];
  /** The messages that came early, and are being kept. */
  messages: { name: string; until: string }[];
  /** The code of the error or escalation that aborted it. */
  error: string | null;
  /** Those that its scripts have used. */
  globals: JsonObject;
  /** The state of each module, by its name. Absent until one has any. */
  modules?: JsonObject;
  /** The work that is under way. It is empty when the instance is at rest. */
  running: WorkView[];
  /** The called instances that have not closed. */
  children: string[];
  /** The latest commands that came as Temporal signals and were refused. */
  refusals: { at: string; command: string; reason: string }[];
  /** Grows whenever something happens to the instance. */
  revision: number;
  /** It was too large for one answer, and has only the first hundred of its variables, tasks, tokens and incidents. */
  isAbridged?: true;
}

/** The part of a view that costs little, however large the variables are. */
export type InstanceOutline = Omit<InstanceView, 'tasks' | 'variables' | 'globals' | 'modules'>;

/** After WS-HumanTask. One that is `created` is for nobody yet, and one that is `ready` for its pool. */
export type TaskState = (typeof TASK_STATES)[number];
export const TASK_STATES = ['created', 'ready', 'reserved', 'in-progress', 'suspended'] as const;

export interface TaskSummary {
  id: string;
  instance: string;
  process: string;
  node: string | null;
  /** Of a work item, the kind of work, such as `Human Task`. */
  name: string | null;
  /** What to show to people. */
  title: string | null;
  actor: string | null;
  pool: string[];
  /** Users and groups that may not take it, though the pool has them. Absent if there are none. */
  excluded?: string[];
  /** Users and groups that may act on it whoever owns it. Absent if there are none. */
  administrators?: string[];
  state: TaskState;
  /** 1 is the highest. */
  priority: number;
  due: string | null;
  createdAt: string;
  transitions: string[];
}

export interface TaskView extends TaskSummary {
  description: string | null;
  /** Only for a work item whose handler is running. It is in no inbox meanwhile. */
  isBeingHandled?: true;
  swimlane: string | null;
  startedAt: string | null;
  /** The task's own, as its controller copied them. */
  variables: JsonObject;
  /** A work item's parameters. */
  inputs: JsonObject;
  administrators: string[];
  skippable: boolean;
  comments: { by: string | null; at: string; text: string }[];
  /** The results that have been saved so far. */
  draft: JsonObject;
}

export interface SubscriptionView {
  instance: string;
  node: string;
  kind: 'signal' | 'message';
  name: string;
}

export interface TokenView {
  instance: string;
  /** Its path from the root token, which is `/`. */
  name: string;
  node: string | null;
  since: string;
  waiting: boolean;
  transitions: string[];
}

export interface TimerView {
  instance: string;
  id: number;
  name: string | null;
  due: string;
  repeat: string | null;
  transition: string | null;
}

export interface IncidentView {
  instance: string;
  id: number;
  code: FaultCode;
  message: string;
  node: string | null;
  token: string;
  /** `file:line:column` of what failed. */
  place: string | null;
  at: string;
}

export interface WorkView {
  instance: string;
  node: string | null;
  /** A handler or a mail; a called process that has not come to rest yet; or the engine's own work. */
  kind: 'activity' | 'child' | 'engine';
  summary: string;
}

export function isAmong(names: readonly string[] = [], { actor, groups }: Partial<Person>): boolean {
  return names.some((name) => name === actor || groups?.includes(name));
}

/** A task is its actor's. Until it has one, it is for anyone in its pool, by name or by group, who is not excluded. */
export function isFor(
  { actor, pool, excluded }: Pick<TaskSummary, 'actor' | 'pool' | 'excluded'>,
  person: Partial<Person>,
): boolean {
  return actor ? actor === person.actor : isAmong(pool, person) && !isAmong(excluded, person);
}

/** Its owner, its administrators, and those who could take it or could have. */
export function isInvolved(task: TaskView, person: Person | undefined): boolean {
  return (
    person !== undefined &&
    (isFor(task, person) || isFor({ ...task, actor: null }, person) || isAmong(task.administrators, person))
  );
}

/** Adds what called instances wait for to their caller's view. */
export function withChildren(view: InstanceView, children: readonly InstanceView[]): InstanceView {
  const all = [view, ...children];
  const timerDetails = all.flatMap((each) => each.timerDetails).sort((a, b) => a.due.localeCompare(b.due));
  return {
    ...view,
    waiting: all.flatMap((each) => each.waiting),
    tasks: all.flatMap((each) => each.tasks),
    timers: timerDetails.map(({ due }) => due),
    incidents: all.flatMap((each) => each.incidents),
    tokens: all.flatMap((each) => each.tokens),
    timerDetails,
    subscriptions: all.flatMap((each) => each.subscriptions),
    running: all.flatMap((each) => each.running),
    ...(all.some((each) => each.isAbridged) && { isAbridged: true }),
    revision: all.reduce((sum, each) => sum + each.revision, 0),
  };
}
