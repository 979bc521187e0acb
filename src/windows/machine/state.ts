/** All that one policy remembers. It is plain JSON, and is carried over continue-as-new. Times are milliseconds since 1970. */
import type { WindowPolicy } from '../policy/policy';

export const WINDOWS_FORMAT = 1;

/** One that has `timed-out` was cancelled by `cancel_on_timeout`. */
export type RunState = 'running' | 'succeeded' | 'failed' | 'cancelled' | 'timed-out';

/** A window that is over has the state of its last run. With none, it was `skipped` or, in downtime, `missed`. */
export type WindowState = 'waiting' | RunState | 'skipped' | 'missed';

export type WindowOrigin = 'timer' | 'trigger' | 'made-up';

export type WaitCause = 'conditions' | 'running' | 'delay' | 'paused';

export interface Run {
  id: string;
  startedAt: number;
  endedAt?: number;
  state: RunState;
  error?: string;
  /** It is no instance of a process. */
  isForeign?: boolean;
  isTimingOut?: boolean;
  isStuck?: boolean;
}

export interface Wait {
  from: number;
  to?: number;
  cause: WaitCause;
  reason: string;
}

export interface Window {
  number: number;
  origin: WindowOrigin;
  scheduledFor: number;
  openedAt: number;
  /** A window of no length has none: it has one chance, and cannot time out. */
  closesAt?: number;
  endedAt?: number;
  state: WindowState;
  /** Why it launches no more. */
  reason?: string;
  launches: number;
  /** The end of the delay after a run. */
  due?: number;
  /** Its first launch does not wait for the conditions. */
  isForced?: boolean;
  /** It was triggered in the present pause, which so does not hold its first launch back. */
  passesPause?: boolean;
  /** Under this it has asked whether the conditions hold. A verdict counts for all earlier tickets too. */
  ticket?: number;
  /** The latest ones. Only the last can be running. */
  runs: Run[];
  waits: Wait[];
}

export interface PolicyState {
  format: number;
  name: string;
  /** The ids of its runs begin with this. */
  runPrefix: string;
  policy: WindowPolicy;
  /** When the policy got its present timer. */
  since: number;
  isPaused: boolean;
  /** The timer's firings up to here have been dealt with. */
  rungUpTo: number;
  /** The firings that wait their turn to be made up. */
  backlog: number[];
  /** Those that are live, and the latest others. Oldest first. */
  windows: Window[];
  lastWindow: number;
  lastRun: number;
  lastTicket: number;
}

export interface Outcome {
  state: 'succeeded' | 'failed' | 'cancelled';
  error?: string;
  /** Its instance is still there, and cannot go on for an incident. */
  isStuck?: boolean;
}

export interface Verdict {
  ticket: number;
  at: number;
  /** Why the conditions do not hold. Without one, they do. */
  objection?: string;
}

export type Input =
  /** The Schedule has fired. Without `at`, it may have. */
  | { kind: 'ring'; at?: number }
  | { kind: 'trigger'; isForced?: boolean }
  | { kind: 'pause' | 'resume' | 'tick' }
  | { kind: 'revise'; policy: WindowPolicy }
  | ({ kind: 'verdict' } & Verdict)
  | { kind: 'ended'; run: string; outcome: Outcome };

export type Effect =
  /** A retry `replaces` the stuck instance of the run before it. */
  | { kind: 'launch'; run: string; replaces?: string }
  | { kind: 'cancel'; run: string }
  /** Wants a verdict now, another once the conditions hold, and a last one at `until` if they never do. */
  | { kind: 'ask'; ticket: number; until: number };

export function createState(name: string, policy: WindowPolicy, runPrefix: string, now: number): PolicyState {
  return {
    format: WINDOWS_FORMAT,
    name,
    runPrefix,
    policy,
    since: now,
    isPaused: false,
    rungUpTo: now,
    backlog: [],
    windows: [],
    lastWindow: 0,
    lastRun: 0,
    lastTicket: 0,
  };
}

export function waitingWindows({ windows }: PolicyState): Window[] {
  return windows.filter(({ state }) => state === 'waiting');
}

export function runningRuns({ windows }: PolicyState): Run[] {
  return windows.flatMap(({ state, runs }) => (state === 'running' ? runs.slice(-1) : []));
}
