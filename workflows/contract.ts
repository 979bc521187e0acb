/** The names and shapes that workflows, activities and clients agree on. They are stored in Temporal: only add to them. */
import type { HandlerCall, WorkItemCall } from '../src/engine/handler-protocol';
import type { Answer, Effect, Input, Mail, SentEvent, Snippet, Start } from '../src/engine/messages';
import type { Delivery } from '../src/engine/process-events';
import type { Migration } from '../src/engine/migration/mapping';
import type { Snapshot } from '../src/engine/snapshot';
import type { TrailQuestion } from '../src/engine/trail/store';
import type { Job } from '../src/executor/job';
import type { Definition } from '../src/model/definition';
import type { Starter } from '../src/model/inventory';
import type { Settings } from '../src/model/settings';
import type { Stream } from '../src/script/runtime';
import type { TimerPlan } from '../src/time/timer-plan';
import type { ListedIncident } from './incident-causes';
import type { ListedTask } from './listed-tasks';
import { digest } from './search-index';

export const DEFAULT_TASK_QUEUE = 'tokenway';

/** The query that gives an instance's view. */
export const VIEW_QUERY = 'view';
/** The update that gives the view once the engine has done what it can. A start is sent with it. */
export const SETTLE_UPDATE = 'settle';
/**
 * The type of the failure that refuses it where there is nothing to wait for. Its one detail is the view. A refusal
 * leaves no event in the history, where an answer leaves two and a copy of the view.
 */
export const SETTLED = 'Settled';
/**
 * An update that is always refused in that way. The SDK reads a view by it, and not by the query: where a query comes
 * while a local activity is ending, Temporal's SDK records the result in one workflow task and delivers it in the next,
 * and the history then does not replay.
 */
export const LOOK_UPDATE = 'tokenway.look';
/** Its argument: the part that is wanted, or `null` for the whole. Tasks go by their numbers. */
export type Look = { task: number } | { tasksAfter: number } | { trail: TrailQuestion };
/** The update that gives an instance another definition. It is no signal, since it carries that. */
export const MIGRATE_UPDATE = 'tokenway.migrate';
export type MigrateInput = Migration & Deployed;
/** A dry run, which is always refused: as the command would be, or else as a look is, with a migration's report. */
export const REHEARSE_UPDATE = 'tokenway.rehearse';
/** The signal that instances, and broadcasts, send to an instance. */
export const RELATIVE_SIGNAL = 'tokenway.relative';
/** The update by which a mailbox offers a message. It is refused unless the instance takes that. */
export const OFFER_UPDATE = 'tokenway.offer';
/** The type of the failure that refuses an update. Its one detail is the refusal's code. */
export const REFUSED = 'Refused';

export const CATALOG_TYPE = 'tokenwayCatalog';
export const DEFINITION_TYPE = 'tokenwayDefinition';
export const BROADCAST_TYPE = 'tokenwayBroadcast';
export const MAILBOX_TYPE = 'tokenwayMailbox';
export const TIMER_START_TYPE = 'tokenwayTimerStart';
export const SETTINGS_TYPE = 'tokenwaySettings';
export const JOB_TYPE = 'tokenwayExecutorJob';
export const RESERVED_ID_PREFIX = 'tokenway/';

/** A broadcast answers it once it has been round for the first time. */
export const DELIVERED_UPDATE = 'delivered';
/** A mailbox's signals: here is a message, and this instance has begun to wait for one. */
export const POST_SIGNAL = 'post';
export const EXPECT_SIGNAL = 'expect';
export const MAILBOX_QUERY = 'contents';

/** A job's updates. It answers the query `view` too. */
export const CANCEL_JOB_UPDATE = 'cancel';
export const REQUEUE_JOB_UPDATE = 'requeue';
/** The signal that its work item is gone. */
export const WITHDRAW_JOB_SIGNAL = 'tokenway.withdraw';

/** A patch whose id begins so is a question to the worker: must instances load its settings? */
export const SETTINGS_PATCH = 'settings-';

export interface MailboxView {
  isBusy: boolean;
  kept: { id: string; until: string }[];
}

export function broadcastId(taskQueue: string, event: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/event/${digest(event)}`;
}

export function mailboxId(taskQueue: string, message: string, key: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/mailbox/${digest(JSON.stringify([message, key]))}`;
}

/** Of a process's first, second and further timer start. */
export function scheduleId(taskQueue: string, process: string, index: number): string {
  const readable = process.replace(/[^\w.-]+/g, '-').slice(0, 40);
  return `${RESERVED_ID_PREFIX}${taskQueue}/start/${readable}-${digest(process).slice(0, 8)}/${index + 1}`;
}

export function jobWorkflowId(taskQueue: string, job: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/job/${job}`;
}

export function catalogId(taskQueue: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/catalog`;
}

export function definitionId(taskQueue: string, content: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/definition/${content}`;
}

/** The process's name, unless Temporal's SDK would take that for something other than the interpreter. */
export function workflowTypeOf(process: string): string {
  // Temporal's lists on SQLite find no name that has one of these.
  const name = process.replace(/["\\]|[^\P{Cc}\0]/gu, encodeURIComponent);
  return name in Object.prototype || /^(default$|__|tokenway[A-Z]|process:)/.test(name)
    ? `process:${name}`
    : name;
}

/** One version of a process, ready to run. */
export interface Deployed {
  definition: Definition;
  version: number;
  /** The versions of called processes, as they were bound at deployment. */
  bindings: Record<string, number>;
}

export type ProcessInput = Omit<Deployed, 'version'> & ({ start: Start } | { resume: Resume });

/** What continue-as-new carries over. */
export interface Resume {
  snapshot: Snapshot;
  inbox: Input[];
  outbox: Effect[];
  settings?: LoadedSettings;
  /** What listeners have yet to get. */
  events?: Delivery[];
}

export interface JobInput {
  job: Job;
}

export type CommandCall = Pick<Job, 'id' | 'command' | 'data' | 'key' | 'businessKey' | 'origin' | 'count'>;

export interface LoadedSettings {
  settings: Settings;
  digest: string;
}

/** The run that has handed over to this one, and the number at which its part of the trail ends. */
export interface EarlierRun {
  run: string;
  entries: number;
}

/** What lists show of an instance. */
export interface InstanceMemo {
  process: string;
  version: number;
  /** Only after continue-as-new, when the run's own start is no longer the instance's. */
  startedAt?: string;
  /** Likewise. */
  earlier?: EarlierRun;
  key?: string;
  waiting?: string[];
  incidents?: number;
  /** The oldest, if all have its cause. Otherwise the instance has to be asked. */
  incident?: ListedIncident;
  /** Where they do not fit, their digest, and the instance has to be asked. */
  tasks?: ListedTask[] | string;
  /** A revision. */
  tasksChangedAt?: number;
}

/** An imported instance has started before its workflow. */
export function startMemo({ imported }: Pick<Start, 'imported'>): Pick<InstanceMemo, 'startedAt'> {
  return imported?.startedAt === undefined ? {} : { startedAt: new Date(imported.startedAt).toISOString() };
}

export interface Activities {
  /** `attemptsMade` are those of a local activity. */
  invokeHandler(call: HandlerCall, attemptsMade?: number): Promise<Answer>;
  performWork(item: WorkItemCall, attemptsMade?: number): Promise<Answer>;
  abortWork(item: WorkItemCall, attemptsMade?: number): Promise<Answer>;
  runCommand(call: CommandCall): Promise<Answer>;
  deliverEvents(events: Delivery[], listenerClasses?: string[]): Promise<void>;
  evaluateSnippet(snippet: Snippet): Promise<Answer>;
  /** Gives the ids of the instances that it started. */
  publishEvent(event: SentEvent): Promise<string[]>;
  /** Leaves out those that have been reached, and gives those that it reaches. */
  notifyListeners(event: SentEvent, reached: string[]): Promise<string[]>;
  startInstances(event: SentEvent): Promise<string[]>;
  /** Gives the instance that has taken it. */
  offerMessage(event: SentEvent, expecting: string[]): Promise<string | null>;
  scheduleStarts(entry: CatalogEntry, earlier: number): Promise<void>;
  /** Ends the workflows that held what has been undeployed. */
  discardStored(workflowIds: string[]): Promise<void>;
  startByTimer(start: TimerStart, scheduledFor: string): Promise<string>;
  sendMail(mail: Mail): Promise<Answer>;
  findProcess(process: string, version?: number): Promise<Deployed>;
  /** `null` if the settings still have the digest. */
  loadSettings(digest?: string, listenerClasses?: string[]): Promise<LoadedSettings | null>;
}

export interface TimerStart {
  process: string;
  version: number;
  node: string;
  index: number;
  /** Only where each firing has to schedule the next. */
  plan?: TimerPlan;
}

export interface OutputSink {
  print(stream: Stream, lines: string[]): void;
  fired(rules: string[]): void;
}

/** For a counter or a histogram: its name, its labels, and what is added or observed. */
export type Measure = [
  name:
    | `instances_${'started' | 'ended'}_total`
    | `tasks_${'created' | 'ended'}_total`
    | 'incidents_total'
    | `${'windows' | 'window_runs'}_ended_total`
    | `${'instance' | 'task' | 'window_run'}_duration_seconds`,
  labels: Record<string, string>,
  value: number,
];

export interface MetricSink {
  record(measures: Measure[]): void;
}

export interface CatalogEntry extends Pick<
  Publication,
  'title' | 'starters' | 'ruleGroups' | 'files' | 'pins'
> {
  process: string;
  version: number;
  digest: string;
  bindings: Record<string, number>;
  deployedAt: string;
  /** It takes no new starts. */
  isInactive?: true;
}

export interface Publication {
  process: string;
  digest: string;
  /** The processes that are bound at deployment. */
  callees: string[];
  /** The calls that name a version themselves. */
  pins?: [process: string, version: number][];
  /** A call may name the process by this. */
  title?: string;
  starters?: Starter[];
  /** Of a rule set. */
  ruleGroups?: string[];
  files?: string[];
}

export interface StoredDefinition {
  definition: Definition;
}

/** What a query fails with, where Temporal could not carry its answer. */
export const ANSWER_TOO_LARGE =
  "The answer is larger than Temporal's limit of 2 MiB. Ask for the facts of one type, or use a narrower query.";
