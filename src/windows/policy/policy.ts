/** A policy: when its windows open, what may run in them, and how often. */
import type { Json, JsonObject } from '../../model/json';

export const AFTER_DOWNTIME = ['skip', 'latest', 'all'] as const;

/** As it is stored and shown, with every default filled in. The names are those of Alien4Cloud's scheduler. */
export interface WindowPolicy {
  /** A deployed process or, with `task_queue`, the type of any Temporal workflow. */
  workflow_name: string;
  /** Quartz cron or, for the `timer_type` `int`, a delay and perhaps a period: `10m`, `10m 1h`. */
  cron_expression: string;
  timer_type: 'cron' | 'int';
  /** How long each window is open. With `0s`, it has one chance to launch. */
  duration: string;
  retry_on_error: boolean;
  loop: boolean;
  /** From the end of a run to its retry or repetition. */
  delay: string;
  /** Launches in one window, the first included. -1 is no limit. */
  max_run: number;
  only_one_running: boolean;
  cancel_on_timeout: boolean;
  /** Sentences that must all hold for a launch. */
  conditions: string[];
  time_zone: string;
  /** Which of the windows that passed while Temporal or the workers were down are made up. */
  after_downtime: (typeof AFTER_DOWNTIME)[number];
  task_queue?: string;
  /** A process's variables. For another workflow, its one argument, or a list of its arguments. */
  inputs?: JsonObject | Json[];
}

export const DEFAULTS: Omit<WindowPolicy, 'workflow_name' | 'cron_expression'> = {
  timer_type: 'cron',
  duration: '0s',
  retry_on_error: false,
  loop: false,
  delay: '10s',
  max_run: -1,
  only_one_running: false,
  cancel_on_timeout: false,
  conditions: [],
  time_zone: 'UTC',
  after_downtime: 'skip',
};

export const DEFAULT_METRIC_TTL = '10m';

/** What is wrong with one property. Whoever has the file or the request knows where that is. */
export interface Problem {
  /** Such as `['conditions', 1]`. */
  path: (string | number)[];
  message: string;
  hint: string;
}

export function problemText({ path, message, hint }: Problem): string {
  const place = path.map((each) => (typeof each === 'number' ? `[${each}]` : each)).join('');
  return `${place === '' ? '' : `${place}: `}${message} ${hint}`;
}

/** What the readers of single values throw. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}
