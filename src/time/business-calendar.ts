import { DateTime } from 'luxon';
import type { BusinessCalendar, DayPart, Settings } from '../model/settings';
import { parseDuration, TimeError, type Duration, type Unit } from './duration';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const FIXED_LENGTH: Partial<Record<Unit, number>> = {
  millisecond: 1,
  second: 1000,
  minute: MINUTE,
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
};

/** How far business time is followed, in days. */
const HORIZON = 100 * 366;

export type Timekeeping = Pick<Settings, 'zone' | 'calendar'>;

/** Adds a duration, in jPDL's spelling, to a time in milliseconds. */
export function addDuration(from: number, text: string, timekeeping: Timekeeping): number {
  const duration = parseDuration(text);
  const time = duration.business
    ? addBusinessTime(from, duration, timekeeping)
    : addPlainTime(from, duration, timekeeping.zone);
  if (Number.isNaN(new Date(time).getTime())) throw new TimeError(`"${text}" leads to a date too far away.`);
  return time;
}

/** Whole days and larger units follow the wall clock across a change of summer time, as Java's Calendar does. */
function addPlainTime(from: number, { amount, unit }: Duration, zone: string): number {
  const length = FIXED_LENGTH[unit];
  if (length !== undefined && (length < DAY || !Number.isInteger(amount)))
    return from + Math.trunc(amount * length);
  return DateTime.fromMillis(from, { zone })
    .plus({ [unit]: amount })
    .toMillis();
}

/**
 * Spends the duration in one day part after another. The walk is in wall-clock time, which needs no
 * zone until its end. Its rough edges are jBPM's, kept so that due dates come out the same:
 * a part includes its last minute, room is reckoned in whole minutes, and a walk that begins on a
 * holiday uses that day's later parts.
 */
function addBusinessTime(from: number, duration: Duration, { zone, calendar }: Timekeeping): number {
  const start = from + DateTime.fromMillis(from, { zone }).offset * MINUTE;
  const direction = duration.amount < 0 ? -1 : 1;
  let left = Math.trunc(Math.abs(duration.amount) * businessLength(duration.unit, calendar));
  let day = Math.floor(start / DAY);
  let minute = Math.floor((start - day * DAY) / MINUTE);
  let seconds = start - day * DAY - minute * MINUTE;

  const ahead = ([begin, end]: DayPart): boolean => (direction > 0 ? begin >= minute : end <= minute);
  const inWalkingOrder = (): DayPart[] => {
    const parts = calendar.week[(((day + 3) % 7) + 7) % 7] ?? []; // Day 0 was a Thursday.
    return direction > 0 ? parts : parts.toReversed();
  };
  const current = isHoliday(day, calendar)
    ? undefined
    : inWalkingOrder().find(([begin, end]) => begin <= minute && minute <= end);
  let parts = inWalkingOrder().filter((part) => part === current || ahead(part));

  for (let walked = 0; walked < HORIZON; walked++) {
    for (const part of parts) {
      const [entry, exit] = direction > 0 ? part : [part[1], part[0]];
      if (part !== current || walked > 0) minute = entry;
      const room = Math.abs(exit - minute) * MINUTE;
      if (left <= room) {
        const wallClock = day * DAY + minute * MINUTE + seconds + direction * left;
        return DateTime.fromMillis(wallClock, { zone: 'utc' })
          .setZone(zone, { keepLocalTime: true })
          .toMillis();
      }
      left -= room;
    }
    day += direction;
    seconds = 0;
    parts = isHoliday(day, calendar) ? [] : inWalkingOrder();
  }
  throw new TimeError('The business calendar has too few working hours in the next hundred years.');
}

function businessLength(unit: Unit, calendar: BusinessCalendar): number {
  const day = Math.trunc(calendar.hoursPerDay * HOUR);
  const lengths = {
    ...FIXED_LENGTH,
    day,
    week: calendar.hoursPerWeek * HOUR,
    month: calendar.daysPerMonth * day,
    year: calendar.daysPerYear * day,
  };
  return lengths[unit] ?? 0;
}

function isHoliday(day: number, { holidays }: BusinessCalendar): boolean {
  if (holidays.length === 0) return false;
  const date = new Date(day * DAY).toISOString().slice(0, 10);
  return holidays.some(([first, last]) => first <= date && date <= last);
}
