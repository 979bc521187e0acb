import type { Scope } from '../../script/scope';
import type { Fact } from './fact';
import type { Node } from './node';
import { Index, Pile } from './pile';
import { runtimeOf } from './runtime';
import type { Alpha, MemoryStep } from './steps';
import { Entry } from './tuple';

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
  private indexes: Map<string, Index<Entry>> | undefined = undefined;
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

  add(fact: Fact): Entry {
    const stamp = fact.stampFor(this.alpha.watched);
    const entry = new Entry(fact.value, fact.id, stamp, stamp);
    entry.fact = fact;
    entry.memory = this;
    entry.number = ++this.latest;
    this.revision += 1;
    this.pile.add(entry);
    fact.entries.push(entry);
    for (const reader of this.readers) reader.wake();
    if (++this.size === 1) for (const dependent of this.dependents) dependent.wake();
    const { window } = this.alpha;
    if (window?.kind === 'length' && this.size > window.size) this.evict(this.first());
    return entry;
  }

  /** Takes an entry out, and leaves its fact's others. */
  evict(entry: Entry): void {
    if (entry.isDead) return;
    this.remove(entry);
    if (entry.fact) entry.fact.entries = entry.fact.entries.filter((each) => each !== entry);
  }

  remove(entry: Entry): void {
    entry.isDead = true;
    this.revision += 1;
    if (--this.size === 0) this.pile.take();
    entry.dropUses();
    for (const tuple of entry.witnessed?.items ?? [])
      if (!tuple.isDead && tuple.memo === entry) tuple.node?.doubt(tuple);
    entry.witnessed = undefined;
    for (const follower of this.followers) follower.wake();
  }

  /** Up to date. The steps that compare the same fields share one. */
  indexFor({ factKeys, factKeysId }: MemoryStep): Index<Entry> {
    let index = this.indexes?.get(factKeysId);
    if (!index) {
      const runtime = runtimeOf(this.scope);
      index = new Index(this.pile, factKeys, this.scope, (entry) => runtime.aim(runtime.tuple, entry.value));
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
