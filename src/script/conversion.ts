/** Java's conversions between types: in casts, and in assignments to a typed variable. */
import { Decimal } from '../model/decimal';
import { Char, double, float, Floating, isInt, simpleName, type Numeric, type Value } from '../model/values';
import { aClassOf, contradicts } from './classes';
import { javaException, ScriptError } from './errors';
import type { TypeName } from './syntax';

export const PRIMITIVES: ReadonlySet<string> = new Set([
  'boolean',
  'char',
  'byte',
  'short',
  'int',
  'long',
  'float',
  'double',
]);
const UNBOXED = new Map(Object.entries({ Long: 'long', Float: 'float', Double: 'double' }));

/** The numeric types, in the order in which one widens to the next. */
export const Rank = { int: 0, long: 1, float: 2, double: 3 } as const;

export function rankOf(value: Value | undefined): number | undefined {
  if (typeof value === 'number') return isInt(value) ? Rank.int : Rank.double;
  if (typeof value === 'bigint') return Rank.long;
  if (value instanceof Floating) return value.single ? Rank.float : Rank.double;
  return value instanceof Char ? Rank.int : undefined;
}

export function isNumeric(value: Value | undefined): value is Numeric {
  return (
    typeof value === 'number' ||
    typeof value === 'bigint' ||
    value instanceof Floating ||
    value instanceof Decimal
  );
}

export function toDouble(value: Value | undefined): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof Floating) return value.value;
  if (value instanceof Char) return value.code;
  if (value instanceof Decimal) return value.toNumber();
  throw new ScriptError(`A number is needed here, not ${aClassOf(value)}.`);
}

export function toLong(value: Value | undefined): bigint {
  if (typeof value === 'bigint') return value;
  if (value instanceof Decimal) return BigInt.asIntN(64, value.toBigInt());
  const number = toDouble(value);
  if (Math.abs(number) >= 2 ** 63) return number > 0 ? 2n ** 63n - 1n : -(2n ** 63n);
  return BigInt(Math.trunc(number) || 0);
}

/** Whole numbers wrap around, and the others stop at the limit. */
export function toInt(value: Value | undefined): number {
  if (isInt(value)) return value;
  if (typeof value === 'bigint' || value instanceof Decimal) return Number(BigInt.asIntN(32, toLong(value)));
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, toDouble(value))) | 0;
}

export function toPrimitive(value: Value, primitive: string): Value {
  switch (primitive) {
    case 'boolean':
      return truth(value);
    case 'char':
      return new Char(toInt(value) & 0xffff);
    case 'byte':
      return (toInt(value) << 24) >> 24;
    case 'short':
      return (toInt(value) << 16) >> 16;
    case 'int':
      return toInt(value);
    case 'long':
      return toLong(value);
    case 'float':
      return float(toDouble(value));
    default:
      return double(toDouble(value));
  }
}

export function truth(value: Value | undefined): boolean {
  if (typeof value === 'boolean') return value;
  throw new ScriptError(`A boolean is needed here, not ${aClassOf(value)}.`);
}

/** The primitive that a type converts to. A Long or Double counts, since JSON cannot say that 5 is one. */
function primitiveOf({ name, dimensions }: TypeName, value: Value): string | undefined {
  if (dimensions > 0) return undefined;
  if (PRIMITIVES.has(name)) return name;
  const unboxed = UNBOXED.get(simpleName(name));
  return unboxed !== undefined && widens(value, unboxed) ? unboxed : undefined;
}

function widens(value: Value, primitive: string): boolean {
  const limit =
    primitive === 'long' || primitive === 'float' || primitive === 'double' ? Rank[primitive] : Rank.int;
  return (rankOf(value) ?? Infinity) <= limit;
}

export function cast(value: Value, type: TypeName): Value {
  if (type.holdsIds && typeof value === 'string') return value;
  const primitive = primitiveOf(type, value);
  if (primitive !== undefined) return toPrimitive(value, primitive);
  if (contradicts(value, type))
    throw javaException('ClassCastException', `Cannot cast ${aClassOf(value)} to ${type.name}`);
  return value;
}

/** Converts as an assignment does: it widens, and never narrows. */
export function assignable(value: Value, type: TypeName): Value {
  if (type.holdsIds && typeof value === 'string') return value;
  const primitive = primitiveOf(type, value);
  const fits =
    primitive === undefined ? !contradicts(value, type) : primitive === 'boolean' || widens(value, primitive);
  if (!fits)
    throw new ScriptError(
      `A variable of type ${type.name}${'[]'.repeat(type.dimensions)} cannot hold ${aClassOf(value)}.`,
    );
  return primitive === undefined ? value : toPrimitive(value, primitive);
}

export function defaultValue(type: TypeName | undefined): Value {
  if (!type || type.dimensions > 0 || !PRIMITIVES.has(type.name)) return null;
  return type.name === 'boolean' ? false : toPrimitive(0, type.name);
}
