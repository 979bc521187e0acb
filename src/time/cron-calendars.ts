/** A cron expression as plain calendars, which is all that a Temporal Schedule can match. */
import { groupBy } from '../model/grouping';
import { clockChanges, DAY, HOUR, MINUTE, offsetAt, steady, type ClockChange } from './clock-changes';
import { dayOf, firingDays, firingMinutes, type Cron } from './cron';
import { dateSetsOf, numbers, type DateSet } from './date-sets';

/** Temporal's calendars end with it. */
const LAST_YEAR = 2100;

/** The times that fit every field. */
export type Calendar = DateSet & Pick<Cron, 'hours' | 'minutes' | 'seconds'>;

/** Names that are surely spelt as the server has them. JavaScript takes others too, in any case. */
const PLAIN_ZONE = /^(UTC|[A-Z][a-z]+(\/[A-Z][a-z]+(_[A-Z][a-z]+)*)+)$/;

/**
 * Calendars that match exactly the firings from `firstYear` on, and the zone to read them in.
 *
 * Temporal drops a time that a clock change skips. Around a repeated hour it doubles firings west of Greenwich, and
 * elsewhere loses some and makes others up. So an expression that comes near a change is worked out here, into UTC.
 */
export function calendarsOf(
  cron: Cron,
  zone: string,
  firstYear: number,
): { calendars: Calendar[]; zone: string } {
  const horizon = numbers(firstYear, LAST_YEAR);
  const [from, to] = [Date.UTC(firstYear) - DAY, Date.UTC(LAST_YEAR + 1)];
  const changes = clockChanges(from - DAY, to + 2 * DAY, zone);
  if (PLAIN_ZONE.test(zone) && !changes.some((change) => isUpsetBy(change, cron))) {
    const { hours, minutes, seconds } = cron;
    const calendars = dateSetsOf([...firingDays({ ...cron, years: undefined }, from, to)], horizon).map(
      (set) => ({
        ...set,
        years: cron.years ? (set.years ?? horizon).filter((year) => cron.years?.includes(year)) : set.years,
        hours,
        minutes,
        seconds,
      }),
    );
    return { calendars: calendars.filter(({ years }) => years?.length !== 0), zone };
  }

  const likelyYears = cron.years?.filter((year) => horizon.includes(year));
  const days = utcDays(cron, firingDays(cron, from, to), changes, offsetAt(from, zone));
  const calendars = groupBy(days, ([, minutes]) => String(minutes)).flatMap((alike) => {
    const sets = dateSetsOf(
      alike.map(([day]) => day),
      horizon,
      likelyYears,
    );
    return timesOf(alike[0][1]).flatMap((times) =>
      sets.map((set) => ({ ...set, ...times, seconds: cron.seconds })),
    );
  });
  return { calendars, zone: 'UTC' };
}

function isUpsetBy({ at, before, after }: ClockChange, cron: Cron): boolean {
  const [start, end] = [at + Math.min(before, after), at + Math.max(before, after)];
  // Temporal finds a day's weekday from its midnight, and gets the day before where there is no midnight.
  if (after > before && dayOf(end - 1) >= start) return true;
  const first = Math.floor(start / HOUR) * HOUR - (after < before ? HOUR : 0);
  return [...firingDays(cron, dayOf(first), dayOf(end))].some((day) =>
    cron.hours.some((hour) => day + hour * HOUR >= first && day + hour * HOUR < end),
  );
}

/** For each day in UTC, the minutes of that day in which it fires. */
function utcDays(
  cron: Cron,
  days: Iterable<number>,
  changes: ClockChange[],
  firstOffset: number,
): [day: number, minutes: number[]][] {
  // Few days differ, so the minutes are worked out once for each way in which a day and its neighbours can lie.
  const causes = new Map<number, { lead: number; change: ClockChange }[]>();
  for (const day of days) {
    const latest = changes.findLast(({ at }) => at <= day + 2 * DAY);
    const change =
      latest && latest.at > day - DAY
        ? { ...latest, at: latest.at - day }
        : steady(latest?.after ?? firstOffset);
    for (const lead of [-DAY, 0, DAY])
      causes.set(day - lead, [...(causes.get(day - lead) ?? []), { lead, change }]);
  }
  return groupBy(causes, ([, cause]) => JSON.stringify(cause)).flatMap((alike) => {
    const starts = alike[0][1].flatMap(({ lead, change }) =>
      firingMinutes(cron, 0, change).map((start) => start + lead),
    );
    const minutes = [...new Set(starts.filter((start) => dayOf(start) === 0))]
      .map((start) => start / MINUTE)
      .sort((a, b) => a - b);
    return minutes.length === 0 ? [] : alike.map(([day]): [number, number[]] => [day, minutes]);
  });
}

/** Minutes of a day, as products of hours and minutes. */
function timesOf(minutesOfDay: number[]): Pick<Cron, 'hours' | 'minutes'>[] {
  const byHour = groupBy(minutesOfDay, (minute) => String(Math.floor(minute / 60))).map((group) => ({
    hour: Math.floor(group[0] / 60),
    minutes: group.map((minute) => minute % 60),
  }));
  return groupBy(byHour, ({ minutes }) => String(minutes)).map((alike) => ({
    hours: alike.map(({ hour }) => hour),
    minutes: alike[0].minutes,
  }));
}
