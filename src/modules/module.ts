/** What a module is: jBPM's ProcessArchiveParser, ModuleDefinition and ModuleInstance in one object. */
import type { TaskSummary } from '../engine/instance-view';
import type { Acting, ExecutionContext, VariableScope } from '../handlers/handler';
import type { Position } from '../model/diagnostics';
import type { ModuleElement } from '../model/modules';

/** `Data` is what it keeps of a process, and `State` what it keeps of an instance. Both are stored as variables are. */
export interface Module<Data = unknown, State = unknown> {
  /** Definitions and instances know it by this, so it can never change. Letters, digits, `-` and `_`. */
  name: string;
  /** Raise it when the shape of `Data` or `State` changes. By default 1. */
  version?: number;
  /** Of its XML elements and attributes. By default `urn:tokenway:module:` and its name. */
  namespace?: string;
  /** Elements with no prefix that are its too, for files that were written for an extended jBPM. */
  unprefixed?: string[];
  /** The names of the files that it reads: beside the process, or at the top of its archive. */
  files?: string[];
  /** How long one call may take: by default 5, and at most 30. */
  timeoutSeconds?: number;

  /** Called for each process that is checked or deployed. With `undefined`, that does not use the module. */
  read?(source: ModuleSource): Data | undefined;
  /** Which nodes, with their tasks, its hooks hear of. By default all. It is asked when the process is read. */
  watches?(node: string, data: Data): boolean;
  initialState?(data: Data): State;
  /** Its kinds of node, by the name of the element. Each may return the transition to leave by. */
  nodes?: Record<string, (context: NodeContext<Data, State> & { element: ModuleElement }) => unknown>;
  on?: ModuleHooks<Data, State>;
  /** Brings up to date what an earlier `version` has left in instances that are still running. */
  upgrade?: {
    data?(old: unknown, version: number): Data;
    state?(old: unknown, version: number): State;
  };
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each module in a list has types of its own
export type AnyModule = Module<any, any>;

export interface ModuleHooks<Data, State> {
  processStarted?(context: ModuleContext<Data, State>): unknown;
  /** Before the node does anything. */
  nodeEntered?(context: NodeContext<Data, State>): unknown;
  /** However the token leaves: also if it is interrupted, or the instance is cancelled. */
  nodeLeft?(context: NodeContext<Data, State>): unknown;
  taskCreated?(context: ModuleContext<Data, State> & { task: TaskSummary }): unknown;
  taskCompleted?(context: ModuleContext<Data, State> & { task: TaskSummary }): unknown;
  processEnded?(context: ModuleContext<Data, State> & { outcome: 'completed' | 'aborted' }): unknown;
}

/** One process, as a module's `read` gets it. */
export interface ModuleSource {
  process: string;
  nodes: { id: string; name: string | null }[];
  /** Its outermost elements, but for its nodes. `node` is the id of the node that one is in. */
  elements: (ModuleElement & { node: string | null })[];
  /** Its attributes, on elements that are not its own. */
  attributes: (Position & { name: string; value: string; node: string | null })[];
  /** The elements of its nodes, so that it can check them. */
  ownNodes: (ModuleElement & { node: string })[];
  /** Those of its `files` that are there. */
  files: Partial<Record<string, Buffer>>;
  /** One of them as text, whatever it was saved in. */
  text(name: string): string | undefined;
  /** Keeps the file from being deployed. `at` is an element or an attribute, and by default the process. */
  error(message: string, at?: Position, hint?: string): void;
  warning(message: string, at?: Position, hint?: string): void;
}

/** What it changes counts only if it returns. It may run more than once for one call: see `idempotencyKey`. */
export interface ModuleContext<Data, State>
  extends
    Omit<VariableScope, 'setVariableLocally'>,
    Acting,
    Pick<ExecutionContext, 'now' | 'idempotencyKey' | 'abortSignal' | 'processDefinition'> {
  readonly data: Data;
  /** To be changed in place, or replaced. */
  state: State;
  readonly processInstance: { readonly id: string; readonly key: string | null };
}

export interface NodeContext<Data, State> extends ModuleContext<Data, State> {
  readonly node: { readonly id: string; readonly name: string | null };
  /** Tells apart tokens that are in one node. */
  readonly token: number;
}
