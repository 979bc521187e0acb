/** Quartz's cron expressions: seconds first, Sunday as 1, and `L`, `W` and `#`. */
import { DateTime } from 'luxon';
import { TimeError } from './duration';

export interface Cron {
  seconds: number[];
  minutes: number[];
  hours: number[];
  months: number[];
  /** Without them, every year. */
  years?: number[];
  days: Days;
}

/** Weekdays count from Sunday, which is 1. */
export type Days =
  | { kind: 'of-month' | 'of-week'; values: number[] }
  /** A day of the month or, from 0 down, before its last one. `onWorkday` takes the nearest from Monday to Friday. */
  | { kind: 'one'; day: number; onWorkday: boolean }
  | { kind: 'nth-weekday'; weekday: number; nth: number | 'last' };

interface Field {
  name: string;
  least: number;
  most: number;
  words?: string[];
}

const SECOND: Field = { name: 'second', least: 0, most: 59 };
const MINUTE: Field = { ...SECOND, name: 'minute' };
const HOUR: Field = { name: 'hour', least: 0, most: 23 };
const DAY: Field = { name: 'day of the month', least: 1, most: 31 };
const MONTH: Field = {
  name: 'month',
  least: 1,
  most: 12,
  words: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' '),
};
const WEEKDAY: Field = {
  name: 'day of the week',
  least: 1,
  most: 7,
  words: 'SUN MON TUE WED THU FRI SAT'.split(' '),
};
const YEAR: Field = { name: 'year', least: 1970, most: 2199 };

export function parseCron(text: string): Cron {
  const parts = text.trim().toUpperCase().split(/\s+/);
  const [second = '', minute = '', hour = '', day = '', month = '', weekday = '', year = '*'] = parts;
  if (parts.length < 6 || parts.length > 7)
    throw new TimeError(
      `"${text}" is not a cron expression, which has six or seven fields and begins with the seconds.`,
    );
  if ((day === '?') === (weekday === '?'))
    throw new TimeError(`In "${text}", either the day of the month or the day of the week must be "?".`);
  return {
    seconds: valuesOf(second, SECOND),
    minutes: valuesOf(minute, MINUTE),
    hours: valuesOf(hour, HOUR),
    months: valuesOf(month, MONTH),
    years: year === '*' ? undefined : valuesOf(year, YEAR),
    days: day === '?' ? weekdaysOf(weekday) : monthDaysOf(day),
  };
}

function valueOf(text: string, { name, least, most, words = [] }: Field): number {
  const value = /^\d+$/.test(text) ? Number(text) : words.includes(text) ? words.indexOf(text) + 1 : NaN;
  if (value >= least && value <= most) return value;
  throw new TimeError(
    `"${text}" is not a ${name} of a cron expression, which runs from ${least} to ${most}.`,
  );
}

function valuesOf(text: string, field: Field): number[] {
  const { least, most } = field;
  const size = most - least + 1;
  const values = text.split(',').flatMap((item) => {
    const [, first = item, last, step] = /^([^-/]*)(?:-([^/]+))?(?:\/(.+))?$/.exec(item) ?? [];
    const isOpen = first === '*' || (first === '' && step !== undefined);
    const from = isOpen ? least : valueOf(first, field);
    const to = last !== undefined ? valueOf(last, field) : isOpen || step !== undefined ? most : from;
    const every = step === undefined ? 1 : valueOf(step, { name: 'step', least: 1, most });
    // A range whose end comes first wraps around.
    const length = Math.floor(((to - from + size) % size) / every) + 1;
    return Array.from({ length }, (_, index) => least + ((from - least + index * every) % size));
  });
  return [...new Set(values)].sort((a, b) => a - b);
}

function monthDaysOf(text: string): Days {
  const [, day, before = '0', workday] = /^(?:(\d+)(?=W)|L(?:-(\d+))?)(W?)$/.exec(text) ?? [];
  if (workday === undefined) return { kind: 'of-month', values: valuesOf(text, DAY) };
  return {
    kind: 'one',
    day:
      day === undefined
        ? -valueOf(before, { name: 'distance from the last day', least: 0, most: 30 })
        : valueOf(day, DAY),
    onWorkday: workday === 'W',
  };
}

function weekdaysOf(text: string): Days {
  const [, weekday, nth] = /^(\w+?)(?:L|#(.*))$/.exec(text) ?? [];
  if (weekday === undefined)
    return { kind: 'of-week', values: valuesOf(text === 'L' ? 'SAT' : text, WEEKDAY) };
  return {
    kind: 'nth-weekday',
    weekday: valueOf(weekday, WEEKDAY),
    nth: nth === undefined ? 'last' : valueOf(nth, { name: 'week of the month', least: 1, most: 5 }),
  };
}

/** The days of a month on which it fires, in order. */
function daysIn(days: Days, year: number, month: number): number[] {
  const length = new Date(Date.UTC(year, month, 0)).getUTCDate();
  const all = Array.from({ length }, (_, index) => index + 1);
  const weekdayOf = (day: number): number => new Date(Date.UTC(year, month - 1, day)).getUTCDay() + 1;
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

/** The first firing after a time. One that a clock change skips comes that much later, and one that it repeats comes once. */
export function nextFiring(cron: Cron, after: number, zone: string): number | undefined {
  const now = DateTime.fromMillis(after, { zone });
  // Weekdays and leap years repeat after 28 years.
  for (const year of cron.years ?? Array.from({ length: 29 }, (_, index) => now.year + index)) {
    for (const month of cron.months.filter((each) => year * 12 + each >= now.year * 12 + now.month)) {
      const isThisMonth = year === now.year && month === now.month;
      for (const day of daysIn(cron.days, year, month).filter((each) => !isThisMonth || each >= now.day)) {
        const found = firingOn(
          cron,
          { year, month, day },
          isThisMonth && day === now.day ? now.hour - 1 : 0,
          after,
          zone,
        );
        if (found !== undefined) return found;
      }
    }
  }
  return undefined;
}

function firingOn(
  cron: Cron,
  date: object,
  fromHour: number,
  after: number,
  zone: string,
): number | undefined {
  for (const hour of cron.hours.filter((each) => each >= fromHour)) {
    for (const minute of cron.minutes) {
      // Of a repeated time, luxon would pick by today's season.
      const readings = DateTime.fromObject({ ...date, hour, minute }, { zone }).getPossibleOffsets();
      const start = Math.min(...readings.map((each) => each.toMillis()));
      const second = cron.seconds.find((each) => start + each * 1000 > after);
      if (second !== undefined) return start + second * 1000;
    }
  }
  return undefined;
}
