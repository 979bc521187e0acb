/** A due time as an operator gives it, in whichever dialect they think in. */
import { parseDate } from '../model/packing';
import type { Settings } from '../model/settings';
import { addDuration } from './business-calendar';
import { planTimer } from './timer-plan';

/** `2h30m` or `PT2H`, and not jPDL's `2 hours`. */
const SPAN = /^(P|(\d+\s*(d|h|ms?|s)\s*)+$)/;

/** A time in ISO 8601, or a duration from now. Throws a `TimeError` if it is neither. */
export function timeNamed(when: string, now: number, settings: Settings): number {
  const time = parseDate(when)?.getTime();
  if (time !== undefined) return time;
  // Office hours would stretch a span, where only jPDL's "business" asks for that.
  const span = SPAN.test(when) ? planTimer('date', when, now, settings) : undefined;
  return span?.due ?? addDuration(now, when, settings);
}
