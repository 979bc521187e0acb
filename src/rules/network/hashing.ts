import type { Value } from '../../model/values';
import type { Evaluate } from '../../script/compile-expression';
import type { Runtime } from '../../script/runtime';
import type { Scope } from '../../script/scope';
import { hashKey } from '../comparison';

const objectNumbers = new WeakMap<object, number>();
let objects = 0;

/** Of the values that an equality join compares. Undefined if one fails: whether that is an error is for the join's tests to say, in their order. */
export function hashOf(keys: readonly Evaluate[], scope: Scope): number | undefined {
  let hash = 0;
  try {
    for (const key of keys) hash = mixed(hash, numberOf(key(scope), scope.runtime));
  } catch {
    return undefined;
  }
  return hash;
}

export function mixed(hash: number, number: number): number {
  const product = Math.imul(hash ^ number, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export function numberOf(value: Value, runtime: Runtime): number {
  const key = hashKey(value, runtime);
  if (typeof key === 'number') return (key | 0) === key ? key : textHash(String(key));
  if (typeof key === 'string') return textHash(key);
  if (typeof key !== 'object' || key === null) return 0;
  let number = objectNumbers.get(key);
  if (number === undefined) objectNumbers.set(key, (number = objects = (objects + 1) | 0));
  return number;
}

function textHash(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 131) + text.charCodeAt(at)) | 0;
  return hash;
}
