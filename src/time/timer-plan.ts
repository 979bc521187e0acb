/** BPMN's timers, in all the spellings that jBPM takes. */
import { DateTime } from 'luxon';
import type { TimerKind } from '../model/events';
import { parseDate } from '../model/packing';
import type { Settings } from '../model/settings';
import { nextFiring, parseCron } from './cron';
import { TimeError } from './duration';
import { addOfficeTime } from './office-hours';
import { parseSpan, type Span } from './span';

/** The next firing, and what it takes to find those after it. It is stored with the timer. */
export interface TimerPlan {
  due: number;
  /** A span of time. */
  period?: string;
  cron?: string;
  /** The firings that are left, this one too. Without it, there is no end. */
  left?: number;
}

export type Clock = Pick<Settings, 'zone' | 'officeHours'>;

/** Unix's forms too, so that they get the advice for cron. */
const LIKE_CRON = /[?*]|^@|^([\d,/-]+\s+){3}/;

/** Undefined if it never fires. `startsProcess` is for a start event, on which a plain cycle repeats. */
export function planTimer(
  kind: TimerKind,
  written: string,
  now: number,
  clock: Clock,
  startsProcess = false,
): TimerPlan | undefined {
  const text = written.trim();
  const after = (span: string): number => add(now, parseSpan(span), clock);
  if (kind === 'duration') return { due: after(text) };
  if (kind === 'date')
    return {
      due: /^\d{4}-/.test(text) ? timeOf(text, clock) : add(now, parseSpan(text), { zone: clock.zone }),
    };
  if (text.startsWith('R')) return repeating(text, now, clock);
  if (LIKE_CRON.test(text)) {
    const due = nextFiring(parseCron(text), now, clock.zone);
    return due === undefined ? undefined : { due, cron: text };
  }
  const [delay = '', period = startsProcess ? delay : undefined] = text.split('###');
  return {
    due: after(delay),
    period: period === undefined || isNothing(parseSpan(period)) ? undefined : period,
  };
}

/** `R3/PT1H`, `R/start/PT1H`, `R/PT1H/end` or `R/start/end`. The two times of the last are those of the first period. */
function repeating(text: string, now: number, clock: Clock): TimerPlan | undefined {
  const [, count, first = '', second] = /^R(\d*|-1)\/([^/]+)(?:\/([^/]+))?$/.exec(text) ?? [];
  if (count === undefined) throw new TimeError(`"${text}" is not a cycle such as R3/PT1H.`);
  const isSpan = (part: string): boolean => part.startsWith('P');
  const period =
    second === undefined || isSpan(first)
      ? first
      : isSpan(second)
        ? second
        : String(timeOf(second, clock) - timeOf(first, clock));
  const span = parseSpan(period);
  if (isNothing(span)) throw new TimeError(`"${text}" repeats after no time at all.`);
  const left = count === '' || count === '-1' ? undefined : Number(count);
  if (left === 0) return undefined;
  if (second === undefined) return { due: add(now, span, clock), period, left };
  const start = isSpan(first)
    ? 2 * timeOf(second, clock) - add(timeOf(second, clock), span, clock)
    : timeOf(first, clock);
  // As in jBPM, a cycle whose start has passed begins in a second.
  return { due: start > now ? start : now + 1000, period, left };
}

/** The plan once it has fired. Firings that were missed, as while no worker ran, are not made up. */
export function afterFiring(plan: TimerPlan, now: number, clock: Clock): TimerPlan | undefined {
  const { period, cron, left } = plan;
  if (left === 1) return undefined;
  let due = cron === undefined ? undefined : nextFiring(parseCron(cron), Math.max(plan.due, now), clock.zone);
  if (period !== undefined) {
    due = add(plan.due, parseSpan(period), clock);
    if (due <= now) due = add(now, parseSpan(period), clock);
  }
  return due === undefined || due <= now ? undefined : { period, cron, due, left: left && left - 1 };
}

function isNothing({ months, days, milliseconds }: Span): boolean {
  return months <= 0 && days <= 0 && milliseconds <= 0;
}

function add(from: number, span: Span, { zone, officeHours }: Clock): number {
  const start =
    span.months === 0 ? from : DateTime.fromMillis(from, { zone }).plus({ months: span.months }).toMillis();
  return officeHours
    ? addOfficeTime(start, span, officeHours, zone)
    : start + span.days * 86_400_000 + span.milliseconds;
}

function timeOf(text: string, { zone }: Clock): number {
  const withOffset = /T.*(Z|[+-]\d\d:\d\d)$/.test(text) ? parseDate(text)?.getTime() : undefined;
  const time = withOffset ?? DateTime.fromISO(text, { zone }).toMillis();
  if (Number.isNaN(time)) throw new TimeError(`"${text}" is not a time such as 2026-01-05T09:00:00Z.`);
  return time;
}
