/** When the windows of a policy open. */
import { CronError, nextFiring, parseCron, type Cron } from '../../time/cron';
import { readLength } from './lengths';
import { Mistake, type WindowPolicy } from './policy';

export type Timing = Pick<WindowPolicy, 'timer_type' | 'cron_expression' | 'time_zone'>;

export type Timer = { cron: Cron; zone: string } | { first: number; period?: number };

/** An `int` timer counts from `since`. Like a Schedule, it fires on whole seconds. */
export function timerOf({ timer_type, cron_expression: text, time_zone }: Timing, since: number): Timer {
  if (timer_type === 'cron') return { cron: readCron(text), zone: time_zone };
  const parts = text.trim().split(/[\s,]+/);
  if (parts.length > 5) throw new Mistake(`"${text}" is not a delay.`, 'For cron, leave "timer_type" out.');
  if (parts.length > 2 || parts.some((part) => !/^[\dP]/i.test(part))) readLength(text);
  if (parts.length > 2)
    throw new Mistake(`"${text}" has more than a delay and a period.`, 'Write them as in "1h30m 10m".');
  const [delay = 0, period = 0] = parts.map((part) => readLength(/^\d+$/.test(part) ? `${part}ms` : part));
  if (period % 1000 !== 0)
    throw new Mistake(`The period of "${text}" is not in whole seconds.`, 'The shortest is 1s.');
  return { first: Math.ceil((since + Math.max(delay, 1)) / 1000) * 1000, period: period || undefined };
}

function readCron(text: string): Cron {
  try {
    return parseCron(text);
  } catch (error) {
    if (!(error instanceof CronError)) throw error;
    const isDelay = /^\s*(\d+[a-z]+\s*)+$/i.test(text);
    const [message = '', remedy = ''] = error.message.split(/ (?=The nearest valid form|An example is)/);
    throw new Mistake(message, isDelay ? 'For a delay, set "timer_type" to "int".' : remedy);
  }
}

export function nextOpening(timer: Timer, after: number): number | undefined {
  if ('cron' in timer) return nextFiring(timer.cron, after, timer.zone);
  const { first, period } = timer;
  if (after < first) return first;
  return period && first + (Math.floor((after - first) / period) + 1) * period;
}

/** Those after one time and up to another. Of more than `most`, the first ones and the last. */
export function openingsBetween(timer: Timer, after: number, upTo: number, most: number): number[] {
  const following = (time: number): number => nextOpening(timer, time) ?? Infinity;
  const found: number[] = [];
  let next = following(after);
  for (; next <= upTo && found.length < most - 1; next = following(next)) found.push(next);
  if (next > upTo) return found;
  // Halving finds the last in a few steps, however long the downtime was.
  for (let end = upTo; following(next) <= upTo;) {
    const middle = Math.floor((next + end) / 2);
    const later = following(middle);
    if (later <= upTo) next = later;
    else end = middle;
  }
  return [...found, next];
}
