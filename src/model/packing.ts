/**
 * Values as JSON, exactly. What JSON can say stays plain; the rest is tagged: `{ "$double": 5 }`,
 * `{ "$date": "..." }`, `{ "$type": "Person", ... }`. docs/values.md lists the tags.
 */
import { JavaMap, JavaSet, type Order } from './collections';
import { Decimal } from './decimal';
import { isJsonObject, type Json, type JsonObject } from './json';
import { isMutable, walk, type Mutable } from './value-graph';
import type { Floating } from './values';
import {
  Bean,
  Char,
  double,
  EnumConstant,
  float,
  isInt,
  JavaArray,
  Native,
  numberFrom,
  type Value,
  type Variables,
} from './values';

/** Values written together. An object that is reached twice stands once in `shared`, and `$ref` points there. */
export interface Packed {
  values: JsonObject[];
  shared: Json[];
}

/** JSON from outside that is no value: a tag with the wrong content, or nesting without end. */
export class ValueError extends Error {}

export const MAX_NESTING = 64;

export function pack(scopes: readonly Variables[]): Packed {
  const reachedTwice = new Set<Value>();
  walk(
    scopes.flatMap((scope) => [...scope.values()]),
    (value, again) => again && reachedTwice.add(value),
  );
  const places = new Map<Mutable, number>();

  const write = (value: Value, depth: number): Json => {
    if (!isMutable(value)) return writeConstant(value);
    // A deep chain is cut into shared pieces too, which keeps the recursion here and in JSON shallow.
    if (!reachedTwice.has(value) && depth < MAX_NESTING / 4)
      return writeMutable(value, (part) => write(part, depth + 1));
    if (!places.has(value)) places.set(value, places.size);
    return { $ref: places.get(value) ?? null };
  };

  const values = scopes.map((scope) =>
    Object.fromEntries([...scope].map(([name, value]) => [name, write(value, 0)])),
  );
  const shared: Json[] = [];
  for (const value of places.keys()) shared.push(writeMutable(value, (part) => write(part, 1)));
  return { values, shared };
}

export function unpack({ values, shared }: Packed): Variables[] {
  const objects = shared.map(emptyShell);
  shared.forEach((json, index) => fill(objects[index] ?? null, json, objects, 0));
  return values.map((scope) => readVariables(scope, objects));
}

/** Reads variables that a user wrote as JSON. Throws a {@link ValueError} that names the variable. */
export function readVariables(json: JsonObject, shared: readonly Value[] = []): Variables {
  const variables: Variables = new Map();
  for (const name of Object.keys(json)) {
    try {
      variables.set(name, read(json[name] ?? null, shared, 0));
    } catch (error) {
      throw error instanceof ValueError ? new ValueError(`The variable "${name}" ${error.message}.`) : error;
    }
  }
  return variables;
}

export function writeConstant(value: Exclude<Value, Mutable>): Json {
  if (typeof value === 'bigint') return { $long: value.toString() };
  if (typeof value === 'number')
    return isInt(value) || Number.isFinite(value) ? value : { $double: String(value) };
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof Char) return { $char: String.fromCharCode(value.code) };
  if (value instanceof Decimal) return { [value.whole ? '$integer' : '$decimal']: value.toString() };
  if (value instanceof EnumConstant) return { $enum: `${value.type}.${value.name}/${value.ordinal}` };
  if (value instanceof Native) return value.describe();
  const spelled = Object.is(value.value, -0)
    ? '-0'
    : Number.isFinite(value.value)
      ? value.value
      : String(value.value);
  return { [value.single ? '$float' : '$double']: spelled };
}

function writeMutable(value: Mutable, write: (part: Value) => Json): Json {
  if (Array.isArray(value)) return value.map(write);
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof JavaArray) return { $array: value.items.map(write), of: value.elementType };
  if (value instanceof JavaSet) {
    return { $set: value.members.inserted().map(([key]) => write(key)), order: value.members.order };
  }
  if (value instanceof Bean) {
    return {
      ...Object.fromEntries([...value.fields].map(([name, field]) => [name, write(field)])),
      $type: value.type,
    };
  }
  const entries = value.inserted();
  // JavaScript would move a key made of digits to the front, and a key with `$` could pass for a tag.
  const plain =
    value.order === 'linked' && entries.every(([key]) => typeof key === 'string' && !/^[$\d]/.test(key));
  if (plain) return Object.fromEntries(entries.map(([key, item]) => [key as string, write(item)]));
  return { $map: entries.map((entry) => entry.map(write)), order: value.order };
}

function read(json: Json, shared: readonly Value[], depth: number): Value {
  if (typeof json === 'number') return numberFrom(json);
  if (json === null || typeof json !== 'object') return json;
  if (depth > MAX_NESTING) throw new ValueError(`is nested more than ${MAX_NESTING} levels deep`);
  if (isJsonObject(json) && !('$type' in json) && typeof json.$ref === 'number') {
    return shared[json.$ref] ?? invalid('$ref', json.$ref);
  }
  const value = emptyShell(json);
  fill(value, json, shared, depth);
  return value;
}

/** Makes a container without its content, so that parts can refer back to it; anything else is made whole. */
function emptyShell(json: Json): Value {
  if (!isJsonObject(json)) return [];
  if (typeof json.$type === 'string') return new Bean(json.$type);
  if ('$array' in json) return new JavaArray(typeof json.of === 'string' ? json.of : 'Object', []);
  if ('$set' in json) return JavaSet.of(orderOf(json));
  if ('$map' in json) return new JavaMap(orderOf(json));
  for (const [tag, parse] of SCALAR_TAGS) {
    // `{ "$double": 5.0 }` has been tagged once more by `parseValues`.
    const given = json[tag];
    const content = isJsonObject(given) ? (given.$double ?? given.$long ?? given.$integer ?? given) : given;
    if (content === undefined) continue;
    const spelled = typeof content === 'string' || typeof content === 'number';
    return (spelled ? parse(String(content)) : undefined) ?? invalid(tag, content);
  }
  return new JavaMap('linked');
}

function fill(value: Value, json: Json, shared: readonly Value[], depth: number): void {
  const part = (item: Json = null): Value => read(item, shared, depth + 1);
  if (!isJsonObject(json)) {
    if (Array.isArray(value)) for (const item of listIn('a list', json)) value.push(part(item));
  } else if (value instanceof Bean) {
    for (const [name, item] of Object.entries(json)) if (name !== '$type') value.fields.set(name, part(item));
  } else if (value instanceof JavaArray) {
    for (const item of listIn('$array', json.$array)) value.items.push(part(item));
  } else if (value instanceof JavaSet) {
    for (const item of listIn('$set', json.$set)) value.members.set(part(item), true);
  } else if (value instanceof JavaMap) {
    const pairs =
      '$map' in json ? listIn('$map', json.$map).map((pair) => listIn('$map', pair)) : Object.entries(json);
    for (const [key, item] of pairs) value.set(part(key), part(item));
  }
}

const SCALAR_TAGS: [string, (text: string) => Value | undefined][] = [
  ['$date', parseDate],
  [
    '$long',
    (text) =>
      /^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)
        ? BigInt(text)
        : undefined,
  ],
  ['$double', (text) => (isNumeral(text) ? double(Number(text)) : undefined)],
  ['$float', (text): Floating | undefined => (isNumeral(text) ? float(Number(text)) : undefined)],
  ['$char', (text) => (text.length === 1 ? new Char(text.charCodeAt(0)) : undefined)],
  ['$enum', parseEnum],
  ['$decimal', (text) => Decimal.parse(text)],
  [
    '$integer',
    (text) => (/^-?\d+$/.test(text) && Decimal.parse(text) ? new Decimal(BigInt(text), 0, true) : undefined),
  ],
];

/** Reads an ISO 8601 date, or a time with its offset. A time without one would mean something else on each host. */
export function parseDate(text: string): Date | undefined {
  const match = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/.exec(
    text,
  );
  // JavaScript reads 30 February as 2 March.
  if (!match || new Date(match[1] ?? '').getUTCDate() !== Number(match[2])) return undefined;
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

function parseEnum(text: string): EnumConstant | undefined {
  const [, type, name = '', ordinal] = /^(.+)\.([^./]+)\/(\d{1,9})$/.exec(text) ?? [];
  return type === undefined ? undefined : new EnumConstant(type, name, Number(ordinal));
}

function isNumeral(text: string): boolean {
  return text === 'NaN' || (text.trim() !== '' && !Number.isNaN(Number(text)));
}

function orderOf(json: JsonObject): Order {
  return json.order === 'hash' || json.order === 'sorted' ? json.order : 'linked';
}

function listIn(tag: string, json: Json | undefined): Json[] {
  return Array.isArray(json) ? json : invalid(tag, json ?? null);
}

function invalid(tag: string, content: Json): never {
  const hint = tag === '$date' ? ' (write it as 2026-01-05T09:00:00Z)' : '';
  // It has not been held to the limit on nesting.
  let parts = 0;
  const shown = JSON.stringify(content, (_, part: unknown) => (++parts > 80 ? undefined : part));
  throw new ValueError(`has a ${tag} that cannot be read: ${shown.slice(0, 80)}${hint}`);
}
