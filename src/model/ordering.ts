import { Decimal } from './decimal';
import { Char, EnumConstant, Floating, isInt, type Value } from './values';

/** Java's `compareTo`, or `undefined` for values that have no order between them. */
export function naturalOrder(a: Value, b: Value): number | undefined {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (a instanceof Char && b instanceof Char) return a.code - b.code;
  if (a instanceof EnumConstant && b instanceof EnumConstant) return a.ordinal - b.ordinal;
  if (a instanceof Decimal && b instanceof Decimal) return a.compare(b);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (a instanceof Date && b instanceof Date) return Math.sign(a.getTime() - b.getTime());
  const [x, y] = [quantity(a), quantity(b)];
  if (x === undefined || y === undefined) return undefined;
  return x < y ? -1 : Number(x > y);
}

function quantity(value: Value): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  return value instanceof Floating ? value.value : undefined;
}

function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const difference = a.charCodeAt(i) - b.charCodeAt(i);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

/** Java's `hashCode` for the usual keys. Anything else hashes alike, and so keeps its order of insertion. */
export function hashCode(value: Value): number {
  if (typeof value === 'string') {
    let hash = 0;
    for (let i = 0; i < value.length; i++) hash = (Math.imul(31, hash) + value.charCodeAt(i)) | 0;
    return hash;
  }
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
  if (typeof value === 'boolean') return value ? 1231 : 1237;
  if (value instanceof Char) return value.code;
  if (value instanceof Date) return hashCode(BigInt(value.getTime()));
  return isInt(value) ? value : 0;
}
