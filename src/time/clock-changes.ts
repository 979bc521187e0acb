/** Where a zone's clocks are put forward or back. Times and offsets are in milliseconds. */
import { IANAZone, Info } from 'luxon';
import { TimeError } from './duration';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** No zone changes and changes back in less. */
const STRIDE = 6 * DAY;

export interface ClockChange {
  at: number;
  /** The offsets from UTC. */
  before: number;
  after: number;
}

export function checkZone(zone: string): void {
  if (!IANAZone.isValidZone(zone))
    throw new TimeError(`"${zone}" is not an IANA time zone, such as Europe/Berlin or UTC.`);
}

export function offsetAt(time: number, zone: string): number {
  return Math.round(Info.normalizeZone(zone).offset(time) * MINUTE);
}

/** Both times are whole minutes. */
export function clockChanges(from: number, to: number, zone: string): ClockChange[] {
  const changes: ClockChange[] = [];
  for (let start = from, before = offsetAt(from, zone); start < to; start += STRIDE) {
    let [early, late] = [start, Math.min(start + STRIDE, to)];
    const after = offsetAt(late, zone);
    if (after === before) continue;
    while (late - early > MINUTE) {
      const middle = early + Math.floor((late - early) / MINUTE / 2) * MINUTE;
      if (offsetAt(middle, zone) === before) early = middle;
      else late = middle;
    }
    changes.push({ at: late, before, after });
    before = after;
  }
  return changes;
}

/** A change that changes nothing, for the days that have none. */
export function steady(offset: number): ClockChange {
  return { at: 0, before: offset, after: offset };
}
