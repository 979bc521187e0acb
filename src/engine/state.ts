/** All that an instance is between two steps. `snapshot.ts` writes it as JSON, so these shapes are a stored format. */
import type {
  Async,
  Element,
  Node,
  NodeOf,
  Script,
  TaskDefinition,
  TimerDefinition,
} from '../model/definition';
import type { Template } from '../model/data';
import type { FlowNode } from '../model/flow';
import type { JsonObject } from '../model/json';
import type { Variables } from '../model/values';
import type { Session } from '../rules/session';
import type { SavedSession } from '../rules/snapshot';
import type { TimerPlan } from '../time/timer-plan';
import type { Person } from './commands/shapes';
import type { Deadline } from './deadlines';
import type { Fault } from './faults';
import type { Frame } from './frames';
import type { Insertion } from './handler-protocol';
import { REMEMBERED_COMMANDS, REMEMBERED_REFUSALS } from './limits';
import type { Shared } from './rules/sharing';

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
  startedBy?: string;
  endedAt?: number;
  /** Only while an operator has it suspended. */
  suspendedAt?: number;
  caller?: Caller;
  root: Token;
  /** The tokens that have not ended, oldest first. */
  tokens: Token[];
  tasks: Task[];
  swimlanes: SwimlaneState[];
  timers: Timer[];
  calls: Call[];
  subscriptions: Subscription[];
  /** The messages that came before anything waited for them, oldest first. */
  messages: { name: string; data: Variables; until: number; by?: Person }[];
  /** Absent until a script uses one. */
  globals?: Variables;
  /** The working memory. Absent until something uses it, and as it was saved until something does again. */
  memory?: Session | SavedSession;
  /** When a rule's timer is next due. */
  rulesDue?: number;
  /** What the session that it shares with its kjar's other instances has too. */
  consulted?: Shared;
  /** Of such a session: what the instances call its facts. */
  factKeys?: [key: string, fact: number][];
  /** Its rules fire after each change to its facts, and when an event expires. */
  firesAtOnce?: boolean;
  /** A digest of the variables, as rules that match on the instance last saw them. */
  variablesSeen?: number;
  /** No step has worked on it yet. */
  isNew: boolean;
  /** How many events its listeners have been given. */
  announced?: number;
  /** What the latest commands about facts and rules came to, by their ids. */
  outcomes?: [command: string, outcome: JsonObject][];
  /** The error or escalation that aborted it. */
  raised?: Raised;
  /** Something has changed since inclusive joins, conditions and kept messages were last looked at. */
  unreviewed: boolean;
  /** Absent until a module has any. */
  modules?: ModuleState[];
  /** The latest request to a module. Nothing else is done while that is unanswered. */
  moduleRequest?: number;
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

export interface ModuleState {
  name: string;
  /** Of the module that wrote it. */
  version: number;
  /** As text, so that nothing in it can pass for a part of the snapshot. */
  json: string;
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
  /** It waits for other tokens: its children, or those that it is to be joined with. */
  forked: boolean;
  variables: Variables;

  /** The id of the node that it came from. */
  from?: string;
  /** Of the tokens with the same number, the first whose event happens goes on. */
  race?: number;
  /** It is the body of a loop, and its children are the iterations. */
  loop?: LoopState;
  /** What has completed in the scope that it is, and could be undone. */
  completed?: Completed[];
  /** It stands for a scope that is being undone. The last is undone next. */
  undoing?: Completed[];
  /** Its scope takes no more tokens. */
  ending?: 'draining' | 'cancel' | 'done';
  /** It is an event sub-process that will interrupt its scope, because of the error with this code. */
  interruption?: { code?: string };
  /** The data of the signal that started it in an ad-hoc node. */
  parameters?: Variables;
  /** Those of its last work item, for the next. */
  results?: Variables;
  /** How many of the events about its present node listeners have been given. */
  stay?: { node: Node; announced: number };
  /** The id of the node that the trail has it in. */
  entered?: string;
  /** The id of the node that modules' hooks have it in. */
  hookedIn?: string;
}

export interface LoopState {
  count: number;
  begun: number;
  /** `items` and `outputs`. */
  lists: Variables;
}

export interface Completed {
  node: FlowNode;
  variables: Variables;
  /** Otherwise, it is undone by undoing what is inside. */
  hasHandler: boolean;
  inner: Completed[];
}

export interface Subscription {
  entity: 'subscription';
  /** The token that waits in the event, the activity that has it on its boundary, or the scope that it can start something in. */
  token: Token;
  role: 'own' | 'boundary' | 'handler' | 'ad-hoc';
  node: FlowNode;
  kind: 'signal' | 'message' | 'timer' | 'condition';
  /** For a condition, the id of the flow that it stands for, if there is one. */
  name: string;
  isInternal?: boolean;
  /** Where the name has variables in it, it follows them. */
  template?: Template;
  since: number;
  condition?: Script;
  /** The condition held when it was last tested, so it has to become false before it can fire again. */
  held?: boolean;
  isBeingTested?: boolean;
}

export interface Raised {
  kind: 'error' | 'escalation';
  code?: string;
  data: Variables;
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
  isSuspended?: boolean;
  /** Users and groups that may not take it, though its pool has them. */
  excluded?: string[];
  /** Users and groups that may do with it what its owner may. */
  administrators?: string[];
  comments?: { by: string | null; at: number; text: string }[];
  /** Results that have been saved, and that its completion begins with. */
  draft?: Variables;
  /** Only a work item has them. It ends with its token if it is `signalling`. */
  inputs?: Variables;
  insertions?: Insertion[];
  /** Once it has gone to a handler. */
  handling?: {
    /** Its first, which makes its idempotency key. */
    request: number;
    round: number;
    /** The one that has not been answered yet. */
    pending?: number;
    hearsAbort?: boolean;
    hasJob?: boolean;
    /** How the item has closed: by its handler's own answer, or by something else. */
    end?: 'answered' | 'completed' | 'aborted';
  };
}

export interface Timer {
  entity: 'timer';
  id: number;
  definition: Pick<TimerDefinition, 'name' | 'action'>;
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
  /** Only for a timer event. */
  subscription?: Subscription;
  cycle?: TimerPlan;
  /** Only for one of its task's. */
  deadline?: Deadline;
}

/** A called process, as its caller knows it. */
export interface Call {
  entity: 'call';
  child: string;
  token: Token;
  /** Absent where a rule or a script has started it. */
  node?: NodeOf<'call' | 'call-activity'>;
  shared?: Shared;
  /** It runs on when its caller's token ends, or its caller is cancelled. */
  independent?: boolean;
  /** Why it was aborted, if it was. */
  raised?: Raised;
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
  /** The start event that it has named, if not the plain one. */
  origin?: string;
  instance: string;
  depth: number;
  /** The variables that it copies back. */
  wanted: string[] | 'all';
  /** The codes of the errors that it would catch. An empty one stands for any. */
  catches?: string[];
  /** Its request that the next report answers. */
  question?: number;
  told: 'nothing' | 'ended' | 'closed';
  shared?: Shared;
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
  /** Who gave the command that set it off. */
  by?: Person;
  transients?: Variables;
  waiting?: {
    request: number;
    frame: Frame;
    summary: string;
    outside: 'activity' | 'child' | 'snippet' | 'module';
  };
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

export function newStrand(
  id: number,
  frames: readonly Frame[],
  { token, job, by }: Pick<Strand, 'token' | 'job' | 'by'>,
): Strand {
  return {
    id,
    frames: frames.length === 1 ? [frames[0] as Frame] : frames.toReversed(),
    started: false,
    token,
    job,
    by,
    waiting: undefined,
    incident: undefined,
  };
}

export function nextId(state: InstanceState, kind: keyof InstanceState['counters']): number {
  return ++state.counters[kind];
}

export function correlationKeyOf({ key, id }: InstanceState): string {
  return key ?? id;
}

export function rememberCommand(state: InstanceState, id: string): void {
  state.commandIds = [...state.commandIds.slice(1 - REMEMBERED_COMMANDS), id];
}

export function noteRefusal(state: InstanceState, at: number, command: string, reason: string): void {
  state.refusals = [...state.refusals, { at, command, reason: reason.slice(0, 500) }].slice(
    -REMEMBERED_REFUSALS,
  );
}

export function remove<T>(items: T[], item: T): boolean {
  const index = items.indexOf(item);
  if (index === items.length - 1) items.pop();
  else if (index === 0) items.shift();
  else if (index > 0) items.splice(index, 1);
  return index >= 0;
}
