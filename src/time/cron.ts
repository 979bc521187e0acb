/**
 * When a Quartz cron expression fires. A day, here, is the time at which that date begins in UTC, and a wall time is what
 * the zone's clocks show, read as if it were UTC.
 */
import { clockChanges, DAY, HOUR, MINUTE, offsetAt, steady, type ClockChange } from './clock-changes';
import type { Days } from './cron-fields';
import type { Cron } from './cron-syntax';

export { CronError, parseCron, type Cron } from './cron-syntax';

/** A date comes back on the same weekday within this time, even the 29th of February across 2100. */
const LONGEST_WAIT_YEARS = 40;

export function dayOf(time: number): number {
  return Math.floor(time / DAY) * DAY;
}

/** The days of a month on which it fires, in order. */
function daysIn(days: Days, year: number, month: number): number[] {
  const length = new Date(Date.UTC(year, month, 0)).getUTCDate();
  const all = Array.from({ length }, (_, index) => index + 1);
  const firstWeekday = new Date(Date.UTC(year, month - 1)).getUTCDay();
  const weekdayOf = (day: number): number => ((firstWeekday + day - 1) % 7) + 1;
  if (days.kind === 'nth-weekday') {
    const found = all
      .filter((day) => weekdayOf(day) === days.weekday)
      .at(days.nth === 'last' ? -1 : days.nth - 1);
    return found === undefined ? [] : [found];
  }
  if (days.kind !== 'one')
    return all.filter((day) => days.values.includes(days.kind === 'of-week' ? weekdayOf(day) : day));
  const day = days.day > 0 ? days.day : length + days.day;
  if (!all.includes(day)) return [];
  const isWorkday = (each: number): boolean => all.includes(each) && weekdayOf(each) % 6 !== 1;
  return days.onWorkday ? [day, day - 1, day + 1, day - 2, day + 2].filter(isWorkday).slice(0, 1) : [day];
}

/** The days on which it fires, from one day to another, both included. */
export function* firingDays({ years, months, days }: Cron, from: number, to: number): Generator<number> {
  for (let year = new Date(from).getUTCFullYear(); Date.UTC(year) <= to; year++) {
    if (years && !years.includes(year)) continue;
    for (const month of months) {
      if (Date.UTC(year, month) <= from || Date.UTC(year, month - 1) > to) continue;
      yield* daysIn(days, year, month)
        .map((date) => Date.UTC(year, month - 1, date))
        .filter((day) => day >= from && day <= to);
    }
  }
}

/**
 * The starts of the minutes in which it fires on one of its days, in no order. A time that the change skips comes that much
 * later. One that it repeats comes the first time only, unless every hour is meant: that would stand still for an hour.
 */
export function firingMinutes({ hours, minutes }: Cron, day: number, change: ClockChange): number[] {
  const starts: number[] = [];
  for (const hour of hours) {
    for (const minute of minutes) {
      const wall = day + hour * HOUR + minute * MINUTE;
      const [byOld, byNew] = [wall - change.before, wall - change.after];
      const isOld = byOld < change.at || byNew < change.at;
      if (isOld) starts.push(byOld);
      if (byNew >= change.at && (!isOld || hours.length === 24)) starts.push(byNew);
    }
  }
  return starts;
}

/** The first firing after a time. */
export function nextFiring(cron: Cron, after: number, zone: string): number | undefined {
  const lastYear = cron.years?.at(-1) ?? new Date(after).getUTCFullYear() + LONGEST_WAIT_YEARS;
  const lastSecond = (cron.seconds.at(-1) ?? 0) * 1000;
  let next = Infinity;
  // A time that is shifted can cross midnight, so the neighbouring days have a say.
  const yesterday = dayOf(after + offsetAt(after, zone)) - DAY;
  for (const day of firingDays(cron, yesterday, Date.UTC(lastYear, 11, 31))) {
    if (day - DAY > next) break;
    const [change = steady(offsetAt(day, zone))] = clockChanges(day - DAY, day + 2 * DAY, zone);
    const start = Math.min(...firingMinutes(cron, day, change).filter((each) => each + lastSecond > after));
    next = Math.min(next, start + (cron.seconds.find((second) => start + second * 1000 > after) ?? 0) * 1000);
    if (change.before === change.after && next < Infinity) break;
  }
  return next < Infinity ? next : undefined;
}

/** Whether the zone's clocks show one of its times, for an expression that stands for a stretch of time. */
export function includesTime(cron: Cron, time: number, zone: string): boolean {
  const wall = new Date(time + offsetAt(time, zone));
  const day = dayOf(wall.getTime());
  return (
    cron.seconds.includes(wall.getUTCSeconds()) &&
    cron.minutes.includes(wall.getUTCMinutes()) &&
    cron.hours.includes(wall.getUTCHours()) &&
    [...firingDays(cron, day, day)].length > 0
  );
}
