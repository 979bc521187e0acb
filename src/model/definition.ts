/**
 * The graph that every dialect compiles to. It is plain JSON, because it is stored in deployments
 * and in the input of each instance: change it only by adding to it, or with a new `format`.
 */
import type { Declaration, RecordType } from './data';
import type { Position } from './diagnostics';
import type { FlowDetails, Scope } from './flow';
import type { JsonObject } from './json';
import type { KjarSettings } from './kjar';
import type { ModuleNode, ModuleUse } from './modules';
import type { RuleFile } from './rule-set';

export const DEFINITION_FORMAT = 1;

export interface Definition extends Element {
  format: number;
  name: string;
  /** The name for people, where `name` is an id. */
  title?: string;
  /** The base name of the file, for the messages of incidents. */
  file: string;
  /** The id of the node where an instance begins. */
  start?: string;
  /** Every node in the order of the file, nested ones too. */
  nodes: Node[];
  swimlanes: Swimlane[];
  /** Tasks of no node, which scripts and handlers create by name. */
  tasks: TaskDefinition[];
  /** Actions that others refer to by name. */
  actions: Action[];
  /** Whether it has a script, an expression, a due date or a mail: anything that can read the installation's settings. */
  readsSettings: boolean;
  /** Only where tokens flow by BPMN's rules. */
  scope?: Scope;
  globals?: Declaration[];
  types?: RecordType[];
  /** Of a rule set. A process gets those of its rule sets when an instance starts. */
  rules?: RuleFile[];
  /** The names of the rule sets that were deployed with the process. */
  ruleSets?: string[];
  /** The variables that a start has to give. */
  needs?: string[];
  /** The groups that a rule set's rules are in. */
  ruleGroups?: string[];
  /** A rule matches on the instance or its work items. */
  rulesWatch?: boolean;
  /** Only of a process that was deployed in a kjar. */
  kjar?: KjarSettings;
  modules?: ModuleUse[];
}

/** What events are fired on: the process, a node, a flow or a task. */
export interface Element {
  at: Position;
  name?: string;
  description?: string;
  /** The id of the node that events and exceptions climb to. Without one, they climb to the process. */
  parent?: string;
  listeners?: Listener[];
  exceptionHandlers?: ExceptionHandler[];
}

export interface Listener {
  event: string;
  action: Action;
}

export interface ExceptionHandler {
  /** Without a class, it handles every exception. */
  exceptionClass?: string;
  actions: Action[];
}

export interface Flow extends Element {
  id?: string;
  /** Absent where the file names a node that does not exist. Taking the flow is then an incident. */
  to?: string;
  /** Read by a decision, to choose. */
  condition?: Script;
  /** Must hold when the flow is taken. */
  guard?: Script;
  /** Taken only if no other is. */
  isDefault?: boolean;
}

/** Runs after the present work has come to rest. An `exclusive` job never overlaps another of its instance. */
export type Async = 'concurrent' | 'exclusive';

/** With a `module`, that does the node's work, and the kind says only which life cycle it has. */
export type Node = Element & {
  id: string;
  outgoing: Flow[];
  async?: Async;
  module?: ModuleNode;
} & NodeDetails;

export type NodeDetails =
  | { kind: 'start'; task?: TaskDefinition }
  | { kind: 'end'; endsInstance: boolean }
  | { kind: 'state' }
  /** Runs its action, and then either leaves or waits for the action or a signal to move the token. */
  | { kind: 'action'; action?: Action; leaves: boolean }
  | { kind: 'merge' }
  | { kind: 'decision'; expression?: Script; handler?: Delegate }
  | { kind: 'fork'; selector?: MappedScript }
  | { kind: 'join' }
  | { kind: 'tasks'; tasks: TaskDefinition[]; signal: SignalMode; createsTasks: boolean; endsTasks: boolean }
  /** Holds other nodes, which name it as their `parent`. */
  | { kind: 'group' }
  | { kind: 'call'; callee?: Callee; mappings: Mapping[] }
  | { kind: 'milestone' }
  | { kind: 'interleave-start' }
  | { kind: 'interleave-end' }
  | FlowDetails;

export type NodeKind = Node['kind'];
export type NodeOf<K extends NodeKind> = Extract<Node, { kind: K }>;

export const SIGNAL_MODES = ['last', 'last-wait', 'first', 'first-wait', 'never', 'unsynchronized'] as const;
export type SignalMode = (typeof SIGNAL_MODES)[number];

export type Callee =
  /** Bound at deployment, to the given version or else the latest. */
  { binding: 'early'; name: string; version?: number } | { binding: 'late'; name: Script };

/** The languages that the engine does not interpret itself. */
export const FOREIGN_LANGUAGES = ['javascript', 'feel', 'xpath'] as const;
export type ForeignLanguage = (typeof FOREIGN_LANGUAGES)[number];

export interface Script {
  /** `el` is text with `#{...}` in it. `drl` is the condition of a rule. */
  language: 'el' | 'beanshell' | 'java' | 'mvel' | 'drl' | ForeignLanguage;
  source: string;
  /** MVEL that jBPM evaluates without knowing the types of the variables. */
  untyped?: boolean;
  at: Position;
}

export interface MappedScript {
  script: Script;
  mappings: Mapping[];
}

/** Ties a process variable to the name that it has inside a script, a task or a called process. */
export interface Mapping {
  variable: string;
  inner: string;
  read: boolean;
  write: boolean;
  required: boolean;
}

/** A Java class that the file names, which a handler stands in for. */
export interface Delegate {
  className: string;
  configType: 'field' | 'bean' | 'constructor' | 'configuration-property';
  /** The child elements, read as fields. */
  fields: JsonObject;
  /** The content as XML text, which is what Java gets for the last two types. */
  configuration: string;
  /** Without a handler, nothing happens. */
  optional?: boolean;
  at: Position;
}

export type Action = {
  at: Position;
  name?: string;
  async?: Async;
  /** Ignores events that climbed up from an inner element. */
  ownEventsOnly?: boolean;
} & ActionDetails;

export type ActionDetails =
  /** `bean` is called instead if the name that the expression begins with is no variable. */
  | ({ kind: 'script'; bean?: Delegate } & MappedScript)
  | { kind: 'handler'; handler: Delegate }
  | { kind: 'reference'; target: string }
  /** An `optional` mail is not sent when its recipient is null; for any other, that is a fault. */
  | { kind: 'mail'; template?: string; fields: MailFields; optional?: boolean }
  | { kind: 'create-timer'; timer: TimerDefinition }
  | { kind: 'cancel-timer'; timerName?: string }
  | { kind: 'reach-milestone'; milestone: string }
  | { kind: 'nothing' };

export type ActionOf<K extends Action['kind']> = Extract<Action, { kind: K }>;

export const MAIL_FIELDS = ['to', 'actors', 'cc', 'ccActors', 'bcc', 'bccActors', 'subject', 'text'] as const;
export type MailFields = Partial<Record<(typeof MAIL_FIELDS)[number], Script>>;

/** A time: the value of `base`, or else now, plus the `offset`. */
export interface DueDate {
  base?: Script;
  /** A duration such as `2 business days`. */
  offset?: string;
}

export interface TimerDefinition {
  name?: string;
  due: DueDate;
  /** A duration, counted from each due time. */
  repeat?: string;
  action?: Action;
  transition?: string;
}

export interface Assignment {
  actor?: Script;
  pool?: Script;
  handler?: Delegate;
}

export interface Swimlane {
  name: string;
  assignment?: Assignment;
}

export interface TaskDefinition extends Element {
  /** The description as an expression, read when the task is created. */
  details?: Script;
  condition?: Script;
  due?: DueDate;
  priority: number;
  blocking: boolean;
  signalling: boolean;
  swimlane?: string;
  assignment?: Assignment;
  controller?: { handler?: Delegate; mappings: Mapping[] };
}
