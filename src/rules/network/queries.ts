/** A query is answered by nodes that are made for one look, over the memories that the rules keep. */
import type { Value, Variables } from '../../model/values';
import { LimitError } from '../../script/errors';
import { MAX_QUERY_DEPTH } from '../limits';
import { newEntry } from './entry';
import { chainOf, Node, type Surroundings } from './node';
import { Pile, prune } from './pile';
import { alphasOf, type QueryPlan, type StepOf } from './steps';
import { byAge, digestOf, drop, dropChildren, type Tuple } from './tuple';

export interface Row {
  columns: Variables;
  /** Tells the facts that it comes from. */
  id: number;
  stamp: number;
  version: number;
}

class Collector extends Node {
  found: Tuple[] = [];

  protected catchUp(): void {
    this.found = this.arrivals.take().sort(byAge);
  }
}

export function ask(query: QueryPlan, args: Value[], around: Surroundings): Row[] {
  if (around.queryDepth >= MAX_QUERY_DEPTH)
    throw new LimitError(
      `Queries call each other more than ${MAX_QUERY_DEPTH} deep. The facts may form a cycle.`,
    );
  const { runtime, scope } = around;
  const rows: Row[] = [];
  for (const [branch, { steps, columns }] of query.branches.entries()) {
    const collector = new Collector(around, query.where);
    const chain = chainOf(steps, collector, around, false);
    const root = (chain[0] ?? collector).begin(newEntry(args));
    around.queryDepth += 1;
    try {
      for (const node of chain) node.evaluate();
      for (const tuple of collector.found) {
        runtime.aim(tuple, null);
        rows.push({
          columns: new Map([...columns].map(([name, read]) => [name, read(scope)])),
          id: (digestOf(tuple, steps.length, false) + branch) >>> 0,
          stamp: tuple.stamp,
          version: digestOf(tuple, steps.length, true),
        });
      }
    } finally {
      around.queryDepth -= 1;
      drop(root);
    }
  }
  return rows;
}

/** Asks again, for every match, whenever a fact that the query could use has changed. */
export class QueryNode extends Node {
  private readonly lefts = new Pile<Tuple>();
  private readonly revision: () => number;
  private answered = 0;

  constructor(
    private readonly step: StepOf<'query'>,
    around: Surroundings,
    listens: boolean,
  ) {
    super(around, step.where);
    const memories =
      listens && !step.isPull ? [...new Set(alphasOf([step]))].map((alpha) => around.memoryOf(alpha)) : [];
    for (const memory of memories) {
      memory.readers.push(this);
      memory.followers.push(this);
    }
    this.revision = () => memories.reduce((sum, { revision }) => sum + revision, 0);
  }

  protected catchUp(): void {
    const revision = this.revision();
    if (revision !== this.answered) {
      prune(this.lefts.items);
      for (const left of this.lefts.items) this.answer(left);
    }
    this.answered = revision;
    for (const left of this.arrivals.take()) {
      if (left.isDead) continue;
      this.answer(left);
      this.lefts.add(left, this.living);
    }
  }

  private answer(left: Tuple): void {
    const { around, step } = this;
    dropChildren(left);
    around.runtime.aim(left, null);
    const args = step.args.map((arg) => arg?.(around.scope) ?? null);
    for (const { columns, id, stamp, version } of ask(step.query, args, around)) {
      const values = step.query.parameters.map((name) => columns.get(name) ?? null);
      this.emit(left, newEntry(values, id, stamp, version));
    }
  }
}
