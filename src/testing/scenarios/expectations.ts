/** Compares what a step was expected to show with what it showed. */
import { isJsonObject, own, type Json, type JsonObject } from '../../model/json';

type Matcher = (wanted: Json, seen: Json | undefined) => boolean;

const IN_ORDER = new Set(['printed', 'calls', 'fired']);
const RECORDS = new Set(['tasks', 'mail']);
const UNORDERED_FIELDS = new Set(['pool', 'to', 'cc', 'bcc']);

/** An object matches when the keys that it lists do. */
const matches: Matcher = (wanted, seen = null) => {
  if (typeof wanted === 'number')
    return typeof seen === 'number' && Math.abs(wanted - seen) <= 1e-9 * Math.abs(wanted);
  if (Array.isArray(wanted))
    return (
      Array.isArray(seen) &&
      seen.length === wanted.length &&
      wanted.every((item, index) => matches(item, seen[index]))
    );
  if (!isJsonObject(wanted)) return wanted === seen;
  if (typeof wanted.$date === 'string')
    return (
      isJsonObject(seen) &&
      typeof seen.$date === 'string' &&
      Date.parse(wanted.$date) === Date.parse(seen.$date)
    );
  return isJsonObject(seen) && Object.entries(wanted).every(([key, value]) => matches(value, own(seen, key)));
};

/** One expectation may fit several items, so an earlier one gives way if a later one needs its item. */
function inAnyOrder(matcher: Matcher): Matcher {
  return (wanted, seen) => {
    if (!Array.isArray(wanted) || !Array.isArray(seen)) return matches(wanted, seen);
    const holders = new Map<number, Json>();
    const seat = (item: Json, asked: Set<number>): boolean => {
      for (const [place, candidate] of seen.entries()) {
        if (asked.has(place) || !matcher(item, candidate)) continue;
        asked.add(place);
        const holder = holders.get(place);
        if (holder === undefined || seat(holder, asked)) return holders.set(place, item).has(place);
      }
      return false;
    };
    return seen.length === wanted.length && wanted.every((item) => seat(item, new Set()));
  };
}

const matchesRecord: Matcher = (wanted, seen) =>
  isJsonObject(wanted) &&
  isJsonObject(seen) &&
  Object.entries(wanted).every(([key, value]) =>
    (UNORDERED_FIELDS.has(key) ? inAnyOrder(matches) : matches)(value, own(seen, key)),
  );

/** A line for each key that differs. */
export function differences(expected: JsonObject, seen: JsonObject): string[] {
  return Object.entries(expected).flatMap(([key, wanted]) => {
    const actual = own(seen, key.replace(/InAnyOrder$/, ''));
    const matcher = IN_ORDER.has(key) ? matches : inAnyOrder(RECORDS.has(key) ? matchesRecord : matches);
    return matcher(wanted, actual)
      ? []
      : `${key}: expected ${JSON.stringify(wanted)}, saw ${JSON.stringify(actual ?? null)}`;
  });
}
