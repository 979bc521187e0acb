import { JavaMap, JavaSet, type Entry, type Order } from '../../model/collections';
import { isInt, type Value } from '../../model/values';
import { bulkOf, ENTRY_FUEL } from '../costs';
import { Handle, type HandleClass } from '../handle';
import type { Method, Methods, Runtime } from '../runtime';
import { textOf } from '../text';
import { map, type LibraryClass } from './arguments';
import { iterator } from './iterators';
import { endOf, indexOf } from './lists';

function entriesOf(self: JavaMap, runtime: Runtime): Entry[] {
  const entries = self.entries();
  runtime.spend(entries.reduce((fuel, [key]) => fuel + 1 + bulkOf(key), 0));
  return entries;
}

function copiesOf(self: JavaMap, runtime: Runtime): Entry[] {
  runtime.spend(self.size * ENTRY_FUEL);
  return entriesOf(self, runtime);
}

const ENTRY: HandleClass<{ owner: JavaMap; key: Value; runtime: Runtime }> = {
  type: 'java.util.Map$Entry',
  describe: ({ owner, key, runtime }) =>
    `${textOf(key, runtime)}=${textOf(owner.get(key) ?? null, runtime, [owner])}`,
  methods: {
    getKey: ({ key }) => key,
    getValue: ({ owner, key }) => owner.get(key),
    setValue: ({ owner, key }, [value = null], runtime) => put(owner, [key, value], runtime),
  },
};

function entryHandles(
  owner: JavaMap,
  runtime: Runtime,
): Handle<{ owner: JavaMap; key: Value; runtime: Runtime }>[] {
  return entriesOf(owner, runtime).map(([key]) => new Handle(ENTRY, { owner, key, runtime }));
}

const ENTRY_SET: HandleClass<{ owner: JavaMap; runtime: Runtime }> = {
  type: 'java.util.Set',
  describe: ({ owner, runtime }) => textOf(entryHandles(owner, runtime), runtime),
  methods: {
    size: ({ owner }) => owner.size,
    isEmpty: ({ owner }) => owner.size === 0,
    iterator: ({ owner }, _, runtime) => {
      const entries = entryHandles(owner, runtime);
      return iterator(entries, (entry) => owner.delete((entry as (typeof entries)[number]).self.key));
    },
  },
};

const put: Method<JavaMap> = (self, [key = null, value = null]) => {
  const previous = self.get(key);
  self.set(key, value);
  return previous;
};

const getOrDefault: Method<JavaMap> = (self, [key = null, fallback]) =>
  self.has(key) ? self.get(key) : fallback;

export const mapMethods: Methods<JavaMap> = {
  size: (self) => self.size,
  isEmpty: (self) => self.size === 0,
  get: (self, [key = null]) => self.get(key),
  getOrDefault,
  getProperty: getOrDefault,
  containsKey: (self, [key = null]) => self.has(key),
  containsValue: (self, [value = null], runtime) =>
    indexOf(
      self.inserted().map(([, item]) => item),
      value,
      runtime,
    ) >= 0,
  firstKey: (self, _, runtime) =>
    endOf(
      entriesOf(self, runtime).map(([key]) => key),
      0,
    ),
  lastKey: (self, _, runtime) =>
    endOf(
      entriesOf(self, runtime).map(([key]) => key),
      -1,
    ),
  keySet: (self) => new JavaSet(self),
  values: (self, _, runtime) => Object.freeze(entriesOf(self, runtime).map(([, value]) => value)) as Value[],
  entrySet: (owner, _, runtime) => new Handle(ENTRY_SET, { owner, runtime }),
  clone: (self, _, runtime) => new JavaMap(self.order, copiesOf(self, runtime)),
  put,
  setProperty: put,
  putIfAbsent: (self, args, runtime) => self.get(args[0] ?? null) ?? put(self, args, runtime),
  putAll: (self, [other], runtime) =>
    copiesOf(map(other), runtime).forEach(([key, value]) => self.set(key, value)),
  remove: (self, [key = null]) => {
    const previous = self.get(key);
    self.delete(key);
    return previous;
  },
  clear: (self) => self.clear(),
};

const ORDERS: Record<string, Order> = {
  HashMap: 'hash',
  Hashtable: 'hash',
  Properties: 'hash',
  'concurrent.ConcurrentHashMap': 'hash',
  LinkedHashMap: 'linked',
  TreeMap: 'sorted',
};

export const mapClasses: LibraryClass[] = [
  ...Object.entries(ORDERS).map(([name, order]): LibraryClass => ({
    name: `java.util.${name}`,
    construct: ([source = 0], runtime) =>
      new JavaMap(order, isInt(source) ? [] : copiesOf(map(source), runtime)),
  })),
  {
    name: 'java.util.Map',
    methods: {
      of: (_, args) =>
        new JavaMap(
          'linked',
          args.flatMap((key, i): Entry[] => (i % 2 === 0 ? [[key, args[i + 1] ?? null]] : [])),
        ),
    },
  },
];
