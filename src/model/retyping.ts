/** Code outside the engine sees plain values, and gives plain values back. This restores the types that it could not see. */
import { JavaMap, JavaSet } from './collections';
import { Decimal } from './decimal';
import { MAX_NESTING } from './packing';
import { keyText, plainValue } from './plain';
import { Bean, Char, double, EnumConstant, float, Floating, isInt, JavaArray, type Value } from './values';

function look(value: Value): string {
  return JSON.stringify(plainValue(value));
}

/** `after` with the types of `before`. With `inPlace`, it is `before` itself, changed, so that what shares it sees that too. */
export function retyped(before: Value | undefined, after: Value, inPlace: boolean, depth = 0): Value {
  if (before === undefined || before === null || depth > MAX_NESTING) return after;
  const part = (old: Value | undefined, given: Value): Value =>
    old !== undefined && look(old) === look(given) ? old : retyped(old, given, inPlace, depth + 1);
  if (typeof after === 'number') return numberLike(before, after);
  if (before instanceof EnumConstant && before.name === after) return before;
  if (typeof after === 'string')
    return before instanceof Char && after.length === 1 ? new Char(after.charCodeAt(0)) : after;
  if (Array.isArray(after)) return collectionLike(before, after, inPlace, part);
  if (before instanceof Bean && after instanceof Bean && before.type === after.type) {
    const fields = [...after.fields].map(
      ([name, field]) => [name, part(before.fields.get(name), field)] as const,
    );
    const record = inPlace ? before : after;
    record.fields.clear();
    for (const [name, field] of fields) record.fields.set(name, field);
    return record;
  }
  if (!(before instanceof JavaMap && after instanceof JavaMap)) return after;
  const keys = new Map<Value, Value>(before.inserted().map(([key]) => [keyText(plainValue(key)), key]));
  const entries = after.inserted().map(([spelled, item]) => {
    const key = keys.get(spelled) ?? spelled;
    return [key, part(before.get(key), item)] as const;
  });
  const map = inPlace ? before : new JavaMap(before.order);
  map.clear();
  for (const [key, item] of entries) map.set(key, item);
  return map;
}

function numberLike(before: Value, after: number): Value {
  if (typeof before === 'bigint') return Number.isInteger(after) ? BigInt(after) : after;
  if (before instanceof Floating && before.single) return float(after);
  if (before instanceof Floating || (typeof before === 'number' && !isInt(before))) return double(after);
  const exact = before instanceof Decimal ? Decimal.parse(String(after)) : undefined;
  if (!exact || !(before instanceof Decimal)) return after;
  if (before.whole && exact.scale === 0) return new Decimal(exact.unscaled, 0, true);
  return exact.scale < before.scale ? exact.withScale(before.scale, 'UNNECESSARY') : exact;
}

function collectionLike(
  before: Value,
  after: Value[],
  inPlace: boolean,
  part: (old: Value | undefined, given: Value) => Value,
): Value {
  const old =
    before instanceof JavaSet ? before.items() : before instanceof JavaArray ? before.items : before;
  if (!Array.isArray(old)) return after;
  // An item that looks the same is the same, wherever it has moved. Another may be the one that stood in its place.
  const unused = new Map<string, Value[]>();
  for (const item of old.toReversed()) {
    const key = look(item);
    if (unused.get(key)?.push(item) === undefined) unused.set(key, [item]);
  }
  const kept = after.map((item) => unused.get(look(item))?.pop());
  const survivors = new Set(kept);
  const items = after.map(
    (item, index) => kept[index] ?? (survivors.has(old[index]) ? item : part(old[index], item)),
  );
  if (before instanceof JavaSet) {
    const set = inPlace ? before : JavaSet.of(before.members.order);
    set.members.clear();
    for (const item of items) set.members.set(item, true);
    return set;
  }
  if (!inPlace) return before instanceof JavaArray ? new JavaArray(before.elementType, items) : items;
  old.length = 0;
  for (const item of items) old.push(item);
  return before;
}
