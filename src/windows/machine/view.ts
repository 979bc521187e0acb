/** A policy as its users see it. These shapes are public. Times are ISO 8601 in UTC. */
import type { WindowPolicy } from '../policy/policy';
import { nextOpening, timerOf } from '../policy/timer';
import {
  runningRuns,
  waitingWindows,
  type PolicyState,
  type RunState,
  type WaitCause,
  type Window,
  type WindowOrigin,
  type WindowState,
} from './state';
import { iso, isoOrNull } from '../../time/iso';

export interface WindowRunView {
  /** Of the instance, or of the Temporal workflow. */
  id: string;
  state: RunState;
  startedAt: string;
  endedAt: string | null;
  error: string | null;
}

export interface WindowView {
  number: number;
  origin: WindowOrigin;
  state: WindowState;
  scheduledFor: string;
  openedAt: string;
  /** `null` for a window of no length. */
  closesAt: string | null;
  endedAt: string | null;
  /** Why it waits, or why it is over. */
  reason: string | null;
  launches: number;
  /** The latest ones. */
  runs: WindowRunView[];
  /** The latest times in which it was open and did not launch. */
  waits: { from: string; to: string | null; cause: WaitCause; reason: string }[];
}

export interface WindowPolicySummary {
  name: string;
  policy: WindowPolicy;
  /** It is `waiting` while a window is open and cannot launch. */
  state: 'idle' | 'waiting' | 'running' | 'paused';
  /** What it is doing or waiting for, in words. */
  reason: string;
  nextOpening: string | null;
  /** The windows that wait their turn to be made up. */
  backlog: number;
  lastRun: WindowRunView | null;
}

export const JUDGING = 'Its conditions are being judged.';

export function windowView(window: Window): WindowView {
  const { number, origin, state, launches, runs, waits } = window;
  const wait = waits.at(-1);
  const waitsFor = wait && wait.to === undefined ? wait.reason : JUDGING;
  return {
    number,
    origin,
    state,
    scheduledFor: iso(window.scheduledFor),
    openedAt: iso(window.openedAt),
    closesAt: isoOrNull(window.closesAt),
    endedAt: isoOrNull(window.endedAt),
    reason: state === 'waiting' ? waitsFor : (window.reason ?? null),
    launches,
    runs: runs.map((run) => ({
      id: run.id,
      state: run.state,
      startedAt: iso(run.startedAt),
      endedAt: isoOrNull(run.endedAt),
      error: run.error ?? null,
    })),
    waits: waits.map(({ from, to, cause, reason }) => ({
      from: iso(from),
      to: isoOrNull(to),
      cause,
      reason,
    })),
  };
}

export function summaryOf(state: PolicyState, now: number): WindowPolicySummary {
  const { name, policy, isPaused, backlog, windows } = state;
  const next = isPaused
    ? undefined
    : nextOpening(timerOf(policy, state.since), Math.max(now, state.rungUpTo));
  const runs = windows.flatMap(
    (window) => windowView({ ...window, runs: window.runs.slice(-1), waits: [] }).runs,
  );
  const [lastRun = null] = runs.sort((a, b) => a.startedAt.localeCompare(b.startedAt)).slice(-1);
  return {
    name,
    policy,
    ...doing(state, next),
    nextOpening: isoOrNull(next),
    backlog: backlog.length,
    lastRun,
  };
}

function doing(state: PolicyState, next: number | undefined): Pick<WindowPolicySummary, 'state' | 'reason'> {
  const [waiting, running] = [waitingWindows(state).at(-1), runningRuns(state).map(({ id }) => id)];
  if (state.isPaused) return { state: 'paused', reason: 'No window opens until it is resumed.' };
  if (waiting) return { state: 'waiting', reason: windowView(waiting).reason ?? '' };
  const others = running.length > 1 ? ` and ${running.length - 1} more are` : ' is';
  if (running.length > 0)
    return { state: 'running', reason: `The run ${running.at(-1) ?? ''}${others} running.` };
  const reason =
    next === undefined ? 'Its timer will not fire again.' : `The next window opens at ${iso(next)}.`;
  return { state: 'idle', reason };
}
