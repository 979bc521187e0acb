/** The business calendar of jBPM 5 and later, which is simpler than jPDL's and counts differently. */
import { DateTime } from 'luxon';
import type { OfficeHours } from '../model/settings';
import { TimeError } from './duration';
import type { Span } from './span';

const HOUR = 3_600_000;
/** In days. */
const HORIZON = 20 * 366;

function isHoliday(day: string, [from, to]: [string, string]): boolean {
  if (!from.startsWith('*')) return from <= day && day <= to;
  const date = `*${day.slice(4)}`;
  return from <= to ? from <= date && date <= to : from <= date || date <= to;
}

/** Time that would end with a working day ends at the start of the next. */
export function addOfficeTime(from: number, span: Span, hours: OfficeHours, usualZone: string): number {
  let left = span.days * hours.hoursPerDay * HOUR + span.milliseconds;
  let day = DateTime.fromMillis(from, { zone: hours.zone ?? usualZone }).startOf('day');
  for (let walked = 0; walked < HORIZON; walked++, day = day.plus({ days: 1 })) {
    const date = day.toISODate() ?? '';
    if (hours.weekend.includes((day.weekday % 7) + 1) || hours.holidays.some((each) => isHoliday(date, each)))
      continue;
    const start = Math.max(from, day.set({ hour: hours.start }).toMillis());
    const room = day.set({ hour: hours.end }).toMillis() - start;
    if (left < room) return start + left;
    left -= Math.max(room, 0);
  }
  throw new TimeError('The business calendar has too little working time in the next twenty years.');
}
