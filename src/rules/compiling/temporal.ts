/** Allen's relations between two events, with Drools' bounds. */
import type { Value } from '../../model/values';
import { aClassOf } from '../../script/classes';
import { ScriptError } from '../../script/errors';
import { timeOf } from '../../script/library/calendars';
import type { EventTime } from '../network/fact';
import type { RuleRuntime } from '../network/runtime';
import type { TemporalOperator } from '../parsing/constraints';

/** Both ends are included. */
export type Range = readonly [least: number, most: number];
type Holds = (a: EventTime, b: EventTime) => boolean;

function within(distance: number, [least, most]: Range): boolean {
  return distance >= least && distance <= most;
}

function gap([least = 1, most = Infinity]: readonly number[]): Range {
  return least <= most ? [least, most] : [most, least];
}

/** One bound is the greatest, and two are the least and the greatest. */
function upTo(bounds: readonly number[]): Range {
  const [first = Infinity, second] = bounds;
  return second === undefined ? [1, first] : [first, second];
}

const after = (bounds: readonly number[]): Holds => {
  const range = gap(bounds);
  return (a, b) => within(a.start - b.end, range);
};

const during = (bounds: readonly number[]): Holds => {
  const [atStart, atEnd] = [upTo(bounds.slice(0, 2)), upTo(bounds.length > 2 ? bounds.slice(2) : bounds)];
  return (a, b) => within(a.start - b.start, atStart) && within(b.end - a.end, atEnd);
};

const overlaps = (bounds: readonly number[]): Holds => {
  const range = upTo(bounds);
  return (a, b) => a.start < b.start && a.end < b.end && within(a.end - b.start, range);
};

const finishes =
  ([slack = 0]: readonly number[]): Holds =>
  (a, b) =>
    a.start > b.start && Math.abs(a.end - b.end) <= slack;
const starts =
  ([slack = 0]: readonly number[]): Holds =>
  (a, b) =>
    a.end < b.end && Math.abs(a.start - b.start) <= slack;
const meets =
  ([slack = 0]: readonly number[]): Holds =>
  (a, b) =>
    Math.abs(b.start - a.end) <= slack;

function inverse(relation: (bounds: readonly number[]) => Holds): (bounds: readonly number[]) => Holds {
  return (bounds) => {
    const holds = relation(bounds);
    return (a, b) => holds(b, a);
  };
}

export const TEMPORAL_RELATIONS: Record<TemporalOperator, (bounds: readonly number[]) => Holds> = {
  after,
  before: inverse(after),
  coincides:
    ([atStart = 0, atEnd = atStart]) =>
    (a, b) =>
      Math.abs(a.start - b.start) <= atStart && Math.abs(a.end - b.end) <= atEnd,
  during,
  includes: inverse(during),
  finishes,
  finishedby: inverse(finishes),
  meets,
  metby: inverse(meets),
  overlaps,
  overlappedby: inverse(overlaps),
  starts,
  startedby: inverse(starts),
};

/** How long after the right side the left side can come. It says how long each must be kept. */
export function reachOf(operator: TemporalOperator, bounds: readonly number[]): Range {
  const [least, most] = gap(bounds);
  switch (operator) {
    case 'after':
      return [least, most];
    case 'before':
      return [-most, -least];
    case 'coincides':
    case 'starts':
    case 'startedby':
      return [-(bounds[0] ?? 0), bounds[0] ?? 0];
    case 'during':
    case 'finishes':
    case 'metby':
    case 'overlappedby':
      return [0, Infinity];
    default:
      return [-Infinity, 0];
  }
}

/** Of an event, a date, or a number of milliseconds. */
export function intervalOf(value: Value, { session }: RuleRuntime): EventTime | undefined {
  if (value === null) return undefined;
  const time = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : timeOf(value);
  const interval = time === undefined ? session.memory.factOf(value)?.time : { start: time, end: time };
  if (!interval)
    throw new ScriptError(
      `A temporal operator needs an event or a time, and ${aClassOf(value)} is neither. Declare it with @role( event ).`,
    );
  return interval;
}
