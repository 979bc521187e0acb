/** Values as people and applications see them: `5.0` is 5, a set is a list, and sharing is not shown. */
import { JavaMap, JavaSet } from './collections';
import { Decimal } from './decimal';
import { isJsonObject, mapValues, type Json, type JsonObject } from './json';
import { MAX_NESTING, ValueError, writeConstant } from './packing';
import { isMutable, type Mutable } from './value-graph';
import { Bean, Char, EnumConstant, Floating, JavaArray, type Value, type Variables } from './values';

/** Shared objects are written out each time, which a script could make exponential. */
const MAX_CONTAINERS = 200_000;
const MAX_CHARACTERS = 20_000_000;

export function plainVariables(variables: Variables): JsonObject {
  if (variables.size === 0) return {};
  const path = new Set<Value>();
  let [containers, characters] = [0, 0];
  const write = (value: Value): Json => {
    if (!isMutable(value)) {
      characters += typeof value === 'string' ? value.length + 3 : 6;
      return characters > MAX_CHARACTERS && typeof value === 'string' && path.size > 0
        ? { $omitted: 'too large' }
        : plainConstant(value);
    }
    if (path.has(value)) return { $omitted: 'cycle' };
    if (path.size >= MAX_NESTING || ++containers > MAX_CONTAINERS || characters > MAX_CHARACTERS)
      return { $omitted: 'too large' };
    path.add(value);
    const json = plainMutable(value, write);
    path.delete(value);
    return json;
  };
  return Object.fromEntries([...variables].map(([name, value]) => [name, write(value)]));
}

export function plainValue(value: Value): Json {
  return isMutable(value) ? (plainVariables(new Map([['', value]]))[''] ?? null) : plainConstant(value);
}

function plainConstant(value: Exclude<Value, Mutable>): Json {
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  if (value instanceof EnumConstant) return value.name;
  if (value instanceof Char) return String.fromCharCode(value.code);
  if (value instanceof Floating && Number.isFinite(value.value))
    return value.single ? shortestFloat(value.value) : value.value;
  if (value instanceof Decimal && Decimal.parse(String(value.toNumber()))?.compare(value) === 0)
    return value.toNumber();
  return writeConstant(value);
}

function plainMutable(value: Mutable, write: (part: Value) => Json): Json {
  if (Array.isArray(value)) return value.map(write);
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof JavaArray) return value.items.map(write);
  if (value instanceof JavaSet) return value.items().map(write);
  const entries = value instanceof JavaMap ? value.entries() : [...value.fields];
  const fields = entries.map(([key, item]): [string, Json] => [
    typeof key === 'string' ? key : keyText(write(key)),
    write(item),
  ]);
  return Object.fromEntries(value instanceof Bean ? [['$type', value.type], ...fields] : fields);
}

export function keyText(key: Json): string {
  return typeof key === 'string' ? key : JSON.stringify(key);
}

/** The shortest decimal that reads back as the same Float: 0.1, not 0.10000000149. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** Writes an application's value as JSON, with tags for what JSON would lose. `replace` is offered each part first. */
export function fromJavaScript(
  value: unknown,
  replace?: (part: unknown) => Json | undefined,
  depth = 0,
): Json {
  if (value === undefined || value === null) return null;
  const replaced = replace?.(value);
  if (replaced !== undefined) return replaced;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' || typeof value === 'bigint') return writeConstant(value);
  if (typeof value !== 'object') throw new ValueError(`A ${typeof value} cannot be stored in a variable.`);
  if (depth > MAX_NESTING)
    throw new ValueError(`A variable contains itself, or is nested more than ${MAX_NESTING} levels deep.`);
  const part = (item: unknown): Json => fromJavaScript(item, replace, depth + 1);
  if (Array.isArray(value)) return value.map(part);
  // Tags, not `instanceof`: under jest, Node's own modules hand out objects of another realm.
  switch (Object.prototype.toString.call(value)) {
    case '[object Date]':
      if (Number.isNaN((value as Date).getTime()))
        throw new ValueError('An invalid Date cannot be stored in a variable.');
      return { $date: (value as Date).toISOString() };
    case '[object Set]':
      return { $set: [...(value as Set<unknown>)].map(part) };
    case '[object Map]':
      return { $map: [...(value as Map<unknown, unknown>)].map((entry) => entry.map(part)) };
    case '[object Promise]':
      throw new ValueError('A Promise cannot be stored in a variable: await it first.');
    default:
      return 'toJSON' in value && typeof value.toJSON === 'function'
        ? part((value.toJSON as () => unknown)())
        : mapValues(value as Record<string, unknown>, part);
  }
}

export function variablesFromJavaScript(variables: Readonly<Record<string, unknown>> = {}): JsonObject {
  return mapValues(variables, (value) => fromJavaScript(value));
}

/** Reads plain JSON for an application: a date becomes a `Date`, and a Long past 2^53 a `bigint`. */
export function toJavaScript(json: Json): unknown {
  if (Array.isArray(json)) return json.map(toJavaScript);
  if (!isJsonObject(json)) return json;
  if (typeof json.$date === 'string') return new Date(json.$date);
  if (typeof json.$long === 'string') return BigInt(json.$long);
  if (typeof json.$double === 'string') return Number(json.$double);
  return mapValues(json, toJavaScript);
}

/** For other programs, which know nothing of the tags. A date, and a number that JSON would spoil, become text. */
export function withoutTags(json: Json): Json {
  if (Array.isArray(json)) return json.map(withoutTags);
  if (!isJsonObject(json)) return json;
  const { $date, $long, $integer, $decimal, $double, $type: _, $stored: __, ...fields } = json;
  return $date ?? $long ?? $integer ?? $decimal ?? $double ?? mapValues(fields, withoutTags);
}
