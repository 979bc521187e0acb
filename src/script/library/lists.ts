import { isInt, JavaArray, type Value } from '../../model/values';
import { bulkOfAll } from '../costs';
import { compare, equals } from '../equality';
import { javaException } from '../errors';
import type { Method, Methods, Runtime } from '../runtime';
import { members, needed, position, range, spread, weighed, type LibraryClass } from './arguments';
import { iterator } from './iterators';

export function indexOf(items: readonly Value[], wanted: Value, runtime: Runtime): number {
  runtime.scan(items.length);
  return items.findIndex((item) => equals(item, wanted, runtime));
}

/** Sorts by natural order. The only comparator that a script can have is `Collections.reverseOrder()`. */
export function sort(items: Value[], comparator: Value | undefined, runtime: Runtime): void {
  if (comparator !== undefined && comparator !== null && comparator !== REVERSE_ORDER)
    throw needed('Collections.reverseOrder()', comparator);
  runtime.spend((items.length + bulkOfAll(items)) * 2);
  items.sort(comparator === REVERSE_ORDER ? (a, b): number => compare(b, a) : compare);
}

export const REVERSE_ORDER = 'java.util.Collections$ReverseComparator';

/** A map's `values()` is a frozen copy: a change to it could not reach the map. */
function changing(change: Method<Value[]>): Method<Value[]> {
  return (self, args, runtime) => {
    if (Object.isFrozen(self))
      throw javaException(
        'UnsupportedOperationException',
        "A map's values() cannot be changed; use its entrySet()",
      );
    return change(self, args, runtime);
  };
}

function insertAt(self: Value[], index: Value | undefined, items: Value[], runtime: Runtime): void {
  const tail = self.splice(position(index, self.length, undefined, self.length));
  runtime.scan(tail.length);
  for (const item of items.concat(tail)) self.push(item);
}

function removeAt(self: Value[], index: number, runtime: Runtime): Value {
  runtime.spend(self.length / 256);
  return self.splice(index, 1)[0] ?? null;
}

function keep(self: Value[], wanted: (item: Value) => boolean): boolean {
  const before = self.splice(0);
  for (const item of before) if (wanted(item)) self.push(item);
  return self.length !== before.length;
}

export function endOf(self: Value[], index: 0 | -1): Value {
  if (self.length === 0) throw javaException('java.util.NoSuchElementException', null);
  return self.at(index) ?? null;
}

const removeElement = changing((self, [item = null], runtime) => {
  const index = indexOf(self, item, runtime);
  if (index >= 0) removeAt(self, index, runtime);
  return index >= 0;
});
const append = changing((self, [item = null]) => self.push(item) > 0);
const iterate: Method<Value[]> = (self, _, runtime) =>
  iterator(
    members(self, runtime),
    (__, index) => void changing(() => removeAt(self, index, runtime))(self, [], runtime),
  );

export const listMethods: Methods<Value[]> = {
  size: (self) => self.length,
  isEmpty: (self) => self.length === 0,
  get: (self, [index]) => self[position(index, self.length)],
  getFirst: (self) => endOf(self, 0),
  getLast: (self) => endOf(self, -1),
  contains: (self, [item = null], runtime) => indexOf(self, item, runtime) >= 0,
  containsAll: (self, [other], runtime) =>
    members(other, runtime).every((item) => indexOf(self, item, runtime) >= 0),
  indexOf: (self, [item = null], runtime) => indexOf(self, item, runtime),
  lastIndexOf: (self, [wanted = null], runtime) =>
    members(self, runtime).findLastIndex((item) => equals(item, wanted, runtime)),
  subList: (self, [from, to], runtime) =>
    members(self, runtime).slice(...range(from, to, self.length, 'IndexOutOfBoundsException')),
  toArray: (self, [model], runtime) =>
    new JavaArray(model instanceof JavaArray ? model.elementType : 'Object', members(self, runtime)),
  clone: (self, _, runtime) => members(self, runtime),
  iterator: iterate,
  elements: iterate,
  elementAt: (self, [index]) => self[position(index, self.length)],
  add: changing((self, args, runtime) =>
    args.length > 1 ? insertAt(self, args[0], args.slice(1), runtime) : append(self, args, runtime),
  ),
  addElement: append,
  addLast: append,
  offer: append,
  addFirst: changing((self, args, runtime) => insertAt(self, 0, args, runtime)),
  addAll: changing((self, args, runtime) => {
    const items = weighed(args.at(-1), runtime);
    insertAt(self, args.length > 1 ? args[0] : self.length, items, runtime);
    return items.length > 0;
  }),
  set: changing((self, [index, item = null]) => self.splice(position(index, self.length), 1, item)[0]),
  remove: changing((self, [which = 0], runtime) =>
    isInt(which)
      ? removeAt(self, position(which, self.length), runtime)
      : removeElement(self, [which], runtime),
  ),
  removeElement,
  removeFirst: changing((self, _, runtime) =>
    self.length > 0 ? removeAt(self, 0, runtime) : endOf(self, 0),
  ),
  removeLast: changing((self) => endOf(self.splice(-1), 0)),
  poll: changing((self, _, runtime) => removeAt(self, 0, runtime)),
  removeAll: changing((self, [other], runtime) => {
    const unwanted = members(other, runtime);
    return keep(self, (item) => indexOf(unwanted, item, runtime) < 0);
  }),
  retainAll: changing((self, [other], runtime) => {
    const wanted = members(other, runtime);
    return keep(self, (item) => indexOf(wanted, item, runtime) >= 0);
  }),
  clear: changing((self) => void self.splice(0)),
  sort: changing((self, [comparator], runtime) => sort(self, comparator, runtime)),
};

export const listClasses: LibraryClass[] = [
  ...['ArrayList', 'LinkedList', 'Vector', 'concurrent.CopyOnWriteArrayList'].map((name): LibraryClass => ({
    name: `java.util.${name}`,
    construct: ([source = 0], runtime) => (isInt(source) ? [] : members(source, runtime)),
  })),
  { name: 'java.util.List', methods: { of: (_, args, runtime) => members(spread(args), runtime) } },
];
