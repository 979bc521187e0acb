/** The nodes that meet matches with the facts of one pattern. */
import type { AlphaMemory } from './alpha-memory';
import { NOTHING, Testimony, type Entry } from './entry';
import { HashIndex } from './hash-index';
import { hashOf } from './hashing';
import { Node, type Surroundings } from './node';
import { Pile } from './pile';
import { Probe } from './probe';
import type { MemoryStep, StepOf } from './steps';
import { dropChildren, type Tuple } from './tuple';

/** A search that tests fewer facts is quicker to repeat than to remember. */
const WORTH_REMEMBERING = 8;

abstract class MemoryNode extends Node {
  protected readonly memory: AlphaMemory;
  private readonly lefts = new Pile<Tuple>();
  private leftIndex: HashIndex<Tuple> | undefined = undefined;
  /** The number of the last entry that the `lefts` have met. */
  private seen = 0;
  protected readonly probe: Probe | undefined;
  /** The match that the probe has read. */
  protected probed: Tuple | undefined = undefined;

  constructor(
    protected readonly step: StepOf<MemoryStep['kind']>,
    around: Surroundings,
    listens: boolean,
  ) {
    super(around, step.where);
    this.memory = around.memoryOf(step.alpha);
    this.probe = step.comparisons && new Probe(step.comparisons, around.runtime);
    if (listens) this.memory.readers.push(this);
  }

  /** Meets a new fact with the matches that were there before it. */
  protected abstract meet(entry: Entry, lefts: HashIndex<Tuple>, first: Tuple | undefined): void;
  /** Meets a new match with all the facts. */
  protected abstract search(left: Tuple, entries: HashIndex<Entry>): void;

  protected catchUp(): void {
    const { memory, step, lefts } = this;
    this.probe?.forget();
    this.probed = undefined;
    if (memory.latest > this.seen && lefts.items.length > 0) {
      const index = (this.leftIndex ??= new HashIndex(lefts, (left) => this.hashOfMatch(left)));
      index.refresh();
      for (const entry of memory.after(this.seen)) {
        if (entry.isDead) continue;
        this.meet(entry, index, index.first(memory.hashOf(entry, step)));
      }
    }
    this.seen = memory.latest;
    const arrivals = this.arrivals.take();
    this.searchFor(arrivals);
    lefts.addAll(arrivals, this.living);
  }

  protected searchFor(lefts: readonly Tuple[]): void {
    if (lefts.length === 0) return;
    const index = this.memory.indexFor(this.step);
    for (const left of lefts) if (!left.isDead) this.search(left, index);
  }

  protected hashOfMatch(left: Tuple): number | undefined {
    const { runtime, scope } = this.around;
    runtime.aim(left, null);
    this.probed = this.probe?.read(left) ? left : undefined;
    return this.probed ? this.probe?.hash : hashOf(this.step.matchKeys, scope);
  }

  protected fits(left: Tuple, entry: Entry): boolean {
    const { step, around } = this;
    if (!step.test) return true;
    around.runtime.aim(left, entry.value);
    return (left === this.probed ? this.probe?.takes(entry.value) : undefined) ?? step.test(around.scope);
  }

  protected override forget(): void {
    super.forget();
    this.lefts.take();
    this.leftIndex = undefined;
  }
}

export class JoinNode extends MemoryNode {
  protected meet(entry: Entry, lefts: HashIndex<Tuple>, first: Tuple | undefined): void {
    for (let left = first; left; left = lefts.next()) if (this.fits(left, entry)) this.emit(left, entry);
  }

  protected search(left: Tuple, entries: HashIndex<Entry>): void {
    const hash = this.hashOfMatch(left);
    const probe = this.probed && this.probe;
    const known = probe?.recall();
    if (known) {
      for (let at = 0; at < known.length; at++) this.emit(left, known[at] as Entry);
      return;
    }
    const found: Entry[] = [];
    let tested = 0;
    for (let entry = entries.first(hash); entry; entry = entries.next(), tested++) {
      if (!this.fits(left, entry)) continue;
      found.push(entry);
      this.emit(left, entry);
    }
    if (tested >= WORTH_REMEMBERING || !this.step.test) probe?.remember(found);
  }
}

/** `not` or `exists` over one pattern. One fact, the witness, is enough to decide it, and its testimony is the tuple's memo. */
export class WitnessNode extends MemoryNode {
  private readonly doubted = new Pile<Tuple>();

  override lose(tuple: Tuple): void {
    super.lose(tuple);
    if (tuple.memo instanceof Testimony) tuple.memo.withdraw();
  }

  override doubt(tuple: Tuple): void {
    // It is no longer witnessed, and not yet known to be without a witness.
    tuple.memo = NOTHING;
    this.doubted.add(tuple, this.living);
    this.wake();
  }

  protected override catchUp(): void {
    super.catchUp();
    this.searchFor(this.doubted.take());
  }

  protected meet(entry: Entry, lefts: HashIndex<Tuple>, first: Tuple | undefined): void {
    for (let left = first; left; left = lefts.next())
      if (left.memo === undefined && this.fits(left, entry)) this.decide(left, entry);
  }

  protected search(left: Tuple, entries: HashIndex<Entry>): void {
    // The newest is the least likely to go next.
    let witness = entries.first(this.hashOfMatch(left));
    while (witness && !this.fits(left, witness)) witness = entries.next();
    this.decide(left, witness);
  }

  private decide(left: Tuple, witness: Entry | undefined): void {
    left.memo = witness && new Testimony(witness, left);
    const holds = (witness !== undefined) === (this.step.kind === 'exists');
    if (!holds) dropChildren(left);
    else if (!left.firstChild) this.emit(left, NOTHING);
  }
}
