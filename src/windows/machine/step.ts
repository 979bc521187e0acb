/** The life of a policy's windows: `step` changes the state, and gives what is to be done. */
import { readLength } from '../policy/lengths';
import type { WindowPolicy } from '../policy/policy';
import { open, ring } from './opening';
import {
  runningRuns,
  waitingWindows,
  type Effect,
  type Input,
  type Outcome,
  type PolicyState,
  type Verdict,
  type Wait,
  type Window,
} from './state';
import { close, forgetOld, lastWords, noteWait, stopWaiting } from './timeline';

/** An older verdict has lain through downtime, and the conditions are judged again. */
const VERDICT_LIFE = 10_000;
const MAX_RUNNING = 200;

export function step(state: PolicyState, input: Input, now: number): Effect[] {
  const effects: Effect[] = [];
  // A run whose end is known need not be cancelled.
  if (input.kind === 'ended') endRun(state, input.run, input.outcome, now);
  expire(state, now, effects);
  const cleared = input.kind === 'verdict' ? hear(state, input, now) : [];
  if (input.kind === 'ring') ring(state, input.at, now);
  if (input.kind === 'trigger') open(state, 'trigger', now, now, input.isForced);
  if (input.kind === 'pause') state.isPaused = true;
  if (input.kind === 'resume' && state.isPaused) resume(state, now);
  if (input.kind === 'revise') revise(state, input.policy, now);
  do advance(state, cleared, now, effects);
  while (makeUp(state, now));
  forgetOld(state);
  return effects;
}

/** When `step` next has something to do that no input will bring. */
export function nextDeadline({ windows, policy }: PolicyState): number | undefined {
  const times = windows.flatMap(({ state, due, closesAt, runs }) => {
    if (state === 'waiting') return [due, closesAt];
    return state === 'running' && policy.cancel_on_timeout && !runs.at(-1)?.isTimingOut ? closesAt : [];
  });
  const first = Math.min(...times.map((time) => time ?? Infinity));
  return first === Infinity ? undefined : first;
}

function expire({ windows, policy }: PolicyState, now: number, effects: Effect[]): void {
  for (const window of windows) {
    const { state, closesAt = Infinity, runs } = window;
    const run = runs.at(-1);
    if (closesAt > now) continue;
    if (state === 'waiting') close(window, lastWords(window), closesAt);
    if (state !== 'running' || !run || run.isTimingOut || !policy.cancel_on_timeout) continue;
    run.isTimingOut = true;
    effects.push({ kind: 'cancel', run: run.id });
  }
}

function endRun({ windows, policy }: PolicyState, id: string, outcome: Outcome, now: number): void {
  const window = windows.find(({ state, runs }) => state === 'running' && runs.at(-1)?.id === id);
  const run = window?.runs.at(-1);
  if (!window || !run) return;
  run.state = run.isTimingOut && outcome.state === 'cancelled' ? 'timed-out' : outcome.state;
  run.error = outcome.error?.slice(0, 500);
  run.isStuck = outcome.isStuck;
  run.endedAt = now;
  const due = now + readLength(policy.delay);
  const isWanted = run.state === 'failed' ? policy.retry_on_error : run.state === 'succeeded' && policy.loop;
  if (!isWanted) return close(window, `Its run ${ENDINGS[run.state]}.`, now);
  if (window.closesAt === undefined) return close(window, 'A window of 0s launches once.', now);
  if (policy.max_run > 0 && window.launches >= policy.max_run)
    return close(window, `It has reached its max_run of ${policy.max_run}.`, now);
  if (due >= window.closesAt) return close(window, 'It had no time for another run.', now);
  Object.assign(window, { state: 'waiting', due });
}

const ENDINGS = {
  succeeded: 'succeeded',
  failed: 'failed',
  cancelled: 'was cancelled',
  'timed-out': 'was cancelled, since the window closed',
};

/** Gives the windows for which the conditions hold. */
function hear(state: PolicyState, { ticket, at, objection }: Verdict, now: number): Window[] {
  const asking = waitingWindows(state).filter((window) => (window.ticket ?? Infinity) <= ticket);
  if (objection === undefined) {
    for (const window of asking) window.ticket = undefined;
    return now - at <= VERDICT_LIFE ? asking : [];
  }
  for (const window of asking) hold(window, { cause: 'conditions', reason: objection }, now);
  // The last verdict comes as its window closes, and has the values of that moment.
  for (const window of state.windows) {
    const wait = window.waits.at(-1);
    const isItsLast = window.ticket === ticket && window.endedAt === window.closesAt;
    if (isItsLast && wait?.cause === 'conditions' && at - (window.closesAt ?? 0) <= VERDICT_LIFE)
      window.reason = wait.reason = objection;
  }
  return [];
}

function hold(window: Window, { cause, reason }: Pick<Wait, 'cause' | 'reason'>, now: number): void {
  noteWait(window, cause, reason, now);
  if (window.closesAt === undefined) close(window, reason, now);
}

function resume(state: PolicyState, now: number): void {
  [state.isPaused, state.rungUpTo] = [false, now];
  for (const window of waitingWindows(state)) window.passesPause = undefined;
}

/** Open windows keep their end, and go by the new policy in all else. */
function revise(state: PolicyState, policy: WindowPolicy, now: number): void {
  const timing = ['timer_type', 'cron_expression', 'time_zone'] as const;
  if (timing.some((name) => policy[name] !== state.policy[name]))
    Object.assign(state, { since: now, rungUpTo: now, backlog: [] });
  state.policy = policy;
  for (const window of waitingWindows(state)) window.ticket = undefined;
}

function blockade(state: PolicyState): string | undefined {
  const running = runningRuns(state);
  if (running.length >= MAX_RUNNING)
    return `${MAX_RUNNING} runs of the policy are running, which is the limit.`;
  const [first] = running;
  return first && state.policy.only_one_running ? `The run ${first.id} is still running.` : undefined;
}

function obstacle(state: PolicyState, window: Window): Pick<Wait, 'cause' | 'reason'> | undefined {
  if (state.isPaused && (!window.passesPause || window.launches > 0))
    return { cause: 'paused', reason: 'The policy is paused.' };
  if (window.due !== undefined)
    return {
      cause: 'delay',
      reason: `The delay after its last run ends at ${new Date(window.due).toISOString()}.`,
    };
  const reason = blockade(state);
  return reason === undefined ? undefined : { cause: 'running', reason };
}

function advance(state: PolicyState, cleared: Window[], now: number, effects: Effect[]): void {
  // Tickets grow with time, so that a verdict for an earlier policy of this name counts for nothing.
  const ticket = Math.max(state.lastTicket + 1, now);
  for (const window of waitingWindows(state)) {
    if ((window.due ?? now) <= now) window.due = undefined;
    const found = obstacle(state, window);
    if (found) {
      window.ticket = undefined;
      hold(window, found, now);
    } else if (window.isForced || state.policy.conditions.length === 0 || cleared.includes(window)) {
      effects.push(launch(state, window, now));
    } else if (window.ticket === undefined) {
      state.lastTicket = window.ticket = ticket;
    }
  }
  if (state.lastTicket !== ticket) return;
  const ends = waitingWindows(state).map((each) =>
    each.ticket === undefined ? now : (each.closesAt ?? now),
  );
  effects.push({ kind: 'ask', ticket, until: Math.max(now, ...ends) });
}

function launch(state: PolicyState, window: Window, now: number): Effect {
  const [id, last] = [`${state.runPrefix}-${++state.lastRun}`, window.runs.at(-1)];
  stopWaiting(window, now);
  Object.assign(window, {
    state: 'running',
    launches: window.launches + 1,
    isForced: undefined,
    ticket: undefined,
  });
  window.runs.push({
    id,
    startedAt: now,
    state: 'running',
    isForeign: state.policy.task_queue !== undefined || undefined,
  });
  return { kind: 'launch', run: id, replaces: last?.isStuck ? last.id : undefined };
}

/** Windows that are made up take turns, so that none is lost to another's run. False if it is nobody's turn. */
function makeUp(state: PolicyState, now: number): boolean {
  const isFree = !state.isPaused && waitingWindows(state).length === 0 && blockade(state) === undefined;
  const firing = isFree ? state.backlog.shift() : undefined;
  if (firing !== undefined) open(state, 'made-up', firing, now);
  return firing !== undefined;
}
