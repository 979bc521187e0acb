/** Collections and Arrays. */
import { JavaMap, JavaSet } from '../../model/collections';
import { JavaArray, type Value } from '../../model/values';
import { bulkOf } from '../costs';
import { compare, equals } from '../equality';
import type { Method, Runtime } from '../runtime';
import { textOf } from '../text';
import { list, members, position, range, spread, weighed, type LibraryClass } from './arguments';
import { endOf, REVERSE_ORDER, sort } from './lists';

/** A script is alone with its values, so a guarded view of a collection can be the collection itself. */
const itself: Method<unknown> = (_, [collection]) => collection;
const VIEWS = ['unmodifiable', 'synchronized'].flatMap((kind) =>
  ['Collection', 'List', 'Set', 'Map'].map((of) => kind + of),
);

const sortInPlace: Method<unknown> = (_, [items, comparator], runtime) =>
  sort(list(items), comparator, runtime);

export const collectionUtilities: LibraryClass[] = [
  {
    name: 'java.util.Collections',
    constants: {
      // Getters, because a script could add to a collection that all runs share.
      get EMPTY_LIST(): Value {
        return [];
      },
      get EMPTY_MAP(): Value {
        return new JavaMap('hash');
      },
      get EMPTY_SET(): Value {
        return JavaSet.of('hash');
      },
    },
    methods: {
      ...Object.fromEntries(VIEWS.map((name) => [name, itself])),
      emptyList: () => [],
      emptyMap: () => new JavaMap('hash'),
      emptySet: () => JavaSet.of('hash'),
      singletonList: (_, [item = null]) => [item],
      singleton: (_, [item = null]) => JavaSet.of('hash', [item]),
      singletonMap: (_, [key = null, value = null]) => new JavaMap('hash', [[key, value]]),
      sort: sortInPlace,
      reverseOrder: () => REVERSE_ORDER,
      reverse: (_, [items], runtime) => {
        runtime.scan(list(items).length);
        list(items).reverse();
      },
      swap: (_, [items, a, b]) => {
        const all = list(items);
        const [i, j] = [position(a, all.length), position(b, all.length)];
        [all[i], all[j]] = [all[j] ?? null, all[i] ?? null];
      },
      max: (_, [items], runtime) => endOf(weighed(items, runtime, 1).sort(compare), -1),
      min: (_, [items], runtime) => endOf(weighed(items, runtime, 1).sort(compare), 0),
      frequency: (_, [items, wanted = null], runtime) =>
        members(items, runtime).filter((item) => equals(item, wanted, runtime)).length,
    },
  },
  {
    name: 'java.util.Arrays',
    methods: {
      // An array that came in as JSON is a list already.
      asList: (_, args, runtime) =>
        members(args.length === 1 && Array.isArray(args[0]) ? args[0] : spread(args), runtime),
      toString: (_: unknown, [items = null]: Value[], runtime: Runtime) => textOf(items, runtime),
      equals: (_, [a, b], runtime) => equals(list(a), list(b), runtime),
      sort: sortInPlace,
      fill: (_, [items, value = null], runtime) => {
        runtime.spend(list(items).length * (1 / 16 + bulkOf(value)));
        list(items).fill(value);
      },
      copyOfRange: (_, [items, from, to], runtime) =>
        new JavaArray(
          items instanceof JavaArray ? items.elementType : 'Object',
          members(items, runtime).slice(
            ...range(from, to, list(items).length, 'ArrayIndexOutOfBoundsException'),
          ),
        ),
    },
  },
];
