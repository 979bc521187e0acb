/** Memories that nothing is taken out of. What has died is skipped, and swept away once that is worth the time. */
import type { Evaluate } from '../../script/compile-expression';
import type { Scope } from '../../script/scope';
import { hashKey } from '../comparison';

interface Mortal {
  readonly isDead: boolean;
}

const LEAST_SWEPT = 64;

export class Pile<T extends Mortal> {
  items: T[] = [];
  /** Grows whenever the items change their places. */
  sweeps = 0;
  private sweepAt = LEAST_SWEPT;

  add(item: T): void {
    if (this.items.push(item) < this.sweepAt) return;
    const before = this.items.length;
    prune(this.items);
    if (this.items.length < before) this.sweeps += 1;
    this.sweepAt = Math.max(LEAST_SWEPT, 2 * this.items.length);
  }

  /** Empties it, and gives what it had. */
  take(): T[] {
    const { items } = this;
    if (items.length === 0) return items;
    this.items = [];
    this.sweeps += 1;
    this.sweepAt = LEAST_SWEPT;
    return items;
  }
}

export function prune(items: Mortal[]): void {
  let kept = 0;
  for (const item of items) if (!item.isDead) items[kept++] = item;
  items.length = kept;
}

type Level<T> = Map<unknown, Level<T> | T[]>;

/**
 * A pile's items by the values that an equality join compares, with one level of maps for each. It is brought up to date
 * only when it is asked. It may give too many, so the join still tests them.
 */
export class Index<T extends Mortal> {
  private root: Level<T> | T[] = [];
  private covered = 0;
  private sweeps = -1;
  /** An item's key could not be computed. Whether that is an error is for the join's tests to say, in their order. */
  private isSpoiled = false;
  private readonly none: T[] = [];

  constructor(
    private readonly pile: Pile<T>,
    private readonly keys: readonly Evaluate[],
    private readonly scope: Scope,
    /** Makes the keys read from this item. */
    private readonly aim: (item: T) => void,
  ) {}

  refresh(): void {
    const { items, sweeps } = this.pile;
    if (sweeps !== this.sweeps) {
      this.root = this.keys.length === 0 ? [] : new Map();
      this.covered = 0;
      this.sweeps = sweeps;
      this.isSpoiled = false;
    }
    while (this.covered < items.length) {
      const item = items[this.covered++] as T;
      if (!item.isDead) this.add(item);
    }
  }

  private add(item: T): void {
    const { keys, scope } = this;
    this.aim(item);
    try {
      let level = this.root;
      for (let at = 0; !Array.isArray(level); at++) {
        const key = hashKey((keys[at] as Evaluate)(scope), scope.runtime);
        let below: Level<T> | T[] | undefined = level.get(key);
        if (!below) level.set(key, (below = at === keys.length - 1 ? [] : new Map()));
        level = below;
      }
      level.push(item);
    } catch {
      this.isSpoiled = true;
    }
  }

  /** Those whose keys may equal the other side's. The caller may prune the list. */
  find(otherSide: readonly Evaluate[]): T[] {
    const { scope } = this;
    if (this.isSpoiled) return [...this.pile.items];
    try {
      let level: Level<T> | T[] | undefined = this.root;
      for (let at = 0; level && at < otherSide.length; at++)
        level = (level as Level<T>).get(hashKey((otherSide[at] as Evaluate)(scope), scope.runtime));
      return (level as T[] | undefined) ?? this.none;
    } catch {
      return [...this.pile.items];
    }
  }
}
