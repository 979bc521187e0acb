import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { naturalOrder } from '../model/ordering';
import { Bean, Char, Floating, Native, type Value } from '../model/values';
import { aClassOf } from './classes';
import { javaException, LimitError } from './errors';
import { isExceptionClass } from './exceptions';
import type { Runtime } from './runtime';

/** Java's `equals`. Records of a known class are equal by their keys, and others by all their fields. */
export function equals(a: Value, b: Value, runtime: Runtime, depth = 0): boolean {
  if (typeof a === 'string') return typeof b === 'string' && a.length === b.length && runtime.handle(a) === b;
  if (Object.is(a, b)) return true;
  if (a === null || b === null || typeof a !== 'object' || typeof b !== 'object') return false;
  if (a instanceof Floating)
    return b instanceof Floating && a.single === b.single && Object.is(a.value, b.value);
  if (a instanceof Char) return b instanceof Char && a.code === b.code;
  if (a instanceof Decimal) return b instanceof Decimal && a.unscaled === b.unscaled && a.scale === b.scale;
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  if (a instanceof Native) return b instanceof Native && a.subject === b.subject;
  if (depth > 100)
    throw new LimitError('The script compared values that are nested more than 100 levels deep.');
  const same = (x: Value, y: Value | undefined): boolean => {
    runtime.spend(1);
    return y !== undefined && equals(x, y, runtime, depth + 1);
  };
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => same(item, b[i]));
  if (a instanceof JavaSet || a instanceof JavaMap) runtime.scan((a instanceof JavaSet ? a.members : a).size);
  if (a instanceof JavaSet)
    return (
      b instanceof JavaSet &&
      a.members.size === b.members.size &&
      a.members.inserted().every(([item]) => same(true, b.members.has(runtime.handle(item))))
    );
  if (a instanceof JavaMap)
    return (
      b instanceof JavaMap &&
      a.size === b.size &&
      a.inserted().every(([key, item]) => same(item, b.get(runtime.handle(key))))
    );
  if (!(a instanceof Bean && b instanceof Bean) || a.type !== b.type) return false;
  const keys = runtime.host.classes?.get(a.type)?.keys;
  if (keys) return keys.length > 0 && keys.every((name) => same(a.get(name), b.get(name)));
  if (isExceptionClass(a.type) || (runtime.host.comparesIdentities && !a.type.startsWith('java.')))
    return false;
  return [...a.fields.keys(), ...b.fields.keys()].every((name) => same(a.get(name), b.get(name)));
}

/** Java's `compareTo`. */
export function compare(a: Value, b: Value | undefined): number {
  const order = naturalOrder(a, b ?? null);
  if (order !== undefined) return order;
  throw javaException(
    a === null || b === null ? 'NullPointerException' : 'ClassCastException',
    `Cannot compare ${aClassOf(a)} with ${aClassOf(b)}`,
  );
}
