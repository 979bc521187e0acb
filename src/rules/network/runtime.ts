import type { Value } from '../../model/values';
import { LimitError } from '../../script/errors';
import { Runtime, type Host } from '../../script/runtime';
import type { Scope } from '../../script/scope';
import type { Session } from '../session';
import { newTuple, type Tuple } from './tuple';

/** The properties that a change has set. Undefined stands for all. */
export type Changed = readonly string[] | undefined;

/** Tells compiled conditions what they are being tested on. One serves a whole session. */
export class RuleRuntime extends Runtime {
  /** What the conditions before this one have matched. */
  tuple: Tuple = newTuple();
  /** The fact that a pattern is testing. */
  self: Value = null;
  /** Tests run, tuples made and fuel spent, for those who must share their time. */
  work = 0;
  workLimit = Infinity;

  constructor(
    host: Host,
    readonly session: Session,
  ) {
    super(host);
  }

  /** Each test has the fuel of one script. */
  aim(tuple: Tuple, self: Value): void {
    this.tuple = tuple;
    this.self = self;
    this.work += this.spent + 1;
    this.spent = 0;
    if (this.work > this.workLimit)
      throw new LimitError(
        'Finding the next rule to fire takes too long. Join patterns by equality, or use fewer facts.',
      );
  }
}

export function runtimeOf(scope: Scope): RuleRuntime {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- rules run in no other, and this is called for each field that is read
  return scope.runtime as RuleRuntime;
}
