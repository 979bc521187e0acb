/** What a handler is, and what it is given. The names follow jBPM's, so that a Java class ports line by line. */
import type { JavaException } from '../engine/faults';
import type { HandlerRole } from '../engine/handler-protocol';
import type { JsonObject } from '../model/json';

/**
 * Stands in for a Java class. A decision returns the name of a transition. An assignment returns an
 * actor or a pool, or sets `context.assignable`. It may run more than once for one call: see `idempotencyKey`.
 */
export type HandlerFunction = (context: ExecutionContext) => unknown;

export interface HandlerOptions {
  /** How often it is called before what it throws counts. By default once, as in jBPM. */
  attempts?: number;
  /** The wait before the second attempt. Each further one doubles it. By default 1. */
  retryDelaySeconds?: number;
  /** How long one call may take. By default 300, or 5 if it is `short`. */
  timeoutSeconds?: number;
  /** It runs only on the workers that serve this Temporal task queue. */
  taskQueue?: string;
  /** Its first attempt is a local activity, which is faster. The instance does nothing else meanwhile. */
  short?: boolean;
}

/** For a class with settings, or with several of jBPM's interfaces. */
export interface HandlerObject extends HandlerOptions {
  /** An action, and any other role that has no method of its own here. */
  execute?: HandlerFunction;
  decide?: HandlerFunction;
  assign?: HandlerFunction;
  initializeTaskVariables?: HandlerFunction;
  submitTaskVariables?: HandlerFunction;
}

export type Handler = HandlerFunction | HandlerObject;

/** By the full name of the Java class. */
export type Handlers = Readonly<Record<string, Handler>>;

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows a variable's type */
export interface VariableScope {
  /** `null` if it is not set. A change made inside the value is kept. */
  getVariable: <T = unknown>(name: string) => T;
  hasVariable: (name: string) => boolean;
  getVariables: () => Record<string, unknown>;
  /** Changes the nearest scope that has the name, or else the process. */
  setVariable: (name: string, value: unknown) => void;
  /** Sets it in this scope itself. */
  setVariableLocally: (name: string, value: unknown) => void;
}

interface Evaluator {
  /** Evaluates text with `#{ }` in it, against the variables and swimlanes. */
  evaluate: <T = unknown>(expression: string) => T;
}

export interface ContextInstance extends VariableScope {
  deleteVariable: (name: string) => void;
  /** A transient variable lasts until the command, timer or job that is running has come to rest. */
  getTransientVariable: <T = unknown>(name: string) => T;
  setTransientVariable: (name: string, value: unknown) => void;
}
/* eslint-enable @typescript-eslint/no-unnecessary-type-parameters */

export interface Acting {
  /** Who gave the command that led here. `null` if that is not known, and for what a timer or a job set off. */
  readonly actorId: string | null;
  /** Whether that person has a permission: one of Tokenway's, for this process, or one of your own such as `claims.waive`. */
  hasPermission: (permission: string) => Promise<boolean>;
  /** Rejects with a `java.lang.SecurityException` unless they have it. */
  checkPermission: (permission: string) => Promise<void>;
}

export interface Assignable {
  actorId: string | null;
  pooledActors: readonly string[];
}

export interface TaskInstance extends Assignable, VariableScope {
  /** `null` for one that this handler has created. */
  readonly id: string | null;
  name: string | null;
  description: string | null;
  readonly previousActorId: string | null;
  priority: number;
  dueDate: Date | null;
  end(transition?: string): void;
}

export interface Timer {
  readonly name: string | null;
  dueDate: Date;
  cancel(): void;
}

export interface Branch {
  /** By default, the transition's. */
  name?: string;
  transition?: string;
  /** Variables that only this branch's token has. */
  variables?: Record<string, unknown>;
}

/** Its variables are those of the task, if there is one, and otherwise the token's. */
export interface ExecutionContext extends VariableScope, Evaluator, Acting {
  readonly className: string;
  readonly role: HandlerRole;
  /** The child elements in the XML, by name: what the config-types `field` and `bean` set in Java. */
  readonly config: JsonObject;
  /** The content in the XML as text: what `constructor` and `configuration-property` pass in Java. */
  readonly configuration: string;
  readonly configType: 'field' | 'bean' | 'constructor' | 'configuration-property';
  /** The same each time that this one call is tried. Pass it to systems that must not act twice. */
  readonly idempotencyKey: string;
  /** Aborted when the handler's time is up, the instance is cancelled, or the worker stops. */
  readonly abortSignal: AbortSignal;
  /** The instance's time, which a test can move. */
  readonly now: Date;

  readonly processDefinition: { readonly name: string; readonly version: number };
  readonly processInstance: { readonly id: string; key: string | null; end(): void };
  readonly token: {
    readonly name: string | null;
    readonly fullName: string;
    signal(transition?: string): void;
    end(): void;
  };
  /** `null` while the token is on a transition. */
  readonly node: {
    readonly name: string | null;
    readonly fullName: string;
    readonly transitions: readonly string[];
  } | null;
  readonly actionName: string | null;
  readonly event: string | null;
  readonly transition: string | null;
  /** What an exception handler's action is dealing with. */
  readonly exception: JavaException | null;
  /** The variables as the token sees them, past any task. */
  readonly contextInstance: ContextInstance;

  readonly taskInstance: TaskInstance | null;
  /** All open tasks of the instance. */
  readonly taskInstances: readonly TaskInstance[];
  /** The task or swimlane that an assignment handler assigns. */
  readonly assignable: Assignable;
  readonly timer: Timer | null;
  readonly businessCalendar: { add(date: Date, duration: string): Date };

  /** Whether the handler is a node's own action. The token then waits unless the handler moves it. */
  readonly isNodeAction: boolean;
  leaveNode(transition?: string): void;
  /** Leaves the node with one child token for each branch. A join brings them together again. */
  fork(branches: readonly Branch[]): void;
  /** Fires an event of any type on the token's node. It climbs to the process as others do. */
  fireEvent(type: string): void;
  createTaskInstance(taskName: string): TaskInstance;
  getSwimlaneInstance(name: string): Assignable;
  /** The token's pending timers of that name. */
  findTimersByName(name: string): Timer[];
}
