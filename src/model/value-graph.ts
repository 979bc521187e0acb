import { JavaMap, JavaSet } from './collections';
import { Bean, JavaArray, type Value } from './values';

/** A value that can change in place, so that it matters which variables share it. */
export type Mutable = Date | Value[] | JavaArray | JavaSet | JavaMap | Bean;

export function isMutable(value: Value): value is Mutable {
  if (typeof value !== 'object' || value === null) return false;
  return (
    Array.isArray(value) ||
    value instanceof Bean ||
    value instanceof JavaMap ||
    value instanceof Date ||
    value instanceof JavaSet ||
    value instanceof JavaArray
  );
}

function partsOf(value: Mutable): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Bean) return [...value.fields.values()];
  if (value instanceof JavaMap) return value.inserted().flatMap((entry) => entry);
  if (value instanceof JavaSet) return value.members.inserted().map(([key]) => key);
  return value instanceof JavaArray ? value.items : [];
}

/** Visits each reference below the roots, without recursion: a script can build cycles and chains of any depth. */
export function walk(roots: Iterable<Value>, visit: (value: Value, again: boolean) => void): void {
  const seen = new Set<Value>();
  const pending = [...roots];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    const again = seen.has(value);
    visit(value, again);
    if (again || !isMutable(value)) continue;
    seen.add(value);
    for (const part of partsOf(value)) pending.push(part);
  }
}

/** Roughly the length of the values as JSON. */
export function weigh(roots: Iterable<Value>): number {
  let weight = 0;
  walk(roots, (value) => {
    weight += typeof value === 'string' ? value.length + 3 : 6;
  });
  return weight;
}
