/** Compiles a Quartz cron expression into the spec of a Temporal Schedule. */
import { DAYS_OF_WEEK, MONTHS, type CalendarSpec, type Range, type ScheduleSpec } from '@temporalio/client';
import { checkZone } from '../time/clock-changes';
import { parseCron } from '../time/cron';
import { calendarsOf, type Calendar } from '../time/cron-calendars';
import { TimeError } from '../time/duration';
import { TokenwayError } from './errors';

/** What a spec was compiled from. */
export interface SpecOrigin {
  cron: string;
  zone: string;
  /** The release of the time zone database, such as `2025c`. */
  zoneData: string;
}

export const ZONE_DATA = process.versions.tz ?? '';

/** Temporal's limit. */
const COMMENT = /.{1,200}/g;

/**
 * The Schedule fires at exactly the times of `nextFiring`, to the end of 2100, so what it starts has nothing to check.
 * Throws an `invalid` {@link TokenwayError} for a bad expression or zone.
 */
export function scheduleSpecOf(cron: string, zone: string, now = Date.now()): ScheduleSpec {
  try {
    checkZone(zone);
    const compiled = calendarsOf(parseCron(cron), zone, new Date(now - 86_400_000).getUTCFullYear());
    const calendars = compiled.calendars.map(calendarSpecOf);
    // The comments tell an operator what is meant, and a worker with newer zone rules what to compile again.
    const origin = `Quartz ${cron.trim().replace(/\s+/g, ' ')} in ${zone} (tz ${ZONE_DATA})`;
    for (const [index, comment] of calendars.length > 0 ? (origin.match(COMMENT) ?? []).entries() : [])
      calendars[index] = { ...(calendars[index] ?? calendars[0]), comment };
    return { calendars, timezone: compiled.zone };
  } catch (error) {
    throw error instanceof TimeError ? new TokenwayError('invalid', error.message) : error;
  }
}

/** Undefined for a spec that {@link scheduleSpecOf} has not made. */
export function originOf({ calendars = [] }: Pick<ScheduleSpec, 'calendars'>): SpecOrigin | undefined {
  const text = calendars.map(({ comment }) => comment ?? '').join('');
  const [, cron, zone, zoneData = ''] = /^Quartz (.+) in (\S+) \(tz (\w*)\)$/.exec(text) ?? [];
  return cron === undefined || zone === undefined ? undefined : { cron, zone, zoneData };
}

function calendarSpecOf({ years, months, days, weekdays, hours, minutes, seconds }: Calendar): CalendarSpec {
  return {
    year: years && rangesOf(years),
    month: months.length === 12 ? '*' : MONTHS.filter((_, index) => months.includes(index + 1)),
    dayOfMonth: rangesOf(days),
    dayOfWeek: weekdays.length === 7 ? '*' : DAYS_OF_WEEK.filter((_, index) => weekdays.includes(index)),
    hour: rangesOf(hours),
    minute: rangesOf(minutes),
    second: rangesOf(seconds),
  };
}

/** Ascending values, with each run of even steps as one range. */
function rangesOf(values: number[]): Range<number>[] {
  const ranges: Range<number>[] = [];
  for (const value of values) {
    const last = ranges.at(-1);
    if (last && (last.start === last.end || value - last.end === last.step))
      Object.assign(last, { end: value, step: value - last.end });
    else ranges.push({ start: value, end: value, step: 1 });
  }
  return ranges;
}
