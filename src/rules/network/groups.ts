/** The nodes that have conditions of their own inside, and sum up what those match: `not`, `exists` and `accumulate`. */
import type { Value } from '../../model/values';
import type { Where } from '../errors';
import { chainOf, Node, type Surroundings } from './node';
import { Pile, prune } from './pile';
import type { Accumulator, Step, StepOf } from './steps';
import { ancestorOf, byAge, digestOf, Entry, NOTHING, Tuple } from './tuple';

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
  added: Tuple[];
  removed: Tuple[];
  digest: number;
}

/** The memo of a tuple that has reached the end of a branch, and has been counted. */
interface Input {
  args: Value[];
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
      for (const [first] of this.chains) first?.receive(new Tuple(left, NOTHING, first));
    }
    for (const chain of this.chains) for (const node of chain) node.evaluate();
    for (const left of this.unsettled.take()) {
      if (left.isDead) continue;
      const tally = left.memo as Tally;
      const output = this.settle(left, tally);
      tally.isUnsettled = false;
      if (output === tally.output) continue;
      tally.output?.dropUses();
      tally.output = output;
      if (output) this.emit(left, output);
    }
  }

  private unsettle(left: Tuple, tally: Tally): void {
    if (!tally.isUnsettled) this.unsettled.add(left);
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
    return count > 0 === this.step.isWanted ? (output ?? new Entry(null, 0, 0, 0)) : undefined;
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
    if (change < 0) return void sums.removed.push(inner);
    const { runtime, scope } = this.around;
    runtime.aim(inner, null);
    const args = this.step.branches[branch]?.args.map((arg) => arg(scope)) ?? [];
    inner.memo = { args, digest: digestOf(inner, length, true) } satisfies Input;
    sums.added.push(inner);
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
    return new Entry(value, 0, sums.inputs.at(-1)?.stamp ?? 0, sums.digest);
  }

  private sumUp(sums: Sums, count: number, left: Tuple): void {
    const { runtime } = this.around;
    const { branches } = this.step;
    const { accumulators, inputs } = sums;
    const [added, removed] = [sums.added.splice(0).sort(byAge), sums.removed.splice(0)];
    const inputOf = (tuple: Tuple): Input => tuple.memo as Input;
    for (const tuple of added) sums.digest += inputOf(tuple).digest;
    for (const tuple of removed) sums.digest -= inputOf(tuple).digest;

    while (inputs.at(-1)?.isDead) inputs.pop();
    const [last, first] = [inputs.at(-1), added[0]];
    const isInOrder = !last || !first || byAge(last, first) <= 0;
    for (const tuple of added) inputs.push(tuple);
    if (!isInOrder || inputs.length > 2 * count) prune(inputs);
    if (!isInOrder) inputs.sort(byAge);

    accumulators.forEach((accumulator, index) => {
      const argOf = (tuple: Tuple): Value => {
        runtime.aim(left, null);
        return inputOf(tuple).args[index] ?? null;
      };
      const goesOn = isInOrder && removed.every((tuple) => accumulator.remove(argOf(tuple)));
      if (!goesOn) accumulator.clear();
      const news = goesOn ? added : inputs;
      // Drools takes the facts that are new to one pattern from the newest back.
      const isReversed =
        accumulator.showsOrder &&
        branches.every(({ steps }) => steps.length === 1 && steps[0]?.kind === 'join');
      for (const tuple of isReversed ? news.toReversed() : news)
        if (!tuple.isDead) accumulator.add(argOf(tuple));
    });
  }

  private sumsOf(tally: Tally): Sums {
    return (tally.sums ??= { accumulators: [], inputs: [], added: [], removed: [], digest: 0 });
  }
}
