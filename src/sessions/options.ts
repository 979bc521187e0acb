import { checkOptions, TokenwayError } from '../client/errors';
import type { ConflictResolution } from '../rules/agenda/agenda';
import type { LogEntry } from './log';

/** Names a fact in its session. */
export type FactHandle = number;

/** A type, which takes its subtypes too, or a test. */
export type FactFilter = string | ((fact: unknown) => boolean);

export interface SessionOptions {
  /** Values are copied in. An object that has methods is not: rules call those. */
  globals?: Record<string, unknown>;
  /** Among matches of one salience: by the rule's place in the files (the default), newest facts first, or oldest first. */
  conflictResolution?: ConflictResolution;
  /** Firing more rules than this in one call is an error. By default a million. */
  maxFirings?: number;
  /** Given a time, the session has a clock of its own, which only `advance` moves. A restore never sets it back. */
  clock?: Date | string;
  /** `true` keeps the entries in `session.log`. A function gets each as it happens. */
  log?: boolean | ((entry: LogEntry) => void);
  /** Gets the lines that rules write to `System.out` and `System.err`. By default, they go to the process's. */
  print?: (line: string, stream: 'out' | 'err') => void;
  /** What `channels["name"].send( value )` calls. */
  channels?: Record<string, (value: unknown) => void>;
}

export interface FireOptions {
  /** It stops quietly after so many. The rest stay on the agenda. */
  limit?: number;
  /** The agenda group or ruleflow group that gets the focus first. */
  focus?: string;
  /** A match that it does not accept is dropped. */
  filter?: (match: { rule: string; facts: unknown[] }) => boolean;
}

export interface ExecuteOptions extends SessionOptions, FireOptions {
  /** A flow that runs before the rules fire. */
  process?: string;
  variables?: Record<string, unknown>;
  /** Which facts the result has. */
  select?: FactFilter;
}

export interface Execution {
  /** All that are there at the end, oldest first. */
  facts: unknown[];
  globals: Record<string, unknown>;
  /** The names of the rules, as they fired. */
  fired: string[];
  /** Those of the `process`, at its end. */
  variables?: Record<string, unknown>;
  log?: readonly LogEntry[];
}

export const SESSION_OPTIONS = [
  'globals',
  'conflictResolution',
  'maxFirings',
  'clock',
  'log',
  'print',
  'channels',
] as const;
export const FIRE_OPTIONS = ['limit', 'focus', 'filter'] as const;

export function checkSessionOptions(options: ExecuteOptions, names: readonly (keyof ExecuteOptions)[]): void {
  checkOptions(options, names);
  if (!['order', 'depth', 'breadth'].includes(options.conflictResolution ?? 'order'))
    throw new TokenwayError('invalid', '"conflictResolution" must be "order", "depth" or "breadth".');
}
