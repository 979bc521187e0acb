import { JavaSet, type Order } from '../../model/collections';
import { isInt, JavaArray, type Value } from '../../model/values';
import { ENTRY_FUEL } from '../costs';
import type { Methods } from '../runtime';
import { members, spread, weighed, type LibraryClass } from './arguments';
import { iterator } from './iterators';
import { endOf } from './lists';

function add({ members: map }: JavaSet, item: Value): boolean {
  if (map.has(item)) return false;
  map.set(item, true);
  return true;
}

export const setMethods: Methods<JavaSet> = {
  size: (self) => self.members.size,
  isEmpty: (self) => self.members.size === 0,
  contains: (self, [item = null]) => self.members.has(item),
  containsAll: (self, [other], runtime) => weighed(other, runtime).every((item) => self.members.has(item)),
  first: (self, _, runtime) => endOf(members(self, runtime), 0),
  last: (self, _, runtime) => endOf(members(self, runtime), -1),
  toArray: (self, [model], runtime) =>
    new JavaArray(model instanceof JavaArray ? model.elementType : 'Object', members(self, runtime)),
  iterator: (self, _, runtime) => iterator(members(self, runtime), (item) => self.members.delete(item)),
  add: (self, [item = null]) => add(self, item),
  addAll: (self, [other], runtime) =>
    weighed(other, runtime, ENTRY_FUEL).filter((item) => add(self, item)).length > 0,
  remove: (self, [item = null]) => self.members.delete(item),
  removeAll: (self, [other], runtime) =>
    weighed(other, runtime).filter((item) => self.members.delete(item)).length > 0,
  retainAll: (self, [other], runtime) => {
    const wanted = JavaSet.of('linked', weighed(other, runtime, ENTRY_FUEL)).members;
    return members(self, runtime).filter((item) => !wanted.has(item) && self.members.delete(item)).length > 0;
  },
  clear: (self) => self.members.clear(),
};

export const setClasses: LibraryClass[] = [
  ...Object.entries<Order>({ HashSet: 'hash', LinkedHashSet: 'linked', TreeSet: 'sorted' }).map(
    ([name, order]): LibraryClass => ({
      name: `java.util.${name}`,
      construct: ([source = 0], runtime) =>
        JavaSet.of(order, isInt(source) ? [] : weighed(source, runtime, ENTRY_FUEL)),
    }),
  ),
  {
    name: 'java.util.Set',
    methods: { of: (_, args, runtime) => JavaSet.of('linked', weighed(spread(args), runtime, ENTRY_FUEL)) },
  },
];
