/** Checks on what a script passes to the library. */
import { JavaMap, JavaSet } from '../../model/collections';
import { Bean, Char, JavaArray, STRING_BUILDER, type Value } from '../../model/values';
import { aClassOf } from '../classes';
import { toInt } from '../conversion';
import { bulkOfAll } from '../costs';
import { javaException, ScriptError } from '../errors';
import type { Methods, Runtime } from '../runtime';

/** The static side of a class that scripts can name. */
export interface LibraryClass {
  name: string;
  construct?: (args: Value[], runtime: Runtime) => Value;
  constants?: Readonly<Record<string, Value>>;
  methods?: Methods<unknown>;
}

export function needed(what: string, value: Value | undefined): Error {
  return value === null
    ? javaException('NullPointerException', `${what} is needed here, not null`)
    : new ScriptError(`${what} is needed here, not ${aClassOf(value)}.`);
}

export function text(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (value instanceof Char) return String.fromCharCode(value.code);
  const content = value instanceof Bean && value.type === STRING_BUILDER ? value.get('text') : undefined;
  if (typeof content === 'string') return content;
  throw needed('A String', value);
}

export function textOrNull(value: Value | undefined): string | undefined {
  return value === null || value === undefined ? undefined : text(value);
}

export function date(value: Value | undefined): Date {
  if (value instanceof Date) return value;
  throw needed('A Date', value);
}

export function list(value: Value | undefined): Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof JavaArray) return value.items;
  throw needed('A List', value);
}

export function map(value: Value | undefined): JavaMap {
  if (value instanceof JavaMap) return value;
  throw needed('A Map', value);
}

/** A copy of the members of a collection or an array. */
export function members(value: Value | undefined, runtime: Runtime): Value[] {
  if (!(value instanceof JavaSet || value instanceof JavaArray || Array.isArray(value)))
    throw needed('A Collection', value);
  const items = value instanceof JavaSet ? value.items() : [...list(value)];
  // A set has to be put in order first.
  runtime.spend(value instanceof JavaSet ? items.length + bulkOfAll(items) : items.length / 4);
  return items;
}

/** The members of a collection, to be kept in another or compared with each other. */
export function weighed(value: Value | undefined, runtime: Runtime, fuelOfEach = 0): Value[] {
  const items = members(value, runtime);
  runtime.spend(items.length * fuelOfEach + bulkOfAll(items));
  return items;
}

/** Variable arguments, which may also come as one array. */
export function spread(args: Value[]): Value[] {
  return args.length === 1 && args[0] instanceof JavaArray ? args[0].items : args;
}

export function position(
  value: Value | undefined,
  length: number,
  exception = 'IndexOutOfBoundsException',
  limit = length - 1,
): number {
  const index = toInt(value);
  if (index < 0 || index > limit)
    throw javaException(exception, `Index ${index} out of bounds for length ${length}`);
  return index;
}

/** Checks a half-open range. Without an end, it runs to the length. */
export function range(
  from: Value | undefined,
  to: Value | undefined,
  length: number,
  exception: string,
): [number, number] {
  const [begin, end] = [toInt(from), to === undefined ? length : toInt(to)];
  if (begin < 0 || end > length || begin > end)
    throw javaException(exception, `begin ${begin}, end ${end}, length ${length}`);
  return [begin, end];
}
