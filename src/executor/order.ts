/** Reads what a job is asked to do, from a work item's parameters or the SDK's options. */
import { Refusal } from '../engine/faults';
import { messageOf } from '../model/diagnostics';
import { parseSpan } from '../time/span';
import type { JobOrder } from './job';

/** As in jBPM, whose executor looks for work every three seconds. */
const DEFAULTS = { retries: 3, retryDelay: '3s' };
const MAX_RETRIES = 1_000_000;
const DAY = 86_400_000;

/** Each is given with the name that its user knows it by. */
type Named = [name: string, value: unknown];

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

function wholeNumber([name, value]: Named, most: number): number | undefined {
  if (isBlank(value)) return undefined;
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : NaN;
  if (Number.isInteger(number) && number >= 0 && number <= most) return number;
  throw new Refusal(
    'invalid',
    `${name} must be a whole number from 0 to ${most}, not ${JSON.stringify(value)}.`,
  );
}

export function millisecondsIn([name, value]: Named): number {
  if (isBlank(value)) return 0;
  try {
    const { months, days, milliseconds } = parseSpan(
      typeof value === 'string' ? value : JSON.stringify(value),
    );
    return (months * 30 + days) * DAY + milliseconds;
  } catch (error) {
    throw new Refusal('invalid', `${name}: ${messageOf(error)}`);
  }
}

export function policyOf(given: {
  retries: Named;
  retryDelay: Named;
  priority: Named;
}): Pick<JobOrder, 'retries' | 'retryDelays' | 'priority'> {
  const [name, written] = given.retryDelay;
  const delays = isBlank(written) ? DEFAULTS.retryDelay : written;
  return {
    retries: wholeNumber(given.retries, MAX_RETRIES) ?? DEFAULTS.retries,
    retryDelays: (typeof delays === 'string' ? delays.split(',') : [delays]).map((each) =>
      millisecondsIn([name, each]),
    ),
    priority: wholeNumber(given.priority, 9),
  };
}
