import { DateTime, Duration } from 'luxon';
import { addDuration, type Timekeeping } from '../time/business-calendar';

/** A Monday morning. */
export const DEFAULT_CLOCK = '2026-01-05T09:00:00Z';

/** Takes ISO 8601 (`PT1H`) as well as jPDL's spelling (`2 business days`). */
export function timeAfter(now: number, duration: string, timekeeping: Timekeeping): number {
  const iso = Duration.fromISO(duration);
  const time = iso.isValid
    ? DateTime.fromMillis(now, { zone: timekeeping.zone }).plus(iso).toMillis()
    : addDuration(now, duration, timekeeping);
  if (!(time >= now)) throw new RangeError(`The clock cannot move by "${duration}": it only goes forwards.`);
  return time;
}
