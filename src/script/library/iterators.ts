import type { Value } from '../../model/values';
import { javaException } from '../errors';
import { Handle, type HandleClass } from '../handle';

interface Iteration {
  items: readonly Value[];
  index: number;
  removed: number;
  remove: (item: Value, position: number) => void;
}

function next(self: Iteration): Value {
  if (self.index >= self.items.length) throw javaException('java.util.NoSuchElementException', null);
  return self.items[self.index++] ?? null;
}

const hasNext = (self: Iteration): boolean => self.index < self.items.length;

const ITERATOR: HandleClass<Iteration> = {
  type: 'java.util.Iterator',
  methods: {
    hasNext,
    next,
    hasMoreElements: hasNext,
    nextElement: next,
    remove: (self) => {
      if (self.removed >= self.index) throw javaException('IllegalStateException', null);
      self.remove(self.items[self.index - 1] ?? null, self.index - 1 - self.removed++);
    },
  },
};

/** Goes through a copy of a collection. `remove` gets the item, and its place in what is left of the original. */
export function iterator(items: readonly Value[], remove: Iteration['remove']): Value {
  return new Handle(ITERATOR, { items, index: 0, removed: 0, remove });
}
