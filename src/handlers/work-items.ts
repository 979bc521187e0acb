/** The handlers of work items, the services of service tasks, and the executor's commands, as applications write them. */
import type { Acting, HandlerOptions } from './handler';

type Values = Record<string, unknown>;

export interface WorkItem extends Acting {
  /** The id by which the SDK, the gateway and the CLI complete it. */
  readonly id: string;
  readonly name: string;
  readonly parameters: Values;
  /** The same each time that this one item is tried. Pass it to systems that must not act twice. */
  readonly idempotencyKey: string;
  /** From 1. */
  readonly attempt: number;
  /** Aborted when the handler's time is up, the item is aborted, or the worker stops. */
  readonly abortSignal: AbortSignal;
  readonly processInstance: { readonly id: string; readonly key: string | null };
  readonly processDefinition: { readonly name: string; readonly version: number };
  readonly node: { readonly id: string; readonly name: string | null };
  /** Keeps the item open when the handler returns, for something else to complete later. */
  leaveOpen(): void;
  /** Lets the token go on with no results. */
  abort(): void;
  /** Does what the built-in handler of that name would, and gives its results. Its failures keep their retries. */
  callBuiltIn(name: 'Rest' | 'WebService' | 'Email', parameters: Values): Promise<Values>;
}

/** Completes the item by returning, with an object if it has results. */
export type WorkItemFunction = (item: WorkItem) => unknown;

export interface WorkItemObject extends HandlerOptions {
  execute: WorkItemFunction;
  /** Called if the item is aborted, interrupted or cancelled once `execute` has been called for it. */
  abort?: WorkItemFunction;
}

/** An activity or a workflow that another worker runs, in any language. Its one argument is the object of parameters. */
export type ForeignHandler = ({ activity: string } | { workflow: string }) &
  Omit<HandlerOptions, 'short'> & { taskQueue: string };

/** Hands each item to the executor, as `async` does with this `CommandClass`. */
export interface CommandHandler {
  command: string;
}

/** Options alone are for a built-in handler. */
export type WorkItemHandler =
  WorkItemFunction | WorkItemObject | ForeignHandler | CommandHandler | HandlerOptions;

/** By the work item's name, such as `Log` or `Service Task`. */
export type WorkItemHandlers = Readonly<Record<string, WorkItemHandler>>;

/** Gets the task's `Parameter`, and returns its `Result`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the application knows the parameter's type
export type ServiceOperation = (parameter: any, item: WorkItem) => unknown;

/** By interface: an object whose methods are its operations. */
export type ServiceInterfaces = Readonly<Record<string, Readonly<Record<string, ServiceOperation>> | object>>;

/** One attempt at one of the executor's jobs. */
export interface CommandContext {
  readonly job: string;
  readonly command: string;
  /** For a work item's job, its parameters. */
  readonly data: Values;
  readonly businessKey: string | null;
  /** From 1. */
  readonly attempt: number;
  /** The same for each attempt. Pass it to systems that must not act twice. */
  readonly idempotencyKey: string;
  /** Aborted when the command's time is up, the job is cancelled, or the worker stops. */
  readonly abortSignal: AbortSignal;
  /** `null` for a job with no process. */
  readonly processInstance: { readonly id: string } | null;
}

/** An object that it returns is its results, and any other value is `Result`. */
export type CommandFunction = (context: CommandContext) => unknown;

/** How often a command is tried is the job's to say. */
export interface CommandObject extends Pick<HandlerOptions, 'timeoutSeconds' | 'taskQueue'> {
  execute: CommandFunction;
}

/** By `CommandClass`. */
export type ExecutorCommands = Readonly<Record<string, CommandFunction | CommandObject | ForeignHandler>>;
