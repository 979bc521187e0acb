/** Reads the keys of `jbpm.business.calendar.properties`. */
import { DateTime } from 'luxon';
import type { Diagnostics } from '../../model/diagnostics';
import { DEFAULT_SETTINGS, type BusinessCalendar, type DayPart, type Settings } from '../../model/settings';
import { parseDateFields } from '../../time/date-pattern';
import { OFFICE_KEY, readOfficeHours } from './office-hours';
import type { Property } from './properties';

const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'].map(
  (day) => `weekday.${day}`,
);
const LENGTHS = {
  hoursPerDay: 'business.day.expressed.in.hours',
  hoursPerWeek: 'business.week.expressed.in.hours',
  daysPerMonth: 'business.month.expressed.in.business.days',
  daysPerYear: 'business.year.expressed.in.business.days',
} as const;

export function propertiesOf(values: Readonly<Record<string, string | number>>): Map<string, Property> {
  return new Map(Object.entries(values).map(([key, value]) => [key, { value: String(value), line: 1 }]));
}

/** jBPM 3 and its successors have a file of the same name, with other keys. One file can have both. */
export function readCalendar(
  properties: ReadonlyMap<string, Property>,
  diagnostics: Diagnostics,
): Pick<Settings, 'calendar' | 'officeHours'> {
  const older = new Map([...properties].filter(([key]) => !OFFICE_KEY.test(key)));
  return {
    calendar: readDayParts(older, diagnostics),
    officeHours: readOfficeHours(properties, diagnostics),
  };
}

/** A key that is left out has its default, but a calendar names all its holidays, and if it names a weekday, all that are worked. */
function readDayParts(written: ReadonlyMap<string, Property>, diagnostics: Diagnostics): BusinessCalendar {
  // Older releases of jBPM misspell Tuesday.
  const properties = new Map(
    [...written].map(([key, value]) => [key.replace('.thuesday', '.tuesday'), value]),
  );
  const defaults = DEFAULT_SETTINGS.calendar;
  const text = (key: string): string | undefined => properties.get(key)?.value.trim();
  const report = (key: string, hint: string): void =>
    diagnostics.error(
      'calendar',
      { line: properties.get(key)?.line ?? 1, column: 1 },
      `${key} cannot be "${text(key) ?? ''}".`,
      hint,
    );
  const [hourFormat, dayFormat] = [text('hour.format') ?? 'HH:mm', text('day.format') ?? 'MM/dd/yyyy'];

  const week = WEEKDAYS.map((key) => {
    const parts = dayParts(text(key) ?? '', hourFormat);
    if (!parts)
      report(
        key,
        `Write the working hours in order, each as ${hourFormat}-${hourFormat}, with & between them.`,
      );
    return parts ?? [];
  });
  const holidays = [...properties.keys()]
    .filter((key) => key.startsWith('holiday') && text(key) !== '')
    .flatMap((key) => {
      const period = holiday(text(key) ?? '', dayFormat);
      if (!period) report(key, `Write a day as ${dayFormat}, or two with - between them.`);
      return period ? [period] : [];
    });
  const length = (name: keyof typeof LENGTHS): number => {
    const value = Number(text(LENGTHS[name]) ?? defaults[name]);
    if (!(value > 0 && value < Infinity)) report(LENGTHS[name], 'Write a number above 0, such as 7.5.');
    return value;
  };

  const known = new Set<string>([...WEEKDAYS, ...Object.values(LENGTHS), 'hour.format', 'day.format']);
  for (const [key, { line }] of properties) {
    if (!known.has(key) && !key.startsWith('holiday'))
      diagnostics.warning(
        'calendar',
        { line, column: 1 },
        `The key ${key} has no effect.`,
        'Check its spelling.',
      );
  }
  return {
    week: WEEKDAYS.some((key) => properties.has(key)) ? week : defaults.week,
    holidays,
    hoursPerDay: length('hoursPerDay'),
    hoursPerWeek: length('hoursPerWeek'),
    daysPerMonth: length('daysPerMonth'),
    daysPerYear: length('daysPerYear'),
  };
}

function dayParts(text: string, format: string): DayPart[] | undefined {
  const parts: DayPart[] = [];
  const minutes = ({ hour = 0, minute = 0 }): number => hour * 60 + minute;
  for (let rest = text; rest !== '';) {
    const from = parseDateFields(rest, format);
    const to =
      from && /^\s*-/.test(from.rest) ? parseDateFields(from.rest.replace(/^\s*-/, ''), format) : undefined;
    if (!from || !to) return undefined;
    const [start, end] = [minutes(from.fields), minutes(to.fields) || 24 * 60];
    if (start >= end || end > 24 * 60 || start < (parts.at(-1)?.[1] ?? 0)) return undefined;
    parts.push([start, end]);
    rest = to.rest.replace(/^[\s&]+/, '');
  }
  return parts;
}

function holiday(text: string, format: string): [string, string] | undefined {
  const first = parseDateFields(text, format);
  const last = first && first.rest !== '' ? parseDateFields(first.rest.replace(/^\s*-/, ''), format) : first;
  const [from, to] = [first, last].map(
    (day) => day && DateTime.fromObject({ year: 1970, ...day.fields }, { zone: 'utc' }).toISODate(),
  );
  return from && to && from <= to && last?.rest === '' ? [from, to] : undefined;
}
