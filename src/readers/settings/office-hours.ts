/** Reads the keys that jBPM 5 and later have in `jbpm.business.calendar.properties`. */
import { DateTime, IANAZone } from 'luxon';
import type { Diagnostics } from '../../model/diagnostics';
import type { OfficeHours } from '../../model/settings';
import { parseDateFields } from '../../time/date-pattern';
import type { Property } from './properties';

export const OFFICE_KEY =
  /^business\.(days\.per\.week|hours\.per\.day|(start|end)\.hour|holidays|holiday\.date\.format|weekend\.days|cal\.timezone)$/;

/** Undefined if the calendar has none of those keys. */
export function readOfficeHours(
  properties: ReadonlyMap<string, Property>,
  diagnostics: Diagnostics,
): OfficeHours | undefined {
  if (![...properties.keys()].some((key) => OFFICE_KEY.test(key))) return undefined;
  const text = (key: string): string | undefined => properties.get(`business.${key}`)?.value.trim();
  const check = (key: string, isSound: boolean, hint: string): void => {
    const at = { line: properties.get(`business.${key}`)?.line ?? 1, column: 1 };
    if (!isSound) diagnostics.error('calendar', at, `business.${key} cannot be "${text(key) ?? ''}".`, hint);
  };
  const whole = (key: string, usual: number, least: number): number => {
    const value = Number(text(key) ?? usual);
    check(
      key,
      Number.isInteger(value) && value >= least && value <= 24,
      `Write a whole number from ${least} to 24.`,
    );
    return value;
  };
  const items = (key: string, usual = ''): string[] =>
    (text(key) ?? usual).split(',').flatMap((item) => item.trim() || []);

  const start = whole('start.hour', 9, 0);
  const weekend = items('weekend.days', '7,1').map(Number);
  check(
    'weekend.days',
    weekend.every((day) => day >= 0 && day <= 7) && new Set(weekend).size < 7,
    'List days from 1 for Sunday to 7 for Saturday.',
  );
  const zone = text('cal.timezone');
  check(
    'cal.timezone',
    zone === undefined || IANAZone.isValidZone(zone),
    'Write an IANA time zone, such as Europe/Berlin.',
  );
  const format = text('holiday.date.format') ?? 'yyyy-MM-dd';
  const holidays = items('holidays').map((period): [string, string] => {
    const [from = '', to = from] = period.split(':').map((day) => dayOf(day, format));
    check(
      'holidays',
      from !== '' && to !== '',
      `Write each as ${format}, or two with : between them, and * for every year.`,
    );
    return [from, to];
  });
  return {
    start,
    end: whole('end.hour', 17, start + 1),
    hoursPerDay: whole('hours.per.day', 8, 1),
    weekend,
    holidays,
    zone,
  };
}

/** Empty if it cannot be read. */
function dayOf(written: string, format: string): string {
  const LEAP_YEAR = '2000';
  const parsed = parseDateFields(written.replace('*', LEAP_YEAR), format);
  const date = (parsed && DateTime.fromObject(parsed.fields, { zone: 'utc' }).toISODate()) ?? '';
  return written.includes('*') ? date.replace(LEAP_YEAR, '*') : date;
}
