import { Bean, type Value } from '../../model/values';
import type { Runtime } from '../../script/runtime';
import { areEqual, orderOf } from '../comparison';
import { mixed, numberOf } from './hashing';
import type { Entry } from './entry';
import type { Comparison } from './steps';
import { ancestorOf, type Tuple } from './tuple';

interface Side extends Comparison {
  /** The fact of the match that `value` was read from. */
  owner: Value | undefined;
  value: Value;
  number: number;
  /** Generations from the side before it on the way up. */
  hops: number;
}

/** What matches have found, with one level for each value that they were compared by. */
interface Findings {
  entries: Entry[] | undefined;
  byValue: Map<Value, Findings> | undefined;
}

/**
 * The quick way through a join that only compares stored fields, as most do. It reads a match once for all the facts, and
 * matches in a row mostly have the same facts. What it cannot say is left to the join's test.
 */
export class Probe {
  /** Of the match that it has read. */
  hash = 0;

  private findings: Findings | undefined = undefined;
  private readonly sides: Side[];
  /** The same, as a walk from the match's last fact to its first meets them. */
  private readonly upwards: Side[];

  constructor(
    comparisons: readonly Comparison[],
    private readonly runtime: Runtime,
  ) {
    this.sides = comparisons.map(({ field, operator, other }) => ({
      field,
      operator,
      other,
      owner: undefined,
      value: null,
      number: 0,
      hops: 0,
    }));
    this.upwards = this.sides.toSorted((a, b) => a.other.generations - b.other.generations);
    this.upwards.forEach(
      (side, at, all) => (side.hops = side.other.generations - (all[at - 1]?.other.generations ?? 0)),
    );
  }

  /** Facts may have changed since it last read them. */
  forget(): void {
    this.findings = undefined;
    for (const side of this.sides) side.owner = undefined;
  }

  /** False if it cannot. */
  read(match: Tuple): boolean {
    let holder = match;
    for (const side of this.upwards) {
      holder = ancestorOf(holder, side.hops);
      const owner = holder.entry.value;
      if (owner === side.owner) continue;
      const value = side.other.field === undefined ? owner : storedIn(owner, side.other.field);
      if (value === undefined) return false;
      side.owner = owner;
      side.value = value;
      if (side.operator === '==') side.number = numberOf(value, this.runtime);
    }
    let hash = 0;
    for (const side of this.sides) if (side.operator === '==') hash = mixed(hash, side.number);
    this.hash = hash;
    return true;
  }

  /** What an earlier match with the same values has found. */
  recall(): Entry[] | undefined {
    let { findings } = this;
    for (let at = 0; findings && at < this.sides.length; at++)
      findings = findings.byValue?.get((this.sides[at] as Side).value);
    return findings?.entries;
  }

  remember(entries: Entry[]): void {
    let findings = (this.findings ??= { entries: undefined, byValue: undefined });
    for (const { value } of this.sides) {
      const byValue = (findings.byValue ??= new Map<Value, Findings>());
      byValue.set(value, (findings = byValue.get(value) ?? { entries: undefined, byValue: undefined }));
    }
    findings.entries = entries;
  }

  takes(fact: Value): boolean | undefined {
    for (const side of this.sides) {
      const own = storedIn(fact, side.field);
      if (own === undefined) return undefined;
      if (!holds(own, side, this.runtime)) return false;
    }
    return true;
  }
}

function storedIn(fact: Value, field: string): Value | undefined {
  return fact instanceof Bean ? fact.fields.get(field) : undefined;
}

function holds(own: Value, { operator, value }: Side, runtime: Runtime): boolean {
  switch (operator) {
    case '==':
      return areEqual(own, value, runtime);
    case '!=':
      return !areEqual(own, value, runtime);
    case '<':
      return orderOf(own, value, runtime) < 0;
    case '<=':
      return orderOf(own, value, runtime) <= 0;
    case '>':
      return orderOf(own, value, runtime) > 0;
    case '>=':
      return orderOf(own, value, runtime) >= 0;
  }
}
