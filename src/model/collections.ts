import { Decimal } from './decimal';
import { hashCode, naturalOrder } from './ordering';
import { Char, Floating, Native, type Value } from './values';

/** The order of iteration: that of HashMap, LinkedHashMap or TreeMap. */
export type Order = 'hash' | 'linked' | 'sorted';

export type Entry = [key: Value, value: Value];

export class JavaMap {
  private readonly slots = new Map<unknown, Entry>();

  constructor(
    readonly order: Order,
    entries: Iterable<Entry> = [],
  ) {
    for (const [key, value] of entries) this.set(key, value);
  }

  get size(): number {
    return this.slots.size;
  }

  has(key: Value): boolean {
    return this.slots.has(slotOf(key));
  }

  get(key: Value): Value | undefined {
    return this.slots.get(slotOf(key))?.[1];
  }

  set(key: Value, value: Value): void {
    this.slots.set(slotOf(key), [key, value]);
  }

  delete(key: Value): boolean {
    return this.slots.delete(slotOf(key));
  }

  clear(): void {
    this.slots.clear();
  }

  /** The entries as they were inserted, which is all that a copy needs to iterate alike. */
  inserted(): Entry[] {
    return [...this.slots.values()];
  }

  entries(): Entry[] {
    const entries = this.inserted();
    if (this.order === 'sorted') return entries.sort(([a], [b]) => naturalOrder(a, b) ?? 0);
    return this.order === 'hash' ? inBucketOrder(entries) : entries;
  }
}

export class JavaSet {
  /** A map's `keySet()` shares the map, so that removing from it writes through. */
  constructor(readonly members: JavaMap) {}

  static of(order: Order, items: readonly Value[] = []): JavaSet {
    return new JavaSet(
      new JavaMap(
        order,
        items.map((item): Entry => [item, true]),
      ),
    );
  }

  items(): Value[] {
    return this.members.entries().map(([key]) => key);
  }
}

/** Maps values that Java calls equal onto one JavaScript key. Mutable containers go by identity. */
function slotOf(key: Value): unknown {
  if (typeof key === 'string') return key.startsWith('\0') ? `\0s${key}` : key;
  if (key === null || typeof key !== 'object') return key;
  if (key instanceof Floating) return `\0${key.single ? 'f' : 'd'}${key.value}`;
  if (key instanceof Char) return `\0c${key.code}`;
  if (key instanceof Date) return `\0t${key.getTime()}`;
  if (key instanceof Decimal) return `\0b${key.toString()}`;
  return key instanceof Native ? key.subject : key;
}

/** Scripts print maps and loop over them, so the order that a Java HashMap would give can be seen. */
function inBucketOrder(entries: Entry[]): Entry[] {
  let buckets = 16;
  while (entries.length > buckets * 0.75) buckets *= 2;
  return entries
    .map((entry) => {
      const hash = hashCode(entry[0]);
      return { entry, bucket: (hash ^ (hash >>> 16)) & (buckets - 1) };
    })
    .sort((a, b) => a.bucket - b.bucket)
    .map(({ entry }) => entry);
}
