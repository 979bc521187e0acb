/** The nodes that meet matches with the facts of one pattern. */
import type { AlphaMemory } from './alpha-memory';
import { Node, type Surroundings } from './node';
import { Index, Pile, prune } from './pile';
import type { MemoryStep, StepOf } from './steps';
import { NOTHING, type Entry, type Tuple } from './tuple';

abstract class MemoryNode extends Node {
  protected readonly memory: AlphaMemory;
  private readonly lefts = new Pile<Tuple>();
  private leftIndex: Index<Tuple> | undefined = undefined;
  /** The number of the last entry that the `lefts` have met. */
  private seen = 0;

  constructor(
    protected readonly step: StepOf<MemoryStep['kind']>,
    around: Surroundings,
    listens: boolean,
  ) {
    super(around, step.where);
    this.memory = around.memoryOf(step.alpha);
    if (listens) this.memory.readers.push(this);
  }

  /** Meets a new fact with the matches that were there before it. */
  protected abstract meet(entry: Entry, lefts: Tuple[]): void;
  /** Meets a new match with all the facts. */
  protected abstract search(left: Tuple, entries: Entry[]): void;

  protected catchUp(): void {
    const { memory, step, lefts } = this;
    const { runtime, scope } = this.around;
    if (memory.latest > this.seen && lefts.items.length > 0) {
      const index = (this.leftIndex ??= new Index(lefts, step.matchKeys, scope, (left) =>
        runtime.aim(left, null),
      ));
      index.refresh();
      for (const entry of memory.after(this.seen)) {
        if (entry.isDead) continue;
        runtime.aim(runtime.tuple, entry.value);
        this.meet(entry, index.find(step.factKeys));
      }
    }
    this.seen = memory.latest;
    const arrivals = this.arrivals.take();
    this.searchFor(arrivals);
    for (const left of arrivals) if (!left.isDead) lefts.add(left);
  }

  protected searchFor(lefts: readonly Tuple[]): void {
    if (lefts.length === 0) return;
    const index = this.memory.indexFor(this.step);
    for (const left of lefts) {
      if (left.isDead) continue;
      this.around.runtime.aim(left, null);
      this.search(left, index.find(this.step.matchKeys));
    }
  }

  protected fits(left: Tuple, entry: Entry): boolean {
    const { step, around } = this;
    if (!step.test) return true;
    around.runtime.aim(left, entry.value);
    return step.test(around.scope);
  }

  protected override forget(): void {
    super.forget();
    this.lefts.take();
    this.leftIndex = undefined;
  }
}

export class JoinNode extends MemoryNode {
  protected meet(entry: Entry, lefts: Tuple[]): void {
    let hasDead = false;
    for (const left of lefts) {
      if (left.isDead) hasDead = true;
      else if (this.fits(left, entry)) this.emit(left, entry);
    }
    if (hasDead) prune(lefts);
  }

  protected search(left: Tuple, entries: Entry[]): void {
    let hasDead = false;
    for (const entry of entries) {
      if (entry.isDead) hasDead = true;
      else if (this.fits(left, entry)) this.emit(left, entry);
    }
    if (hasDead) prune(entries);
  }
}

/** `not` or `exists` over one pattern. One fact, the witness, is enough to decide it, and is kept in the tuple's memo. */
export class WitnessNode extends MemoryNode {
  private readonly doubted = new Pile<Tuple>();

  override doubt(tuple: Tuple): void {
    // It is no longer witnessed, and not yet known to be without a witness.
    tuple.memo = NOTHING;
    this.doubted.add(tuple);
    this.wake();
  }

  protected override catchUp(): void {
    super.catchUp();
    this.searchFor(this.doubted.take());
  }

  protected meet(entry: Entry, lefts: Tuple[]): void {
    let hasDead = false;
    for (const left of lefts) {
      if (left.isDead) hasDead = true;
      else if (left.memo === undefined && this.fits(left, entry)) this.decide(left, entry);
    }
    if (hasDead) prune(lefts);
  }

  protected search(left: Tuple, entries: Entry[]): void {
    let dead = 0;
    let witness: Entry | undefined;
    // The newest is the least likely to go next.
    for (let at = entries.length - 1; at >= 0 && !witness; at--) {
      const entry = entries[at] as Entry;
      if (entry.isDead) dead += 1;
      else if (this.fits(left, entry)) witness = entry;
    }
    if (dead > 0 && dead * 8 >= entries.length) prune(entries);
    this.decide(left, witness);
  }

  private decide(left: Tuple, witness: Entry | undefined): void {
    left.memo = witness;
    if (witness) (witness.witnessed ??= new Pile()).add(left);
    const holds = (witness !== undefined) === (this.step.kind === 'exists');
    if (!holds) left.dropChildren();
    else if (!left.hasChildren) this.emit(left, NOTHING);
  }
}
