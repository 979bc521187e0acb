/** The nodes that need nothing but the match: `eval` and `from`. */
import { JavaSet } from '../../model/collections';
import { JavaArray, type Value } from '../../model/values';
import { newEntry, NOTHING } from './entry';
import { Node, type Surroundings } from './node';
import type { StepOf } from './steps';

export class TestNode extends Node {
  constructor(
    private readonly step: StepOf<'test'>,
    around: Surroundings,
  ) {
    super(around, step.where);
  }

  protected catchUp(): void {
    const { runtime, scope } = this.around;
    for (const left of this.arrivals.take()) {
      if (left.isDead) continue;
      runtime.aim(left, null);
      if (this.step.test(scope)) this.emit(left, NOTHING);
    }
  }
}

/** A single value is one member, and null is none. */
function membersOf(value: Value): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof JavaSet) return value.items();
  return value instanceof JavaArray ? value.items : [value];
}

export class FromNode extends Node {
  constructor(
    private readonly step: StepOf<'from'>,
    around: Surroundings,
  ) {
    super(around, step.where);
  }

  protected catchUp(): void {
    const { runtime, scope } = this.around;
    for (const left of this.arrivals.take()) {
      if (left.isDead) continue;
      runtime.aim(left, null);
      for (const [index, member] of membersOf(this.step.items(scope)).entries()) {
        runtime.aim(left, member);
        if (member !== null && this.step.test(scope)) this.emit(left, newEntry(member, index));
      }
    }
  }
}
