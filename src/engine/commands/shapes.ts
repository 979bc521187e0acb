/** The commands that an instance takes. Each is a Temporal update and a Temporal signal of the same name. */
import type { Json, JsonObject } from '../../model/json';

export interface Command {
  /** A command that is repeated with the same id acts once. */
  id?: string;
  /** Who gives it. Scripts, handlers and the trail learn this. Without it, the command is an administrator's. */
  by?: Person;
}

/** The person on whose behalf a command is given. The instance checks that a task is theirs. */
export interface Person {
  actor: string;
  groups?: string[];
  /** They administer every task. */
  isAdministrator?: boolean;
}

export interface TaskCommand extends Command {
  /** The task's id, its number in the instance, or its name. It can be left out if only one task is open. */
  task?: string | number;
  /** Narrows the choice to the tasks of a node, and takes the oldest. */
  node?: string;
}

export const TASK_ACTIONS = [
  'claim',
  'release',
  'stop',
  'delegate',
  'forward',
  'suspend',
  'resume',
  'skip',
  'fail',
  'comment',
  'save',
] as const;
export type TaskAction = (typeof TASK_ACTIONS)[number];

export interface IncidentCommand extends Command {
  /** The incident's id. Without it, all of them. */
  incident?: number;
}

export interface TokenCommand extends Command {
  /** Where the token is. Both this and `token` can be left out if there is only one. */
  node?: string;
  /** The token's path, such as `/left`. */
  token?: string;
}

export interface TimerCommand extends Command {
  /** The timer's name or id. It can be left out if only one is pending. */
  timer?: string | number;
}

/** A time in ISO 8601, or a duration from now such as `2 business days`. */
export type When = string;

export interface Commands {
  signal: Command & {
    /** It can be left out if only one token waits. */
    node?: string;
    /** The token's path, such as `/left`, where several wait in one node. */
    token?: string;
    transition?: string;
    variables?: JsonObject;
    actor?: string;
  };
  sendEvent: Command & {
    signal?: string;
    message?: string;
    data?: Json;
    /** How long a message is kept if nothing waits for it yet. By default a day. */
    keepSeconds?: number;
  };
  completeTask: TaskCommand & {
    transition?: string;
    results?: JsonObject;
    /** Assigns the task to this actor first, without any check. */
    actor?: string;
  };
  abortTask: TaskCommand;
  startTask: TaskCommand;
  actOnTask: TaskCommand & {
    action: TaskAction;
    /** For `delegate`, a user. For `forward`, a user or a group. */
    to?: string;
    /** For `comment`, and the reason of `fail`. */
    text?: string;
    /** For `fail`: the code that an error event catches. */
    error?: string;
    /** For `save`. */
    results?: JsonObject;
  };
  updateTask: TaskCommand & { actor?: string | null; due?: When | null; priority?: number };
  moveTimer: TimerCommand & { due: When };
  fireTimer: TimerCommand;
  /** With `keepTypes`, what a view does not show of the old values' Java types is carried over. */
  setVariables: Command & { variables: JsonObject; keepTypes?: boolean };
  insertFacts: Command & { facts: Json[]; entryPoint?: string };
  updateFact: Command & { fact: number; fields: JsonObject };
  retractFact: Command & { fact: number };
  setGlobals: Command & { globals: JsonObject };
  fireRules: Command & {
    /** It stops quietly after so many. */
    limit?: number;
    /** The agenda group or ruleflow group that gets the focus first. */
    focus?: string;
    /** The names of the only rules that may fire. The matches of others are dropped. */
    rules?: string[];
  };
  cancel: Command;
  retry: IncidentCommand;
  skip: IncidentCommand & { transition?: string };
  suspend: Command;
  resume: Command;
  moveToken: TokenCommand & { to: string };
  addToken: Command & {
    to: string;
    /** The path of the token that holds its fork or its scope, where there are several. */
    parent?: string;
  };
  cancelToken: TokenCommand;
}

export type CommandName = keyof Commands;
