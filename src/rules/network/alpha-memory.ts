import type { Scope } from '../../script/scope';
import type { Entry } from './entry';
import { HashIndex } from './hash-index';
import { hashOf } from './hashing';
import type { Node } from './node';
import { Pile } from './pile';
import { runtimeOf } from './runtime';
import type { Alpha, MemoryStep } from './steps';
import { dropEntry } from './tuple';

/** The facts that pass one pattern, in one session. The nodes that read it each know how far they have got. */
export class AlphaMemory {
  size = 0;
  /** The number of the latest entry. */
  latest = 0;
  /** Grows with each entry that comes or goes. */
  revision = 0;
  /** Told of each new entry. */
  readonly readers: Node[] = [];
  /** Told of each entry that goes, too. */
  readonly followers: Node[] = [];
  /** The rules that cannot match while it is empty, and so are not looked at. */
  readonly dependents: { wake(): void }[] = [];

  private readonly pile = new Pile<Entry>();
  private indexes: Map<string, HashIndex<Entry>> | undefined = undefined;
  private oldest = { at: 0, sweeps: 0 };

  constructor(
    readonly alpha: Alpha,
    private readonly scope: Scope,
  ) {}

  get entries(): Entry[] {
    return this.pile.items.filter(({ isDead }) => !isDead);
  }

  /** With the dead among them. */
  after(number: number): Entry[] {
    const { items } = this.pile;
    let first = items.length;
    while (first > 0 && (items[first - 1] as Entry).number > number) first--;
    return items.slice(first);
  }

  add(entry: Entry): void {
    this.latest = entry.number;
    this.revision += 1;
    this.pile.add(entry, ++this.size);
    for (const reader of this.readers) reader.wake();
    if (this.size === 1) for (const dependent of this.dependents) dependent.wake();
    const { window } = this.alpha;
    if (window?.kind === 'length' && this.size > window.size) dropEntry(this.first());
  }

  /** One of its entries has died. */
  lose(): void {
    this.revision += 1;
    if (--this.size === 0) this.pile.take();
    for (const follower of this.followers) follower.wake();
  }

  hashOf(entry: Entry, { factKeys, factKeysId }: MemoryStep): number | undefined {
    if (entry.hashedBy === factKeysId) return entry.hash;
    const runtime = runtimeOf(this.scope);
    runtime.aim(runtime.tuple, entry.value);
    entry.hashedBy = factKeysId;
    return (entry.hash = hashOf(factKeys, this.scope));
  }

  /** Up to date. The steps that compare the same fields share one. */
  indexFor(step: MemoryStep): HashIndex<Entry> {
    const { factKeysId } = step;
    let index = this.indexes?.get(factKeysId);
    if (!index) {
      index = new HashIndex(this.pile, (entry) => this.hashOf(entry, step));
      (this.indexes ??= new Map()).set(factKeysId, index);
    }
    index.refresh();
    return index;
  }

  private first(): Entry {
    const { items, sweeps } = this.pile;
    if (this.oldest.sweeps !== sweeps) this.oldest = { at: 0, sweeps };
    while (items[this.oldest.at]?.isDead) this.oldest.at += 1;
    return items[this.oldest.at] as Entry;
  }
}
