/**
 * A loaded value knows where it came from, under a symbol. A spread copies that, and JSON cannot carry it: so code can
 * change what is stored, and no request, however it is written, can.
 */
import { createHash } from 'node:crypto';
import { types } from 'node:util';
import { mapValues } from '../model/json';
import { fromJavaScript } from '../model/plain';
import type { StorageStrategy } from './strategy';

/** A configuration can have its own copy of this module. */
const ORIGIN = Symbol.for('tokenway.origin');

export interface Origin {
  strategy: string;
  key: string;
  type: unknown;
  /** A digest of each field, as it was stored. */
  fields: Record<string, string>;
}

export function digestOf(...parts: unknown[]): string {
  const seen = new Set<unknown>();
  // A strategy may take what JSON cannot hold.
  const json = fromJavaScript(parts, (part) => {
    if (types.isUint8Array(part)) return createHash('sha256').update(part).digest('hex');
    if (typeof part === 'function' || typeof part === 'symbol' || seen.has(part)) return null;
    if (typeof part === 'object') seen.add(part);
    return undefined;
  });
  return createHash('sha256').update(JSON.stringify(json)).digest('hex').slice(0, 32);
}

export function typeOf(value: unknown): unknown {
  return (Object(value) as { $type?: unknown }).$type;
}

function fieldsOf(value: object): Origin['fields'] {
  const isPlain = Symbol.toStringTag in value ? false : !types.isDate(value);
  return mapValues(isPlain ? { ...value } : { value }, (field) => digestOf(field));
}

export function withOrigin<T>(value: T, strategy: string, key: string): T {
  if (typeof value === 'object' && value !== null)
    Reflect.set(value, ORIGIN, { strategy, key, type: typeOf(value), fields: fieldsOf(value) });
  return value;
}

/** A copy that has been given another type is a value of its own. */
export function originOf(value: unknown): Origin | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const origin = Reflect.get(value, ORIGIN) as Origin | undefined;
  return origin?.type === typeOf(value) ? origin : undefined;
}

export function changedFields(value: object, { fields: before }: Origin): string[] {
  const now = fieldsOf(value);
  return Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
}

/** What a strategy has under a key, ready to be put in a variable, which then refers to it. `null` if it has nothing. */
export async function loadExisting<T>(strategy: StorageStrategy<T>, key: string): Promise<T | null> {
  return withOrigin(await strategy.load(key), strategy.name, key);
}
