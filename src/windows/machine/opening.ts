/** How firings of the timer become windows, on time and after downtime. */
import { readLength } from '../policy/lengths';
import { openingsBetween, timerOf } from '../policy/timer';
import { waitingWindows, type PolicyState, type Window, type WindowOrigin } from './state';
import { close, lastWords } from './timeline';

/** A window of no length that is later than this was missed. It is the original's heartbeat. */
const GRACE = 60_000;
const MAX_BACKLOG = 100;

export function open(
  state: PolicyState,
  origin: WindowOrigin,
  scheduledFor: number,
  now: number,
  isForced = false,
): void {
  const length = readLength(state.policy.duration);
  // Windows that overlap would otherwise pile up behind a condition, and all launch when it holds.
  for (const earlier of waitingWindows(state))
    if (earlier.closesAt !== undefined && (isForced || !earlier.isForced))
      close(
        earlier,
        `The next window took its place. ${earlier.waits.length > 0 ? lastWords(earlier) : ''}`.trim(),
        now,
      );
  state.windows.push({
    ...blank(state, origin, scheduledFor, now),
    closesAt: length === 0 ? undefined : (origin === 'timer' ? scheduledFor : now) + length,
    isForced: isForced || undefined,
    passesPause: state.isPaused || undefined,
  });
}

function blank(state: PolicyState, origin: WindowOrigin, scheduledFor: number, openedAt: number): Window {
  const number = ++state.lastWindow;
  return { number, origin, scheduledFor, openedAt, state: 'waiting', launches: 0, runs: [], waits: [] };
}

/**
 * Deals with every firing up to now, whichever of them the Schedule has told of. So rings may come late, twice, out of
 * order, or one for many.
 */
export function ring(state: PolicyState, at: number | undefined, now: number): void {
  const { policy, rungUpTo } = state;
  const upTo = Math.max(now, at ?? now);
  if (state.isPaused || upTo <= rungUpTo) return;
  state.rungUpTo = upTo;
  const firings = openingsBetween(timerOf(policy, state.since), rungUpTo, upTo, MAX_BACKLOG);
  // The server may know a zone's rules better, and an operator can trigger the Schedule.
  if (firings.length === 0 && at !== undefined && at > rungUpTo) firings.push(at);
  const last = firings.at(-1);
  if (last === undefined) return;

  const length = readLength(policy.duration);
  const isInTime = (firing: number): boolean => now < firing + (length || GRACE);
  // Of windows that have a length, only the last can still be open, since each takes the place of the one before.
  const opensNow = isInTime(last) && (length > 0 || firings.length === 1);
  const late = opensNow ? firings.slice(0, -1) : firings;
  const isMadeUp = (firing: number): boolean =>
    policy.after_downtime === 'all' ||
    (policy.after_downtime === 'latest' && firing === last) ||
    (length === 0 && isInTime(firing));
  const wanted = [...state.backlog, ...late.filter(isMadeUp)];
  const missed = [...wanted.slice(0, -MAX_BACKLOG), ...late.filter((firing) => !isMadeUp(firing))];
  state.backlog = wanted.slice(-MAX_BACKLOG);
  noteMissed(state, missed, firings.length === MAX_BACKLOG, now);
  if (opensNow) open(state, 'timer', last, now);
}

function noteMissed(state: PolicyState, missed: number[], mayBeMore: boolean, now: number): void {
  const [first] = missed;
  if (first === undefined) return;
  const count = `${mayBeMore ? 'At least ' : ''}${missed.length} window${missed.length === 1 ? '' : 's'}`;
  state.windows.push({
    ...blank(state, 'timer', first, first),
    state: 'missed',
    endedAt: now,
    reason: `${count} passed while Temporal or the workers were down.`,
  });
}
