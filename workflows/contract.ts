/** The names and shapes that workflows, activities and clients agree on. They are stored in Temporal: only add to them. */
import type { HandlerCall } from '../src/engine/handler-protocol';
import type { TaskSummary } from '../src/engine/instance-view';
import type { Answer, Effect, Input, Mail, Start } from '../src/engine/messages';
import type { Snapshot } from '../src/engine/snapshot';
import type { Definition } from '../src/model/definition';
import type { Settings } from '../src/model/settings';
import type { Stream } from '../src/script/runtime';

export const DEFAULT_TASK_QUEUE = 'tokenway';

/** The query that gives an instance's view. */
export const VIEW_QUERY = 'view';
/** The update that gives the view once the engine has done what it can. A start is sent with it. */
export const SETTLE_UPDATE = 'settle';
/** The signal between a calling process and a called one. */
export const RELATIVE_SIGNAL = 'tokenway.relative';
/** The type of the failure that refuses an update. Its one detail is the refusal's code. */
export const REFUSED = 'Refused';

export const CATALOG_TYPE = 'tokenwayCatalog';
export const DEFINITION_TYPE = 'tokenwayDefinition';
export const RESERVED_ID_PREFIX = 'tokenway/';

export function catalogId(taskQueue: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/catalog`;
}

export function definitionId(taskQueue: string, digest: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/definition/${digest}`;
}

/** The process's name, unless Temporal's SDK would take that for something other than the interpreter. */
export function workflowTypeOf(process: string): string {
  return process in Object.prototype || /^(default$|__|tokenway[A-Z]|process:)/.test(process)
    ? `process:${process}`
    : process;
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
}

export interface LoadedSettings {
  settings: Settings;
  digest: string;
}

/** What lists show of an instance. */
export interface InstanceMemo {
  process: string;
  version: number;
  /** Only after continue-as-new, when the run's own start is no longer the instance's. */
  startedAt?: string;
  key?: string;
  waiting?: string[];
  incidents?: number;
  /** Where they do not fit, the instance has to be asked. */
  tasks?: TaskSummary[] | 'many';
}

export interface Activities {
  invokeHandler(call: HandlerCall): Promise<Answer>;
  sendMail(mail: Mail): Promise<Answer>;
  findProcess(process: string, version?: number): Promise<Deployed>;
  /** `null` if the settings still have the digest. */
  loadSettings(digest?: string): Promise<LoadedSettings | null>;
}

export interface OutputSink {
  print(stream: Stream, lines: string[]): void;
}

export interface CatalogEntry {
  process: string;
  version: number;
  digest: string;
  bindings: Record<string, number>;
  deployedAt: string;
}

export interface Publication {
  process: string;
  digest: string;
  /** The processes that are bound at deployment. */
  callees: string[];
}

export interface StoredDefinition {
  definition: Definition;
  /** The file as it was deployed, gzipped, in base64. */
  source: string;
}
