/** What conditions compile to. It never changes, so all the sessions of a rule base share it. */
import type { Value } from '../../model/values';
import type { Evaluate } from '../../script/compile-expression';
import type { Scope } from '../../script/scope';
import type { ComparisonOperator } from '../../script/syntax';
import type { Where } from '../errors';
import type { Pattern } from '../parsing/syntax';

export type Test = (scope: Scope) => boolean;

/** The facts of one type that pass the constraints which need no other fact. */
export interface Alpha {
  id: number;
  /** The same for the same conditions, in any rule base. */
  key: string;
  /** The same for those that can share a fact's entry. */
  kin: number;
  type: string;
  entryPoint: string;
  tests: readonly AlphaTest[];
  /** Without it, any change to a fact is news. */
  watched: ReadonlySet<string> | undefined;
  window: Pattern['window'];
  /** As in Drools, an event that has expired before any rule saw it is still matched alone, but not joined. */
  takesOverdue: boolean;
}

export interface AlphaTest {
  key: string;
  test: Test;
  where: Where;
  /** Where it compares something of the fact with a constant. */
  selects?: { key: string; read: Evaluate; constant: Value };
}

/** Each adds one entry to a match. */
export type Step = { where: Where } & (
  | MemoryStep
  | { kind: 'test'; test: Test }
  | { kind: 'from'; items: Evaluate; test: Test }
  /** `not` or `exists` over more than one pattern. */
  | { kind: 'group'; isWanted: boolean; branches: readonly (readonly Step[])[] }
  | AccumulateStep
  | { kind: 'query'; query: QueryPlan; args: readonly (Evaluate | undefined)[]; isPull: boolean }
);

export type StepOf<K extends Step['kind']> = Step & { kind: K };

export interface MemoryStep {
  kind: 'join' | 'not' | 'exists';
  alpha: Alpha;
  test: Test | undefined;
  /** The same as `test`, where that is nothing else. */
  comparisons: readonly Comparison[] | undefined;
  /** The two sides of its equalities: what is read from the match, and what from the fact. */
  matchKeys: readonly Evaluate[];
  factKeys: readonly Evaluate[];
  factKeysId: string;
}

/** Of a field of the fact, with a fact of the match or a field of that. */
export interface Comparison {
  field: string;
  operator: ComparisonOperator;
  other: { generations: number; field: string | undefined };
}

export interface AccumulateStep {
  kind: 'accumulate';
  /** Each with an argument for each function. */
  branches: readonly { steps: readonly Step[]; args: readonly Evaluate[] }[];
  functions: readonly ((scope: Scope) => Accumulator)[];
  test: Test;
}

export interface Accumulator {
  /** Its result shows the order of its inputs. */
  showsOrder?: boolean;
  add(value: Value): void;
  /** False if it cannot. It is then cleared, and given the rest again. */
  remove(value: Value): boolean;
  clear(): void;
  result(): Value;
}

/** A query, for one choice of the arguments that are given. */
export interface QueryPlan {
  parameters: readonly string[];
  where: Where;
  /** Filled in after the plan is made, since a query can call itself. */
  branches: { steps: readonly Step[]; columns: ReadonlyMap<string, Evaluate> }[];
}

/** Those that the steps read, through their queries too. */
export function alphasOf(steps: readonly Step[]): Alpha[] {
  const [alphas, seen] = [[] as Alpha[], new Set<QueryPlan>()];
  // Without recursion, since queries can call each other in a line of any length.
  const pending = steps.toReversed();
  const visit = (inner: readonly Step[]): void => inner.toReversed().forEach((step) => pending.push(step));
  for (let step = pending.pop(); step; step = pending.pop()) {
    if (step.kind === 'group') visit(step.branches.flat());
    else if (step.kind === 'accumulate') visit(step.branches.flatMap((branch) => branch.steps));
    else if (step.kind === 'query') {
      if (!seen.has(step.query)) visit(step.query.branches.flatMap((branch) => branch.steps));
      seen.add(step.query);
    } else if (step.kind !== 'test' && step.kind !== 'from') alphas.push(step.alpha);
  }
  return alphas;
}
