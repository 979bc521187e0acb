/** The names and shapes that the workflows of schedule windows agree on with their clients. Only add to them. */
import type { Answer, SavedBoard } from '../../src/windows/board/board';
import type { Outcome, PolicyState, Run } from '../../src/windows/machine/state';
import type { WindowPolicySummary, WindowView } from '../../src/windows/machine/view';
import type { WindowPolicy } from '../../src/windows/policy/policy';
import type { Timing } from '../../src/windows/policy/timer';
import { RESERVED_ID_PREFIX } from '../contract';

export const BOARD_TYPE = 'tokenwayWindowBoard';
export const POLICY_TYPE = 'tokenwayWindowPolicy';
export const OPENING_TYPE = 'tokenwayWindowOpening';
export const RUN_TYPE = 'tokenwayWindowRun';

/** The board's. The signal takes `{ label, value }`, or `{ id?, events: [...] }`. */
export const METRIC_SIGNAL = 'metric';
export const ASK_SIGNAL = 'tokenway.ask';
export const CHANGE_UPDATE = 'change';
export const CATALOG_QUERY = 'catalog';
export const OBJECTIONS_QUERY = 'objections';
export const EXPLAIN_QUERY = 'explain';
export const METRICS_QUERY = 'metrics';
/** The type of the failure that refuses a change. Its one detail is the objections. */
export const OBJECTED = 'Objected';

/** A policy's. Each of the commands is an update and a signal. It answers the query `view` too. */
export const POLICY_COMMANDS = ['pause', 'resume', 'trigger'] as const;
export const REVISE_SIGNAL = 'tokenway.revise';
export const RING_SIGNAL = 'tokenway.ring';
export const VERDICT_SIGNAL = 'tokenway.verdict';
export const ENDED_SIGNAL = 'tokenway.ended';
/** Answers once the policy's Schedule is in place. */
export const SCHEDULED_UPDATE = 'tokenway.scheduled';

export function boardId(taskQueue: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/windows`;
}

/** Of its workflow, and of its Schedule. */
export function policyId(taskQueue: string, name: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/window/${name}`;
}

export function openingId(taskQueue: string, name: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/window-opening/${name}`;
}

export function runId(taskQueue: string, run: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/window-run/${run}`;
}

/** The one that `idOf` has made a workflow's id with. A replay is given another, and checks the ids of children. */
export function taskQueueIn(workflowId: string, idOf: (taskQueue: string) => string): string {
  return workflowId.slice(RESERVED_ID_PREFIX.length, RESERVED_ID_PREFIX.length - idOf('').length);
}

/** With no policy, it is deleted. */
export interface Revision {
  name: string;
  policy: WindowPolicy | null;
}

/** What continue-as-new carries over. */
export type BoardResume = SavedBoard & { undelivered: Answer[] };

export type PolicyInput = { name: string; policy: WindowPolicy } | { resume: PolicyResume };

/** What continue-as-new carries over. */
export interface PolicyResume {
  state: PolicyState;
  commandIds: string[];
  /** What its Schedule was last made to be. */
  scheduled: string;
}

export interface PolicyCommand {
  /** The same one again does nothing. */
  id?: string;
  force?: boolean;
}

export type PolicyTimeline = WindowPolicySummary & { windows: WindowView[] };

/** `since` tells one timer of a policy from the next. */
export interface Opening {
  name: string;
  since: number;
}

export interface Ring {
  since: number;
  at: number;
}

export interface Launch extends Pick<WindowPolicy, 'workflow_name' | 'task_queue' | 'inputs'> {
  policy: string;
  id: string;
  replaces?: string;
}

export interface Ended {
  run: string;
  outcome: Outcome;
}

export interface WantedSchedule extends Opening, Timing {
  isPaused: boolean;
}

export interface WindowActivities {
  /** With nothing wanted, the Schedule is deleted. */
  scheduleWindows(name: string, wanted: WantedSchedule | null): Promise<void>;
  /** Gives the reason if it can never be started. */
  launchRun(launch: Launch): Promise<string | null>;
  /** Gives those that have ended, or are stuck. */
  lookAtRuns(runs: Pick<Run, 'id' | 'isForeign'>[]): Promise<Ended[]>;
  deliverVerdicts(verdicts: Answer[]): Promise<void>;
}
