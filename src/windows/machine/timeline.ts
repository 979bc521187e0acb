/** What windows note of their lives, and how much of it is kept. */
import type { PolicyState, WaitCause, Window } from './state';

const MAX_WINDOWS = 100;
/** Runs and waits: of one window, and of all. */
const MAX_ENTRIES = { each: 50, all: 600 };

export function stopWaiting(window: Window, now: number): void {
  const last = window.waits.at(-1);
  if (last) last.to ??= now;
}

export function noteWait(window: Window, cause: WaitCause, reason: string, now: number): void {
  const last = window.waits.at(-1);
  if (last?.cause === cause && last.to === undefined) return void (last.reason = reason);
  stopWaiting(window, now);
  window.waits.push({ from: now, cause, reason });
}

export function close(window: Window, reason: string, now: number): void {
  stopWaiting(window, now);
  window.state = window.runs.at(-1)?.state ?? 'skipped';
  window.endedAt = now;
  window.reason = reason;
}

/** What it was waiting for when it had to give up. */
export function lastWords(window: Window): string {
  const wait = window.waits.at(-1);
  const isLast = wait !== undefined && (wait.to === undefined || wait.to === window.endedAt);
  return isLast ? wait.reason : 'It had no time to launch.';
}

export function forgetOld(state: PolicyState): void {
  let [count, entries] = [0, 0];
  const isKept = (window: Window): boolean => {
    const most = entries < MAX_ENTRIES.all ? MAX_ENTRIES.each : 1;
    for (const list of [window.runs, window.waits]) list.splice(0, list.length - most);
    entries += window.runs.length + window.waits.length;
    return (++count <= MAX_WINDOWS && entries <= MAX_ENTRIES.all) || window.endedAt === undefined;
  };
  state.windows = state.windows.toReversed().filter(isKept).reverse();
}
