import type { Mortal, Pile } from './pile';

const NONE = -1;
const LEAST_BUCKETS = 8;
const EMPTY = new Int32Array(0);

/**
 * A pile's items by the values that an equality join compares. It is brought up to date only when it is asked, and it may
 * give too many, so the join still tests them. Its buckets are chains of places in the pile, which leaves the garbage
 * collector nothing to trace.
 */
export class HashIndex<T extends Mortal> {
  /** By bucket, the place of its newest item. */
  private heads = EMPTY;
  /** By place, the item's hash and then the place of the next older item in its bucket. */
  private slots = EMPTY;
  private size = 0;
  private sweeps = -1;
  /** An item has no hash, so each search goes through all. */
  private isSpoiled = false;

  /** The search in hand: its hash, unless it goes through all, and the place of the item that it gave last. */
  private wanted: number | undefined = undefined;
  private place = NONE;

  constructor(
    private readonly pile: Pile<T>,
    private readonly hashOf: (item: T) => number | undefined,
  ) {}

  refresh(): void {
    const { items, sweeps } = this.pile;
    if (sweeps !== this.sweeps) [this.sweeps, this.size, this.isSpoiled] = [sweeps, 0, false];
    if (this.size === 0 || items.length > this.heads.length) this.makeRoom(items.length);
    while (this.size < items.length) {
      const item = items[this.size] as T;
      const hash = item.isDead ? 0 : this.hashOf(item);
      this.isSpoiled ||= hash === undefined;
      this.link(this.size++, hash ?? 0);
    }
  }

  /** The newest of the living items that have this hash or, with none, of all. `next` gives the rest. */
  first(hash: number | undefined): T | undefined {
    this.wanted = this.isSpoiled ? undefined : hash;
    this.place = this.wanted === undefined ? this.size : NONE;
    return this.next();
  }

  next(): T | undefined {
    const { heads, slots, wanted } = this;
    const { items } = this.pile;
    if (wanted === undefined) {
      while (this.place > 0) if (!items[--this.place]?.isDead) return items[this.place];
      return undefined;
    }
    const bucket = wanted & (heads.length - 1);
    for (let before = this.place; ;) {
      const place = (before === NONE ? heads[bucket] : slots[2 * before + 1]) as number;
      if (place === NONE) return undefined;
      if (slots[2 * place] !== wanted) before = place;
      else if (!(items[place] as T).isDead) return items[(this.place = place)];
      // The dead are taken out of the chain, so that no search passes them twice.
      else if (before === NONE) heads[bucket] = slots[2 * place + 1] as number;
      else slots[2 * before + 1] = slots[2 * place + 1] as number;
    }
  }

  private makeRoom(items: number): void {
    const buckets = Math.max(LEAST_BUCKETS, 2 ** (32 - Math.clz32(items)));
    const { slots } = this;
    if (buckets !== this.heads.length)
      [this.heads, this.slots] = [new Int32Array(buckets), new Int32Array(2 * buckets)];
    this.heads.fill(NONE);
    for (let place = 0; place < this.size; place++) this.link(place, slots[2 * place] as number);
  }

  private link(place: number, hash: number): void {
    const { heads, slots } = this;
    const bucket = hash & (heads.length - 1);
    slots[2 * place] = hash;
    slots[2 * place + 1] = heads[bucket] as number;
    heads[bucket] = place;
  }
}
