/** The nodes that have conditions of their own inside, and sum up what those match: `not`, `exists` and `accumulate`. */
import type { Value } from '../../model/values';
import type { Where } from '../errors';
import { newEntry, NOTHING, type Entry } from './entry';
import { chainOf, Node, type Surroundings } from './node';
import { Pile, prune } from './pile';
import type { Accumulator, Step, StepOf } from './steps';
import { ancestorOf, byAge, digestOf, dropUses, newTuple, type Tuple } from './tuple';

/** What a group knows of one tuple that came into it. */
class Tally {
  count = 0;
  isUnsettled = false;
  output: Entry | undefined = undefined;
  /** Only for `accumulate`. */
  sums: Sums | undefined = undefined;
}

interface Sums {
  accumulators: Accumulator[];
  /** Oldest first, so that a result does not depend on how the network came by them. */
  inputs: Tuple[];
  added: Tuple[] | undefined;
  removed: Tuple[] | undefined;
  digest: number;
}

/** The end of a branch. */
class Outlet extends Node {
  constructor(
    private readonly group: GroupNode,
    readonly branch: number,
    readonly length: number,
    around: Surroundings,
    where: Where,
  ) {
    super(around, where);
  }

  override lose(tuple: Tuple): void {
    super.lose(tuple);
    const left = tuple.memo === undefined ? undefined : ancestorOf(tuple, this.length);
    if (left && !left.isDead) this.group.count(left, tuple, -1, this);
  }

  protected catchUp(): void {
    for (const tuple of this.arrivals.take())
      if (!tuple.isDead) this.group.count(ancestorOf(tuple, this.length), tuple, 1, this);
  }
}

abstract class GroupNode extends Node {
  private readonly chains: Node[][];
  private readonly unsettled = new Pile<Tuple>();

  constructor(branches: readonly (readonly Step[])[], around: Surroundings, where: Where, listens: boolean) {
    super(around, where);
    this.chains = branches.map((steps, index) =>
      chainOf(steps, new Outlet(this, index, steps.length + 1, around, where), around, listens),
    );
    for (const node of this.chains.flat()) node.owners.push(this);
  }

  /** A match of the inner conditions has come or gone. */
  count(left: Tuple, inner: Tuple, change: 1 | -1, outlet: Outlet): void {
    const tally = left.memo as Tally;
    tally.count += change;
    this.note(tally, inner, change, outlet);
    this.unsettle(left, tally);
    this.wake();
  }

  protected abstract note(tally: Tally, inner: Tuple, change: 1 | -1, outlet: Outlet): void;
  /** Gives the entry that goes on, if any does: the one that the tally has, if nothing has changed. */
  protected abstract settle(left: Tuple, tally: Tally): Entry | undefined;

  protected catchUp(): void {
    for (const left of this.arrivals.take()) {
      if (left.isDead) continue;
      this.unsettle(left, (left.memo = new Tally()));
      for (const [first] of this.chains) first?.receive(newTuple(left, NOTHING, first));
    }
    for (const chain of this.chains) for (const node of chain) node.evaluate();
    for (const left of this.unsettled.take()) {
      if (left.isDead) continue;
      const tally = left.memo as Tally;
      const output = this.settle(left, tally);
      tally.isUnsettled = false;
      if (output === tally.output) continue;
      if (tally.output) dropUses(tally.output);
      tally.output = output;
      if (output) this.emit(left, output);
    }
  }

  private unsettle(left: Tuple, tally: Tally): void {
    if (!tally.isUnsettled) this.unsettled.add(left, this.living);
    tally.isUnsettled = true;
  }
}

export class QuantifierNode extends GroupNode {
  constructor(
    private readonly step: StepOf<'group'>,
    around: Surroundings,
    listens: boolean,
  ) {
    super(step.branches, around, step.where, listens);
  }

  protected note(_: Tally, inner: Tuple): void {
    inner.memo = true;
  }

  protected settle(_: Tuple, { count, output }: Tally): Entry | undefined {
    return count > 0 === this.step.isWanted ? (output ?? newEntry(null)) : undefined;
  }
}

export class AccumulateNode extends GroupNode {
  constructor(
    private readonly step: StepOf<'accumulate'>,
    around: Surroundings,
    listens: boolean,
  ) {
    const branches = step.branches.map(({ steps }) => steps);
    super(branches, around, step.where, listens);
  }

  protected note(tally: Tally, inner: Tuple, change: 1 | -1, { branch, length }: Outlet): void {
    const sums = this.sumsOf(tally);
    sums.digest += change * digestOf(inner, length, true);
    if (change < 0) return void (sums.removed ??= []).push(inner);
    const { runtime, scope } = this.around;
    const args = this.step.branches[branch]?.args ?? [];
    runtime.aim(inner, null);
    // The memo is the argument of the one function, or a list with that of each.
    inner.memo = args.length === 1 ? args[0]?.(scope) : args.map((arg) => arg(scope));
    if (sums.added?.push(inner) === undefined) sums.added = [inner];
  }

  protected settle(left: Tuple, tally: Tally): Entry | undefined {
    const { runtime, scope } = this.around;
    const sums = this.sumsOf(tally);
    runtime.aim(left, null);
    if (sums.accumulators.length === 0) sums.accumulators = this.step.functions.map((start) => start(scope));
    this.sumUp(sums, tally.count, left);
    const results = sums.accumulators.map((accumulator) => accumulator.result());
    const value = results.length === 1 ? (results[0] ?? null) : results;
    runtime.aim(left, value);
    if (value === null || !this.step.test(scope)) return undefined;
    return newEntry(value, 0, sums.inputs.at(-1)?.stamp ?? 0, sums.digest);
  }

  private sumUp(sums: Sums, count: number, left: Tuple): void {
    const { added = [], removed = [] } = sums;
    sums.added = sums.removed = undefined;
    if (added.length > 1) added.sort(byAge);
    while (sums.inputs.at(-1)?.isDead) sums.inputs.pop();
    const [last, first] = [sums.inputs.at(-1), added[0]];
    const isInOrder = !last || !first || byAge(last, first) <= 0;
    if (last) for (const tuple of added) sums.inputs.push(tuple);
    else sums.inputs = added.slice();
    const { accumulators, inputs } = sums;
    if (!isInOrder || inputs.length > 2 * count) prune(inputs);
    if (!isInOrder) inputs.sort(byAge);

    for (const [index, accumulator] of accumulators.entries()) {
      const goesOn =
        isInOrder && removed.every((tuple) => accumulator.remove(this.argumentOf(tuple, index, left)));
      if (!goesOn) accumulator.clear();
      const news = goesOn ? added : inputs;
      // Drools takes the facts that are new to one pattern from the newest back.
      const isReversed =
        accumulator.showsOrder &&
        this.step.branches.every(({ steps }) => steps.length === 1 && steps[0]?.kind === 'join');
      for (const tuple of isReversed ? news.toReversed() : news)
        if (!tuple.isDead) accumulator.add(this.argumentOf(tuple, index, left));
    }
  }

  /** Aims at `left`, whose bindings the function's code can read. */
  private argumentOf({ memo }: Tuple, index: number, left: Tuple): Value {
    this.around.runtime.aim(left, null);
    return (this.step.functions.length === 1 ? memo : (memo as Value[])[index]) as Value;
  }

  private sumsOf(tally: Tally): Sums {
    return (tally.sums ??= { accumulators: [], inputs: [], added: undefined, removed: undefined, digest: 0 });
  }
}
