/** How constraints compare values: null is safe, and a side takes the other's type where it can. */
import { JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { naturalOrder } from '../model/ordering';
import { Bean, Char, EnumConstant, Floating, JavaArray, Native, type Value } from '../model/values';
import { timeOf } from '../script/library/calendars';
import { compare } from '../script/equality';
import { NUMERAL } from '../script/misfits';
import { mvelOperation, numericOrder } from '../script/mvel-operators';
import type { Runtime } from '../script/runtime';
import { parseRuleDate } from '../time/rule-date';

const looselyEquals = mvelOperation('==');

/** The other side as one that compares with this one: a text may spell a date, a char or an enum's constant. */
function like(model: Value, other: Value, { host }: Runtime): Value {
  if (typeof other !== 'string') return other;
  if (model instanceof Date) return parseRuleDate(other, host.zone) ?? other;
  if (model instanceof EnumConstant && model.name === other) return model;
  return model instanceof Char && other.length === 1 ? new Char(other.charCodeAt(0)) : other;
}

export function areEqual(a: Value, b: Value, runtime: Runtime): boolean {
  if (a === b) return true;
  if (a === null || b === null || (typeof a === typeof b && typeof a !== 'object')) return false;
  return looselyEquals(like(b, a, runtime), like(a, b, runtime), runtime) === true;
}

/** NaN where a side is null, so that every relation is false. */
export function orderOf(a: Value, b: Value, runtime: Runtime): number {
  if (typeof a === 'number' && typeof b === 'number') return a === b ? 0 : a - b;
  if (a === null || b === null) return NaN;
  const [x, y] = [like(b, a, runtime), like(a, b, runtime)];
  const times = x instanceof Bean || y instanceof Bean ? (timeOf(x) ?? NaN) - (timeOf(y) ?? NaN) : NaN;
  return Number.isNaN(times) ? (numericOrder(x, y, runtime) ?? naturalOrder(x, y) ?? compare(x, y)) : times;
}

/** The same for any two values that {@link areEqual}, but for a date and its text. Unequal ones may share one too. */
export function hashKey(value: Value, runtime?: Runtime, depth = 0): unknown {
  if (typeof value === 'string') {
    const first = value.charCodeAt(0);
    return first <= 57 && first >= 45 && NUMERAL.test(value) ? Number(value) : value;
  }
  if (typeof value === 'number' || value === null) return value;
  if (typeof value === 'boolean') return value ? 'true' : 'false';
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof Bean) return recordKey(value, runtime, depth);
  if (value instanceof Floating) return value.value;
  if (value instanceof Decimal) return value.toNumber();
  if (value instanceof Date) return value.getTime();
  if (value instanceof Char) return hashKey(String.fromCharCode(value.code));
  if (value instanceof Native) return value instanceof EnumConstant ? value.name : value.subject;
  // What a collection holds can change while it is a key.
  return value instanceof JavaArray ? value : value instanceof JavaSet ? 'set' : 'collection';
}

function recordKey(record: Bean, runtime: Runtime | undefined, depth: number): unknown {
  const keys = runtime?.host.classes?.get(record.type)?.keys ?? [];
  if (keys.length === 0) return record.type.startsWith('java.') ? record.type : record;
  if (depth > 3) return record.type;
  const parts = keys.map((name) => hashKey(record.get(name), runtime, depth + 1));
  return parts.length === 1
    ? parts[0]
    : parts.map((part) => (typeof part === 'string' || typeof part === 'number' ? part : '')).join();
}
