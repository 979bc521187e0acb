/** Compiles conditions without `or` into a chain of steps. */
import { quoted } from '../../model/diagnostics';
import { simpleName } from '../../model/values';
import { truth } from '../../script/conversion';
import { JAVA } from '../../script/dialects';
import { dottedName } from '../../script/syntax';
import { MAX_BRANCHES } from '../limits';
import type { AlphaTree } from '../network/alpha-tree';
import { DEFAULT_ENTRY_POINT } from '../network/fact';
import type { MemoryStep, QueryPlan, Step } from '../network/steps';
import { TEMPORAL_OPERATORS } from '../parsing/constraints';
import { operatorOf, type Condition, type Constraint, type Pattern, type Query } from '../parsing/syntax';
import { accumulateStep, collecting } from './accumulation';
import type { Annotations, TimedPattern } from './events';
import { EVERYTHING, termOf, type Place } from './expressions';
import {
  alphaTestOf,
  clausesOf,
  conjunctsOf,
  constrain,
  joinOf,
  keyOf,
  typedTest,
  type Clause,
} from './patterns';
import { callStep } from './query-calls';
import { checkConditions, keyOfAll, type Tally } from './size';
import { reachOf } from './temporal';
import { bindingTerm, factTerm, type Binding } from './terms';
import type { Vocabulary } from './vocabulary';
import { hearsAllBefore, readThroughBindings, watchedBy } from './watching';

/** What chains need of the rule base. */
export interface Catalog {
  alphas: AlphaTree;
  tally: Tally;
  annotations: Annotations;
  windows: ReadonlyMap<string, Pattern>;
  query(name: string): Query | undefined;
  /** `given` says for each parameter whether it has a value. */
  plan(name: string, given: readonly boolean[]): QueryPlan;
}

/** The ways to meet the conditions, each without `or`. */
export function alternativesOf(conditions: readonly Condition[], vocabulary: Vocabulary): Condition[][] {
  let ways: Condition[][] = [[]];
  for (const condition of conditions) {
    const choices =
      condition.kind === 'and'
        ? alternativesOf(condition.conditions, vocabulary)
        : condition.kind === 'or'
          ? condition.conditions.flatMap((each) => alternativesOf([each], vocabulary))
          : [[condition]];
    if (ways.length * choices.length > MAX_BRANCHES) {
      const message = `The "or" between these patterns makes more than ${MAX_BRANCHES} ways to match.`;
      vocabulary.report(
        'unsupported-rule',
        'or',
        message,
        'Write "||" inside a pattern, or "exists ( A() or B() )".',
      );
      return ways;
    }
    ways = ways.flatMap((way) => choices.map((choice) => [...way, ...choice]));
    for (const { length } of ways) checkConditions(length);
  }
  return ways;
}

export class Chain {
  readonly steps: Step[] = [];
  /** For each step, what tells it from others that follow the same steps. */
  readonly keys: string[] = [];
  /** How long a `not` on events has to wait: so long after the end of the event that a term reads. */
  readonly waits: { anchor: Binding; delay: number }[] = [];

  private readonly readElsewhere: Map<string, Set<string>>;
  /** The last pattern, whose fields the test of a named consequence reads. */
  private last: Binding | undefined;

  constructor(
    readonly catalog: Catalog,
    readonly vocabulary: Vocabulary,
    private readonly conditions: readonly Condition[],
    public bindings: ReadonlyMap<string, Binding> = new Map(),
    /** All the patterns of the rule, those of inner chains too. */
    readonly timed: TimedPattern[] = [],
    private readonly outer?: { depth: number; isNegated: boolean },
  ) {
    this.readElsewhere = readThroughBindings(conditions);
  }

  get depth(): number {
    return (this.outer?.depth ?? 0) + this.steps.length;
  }

  placeAt(offset: number): Place {
    return { vocabulary: this.vocabulary.at(offset), depth: this.depth, bindings: this.bindings };
  }

  /** Compiles all its conditions, but the branches to named consequences. */
  compiled(): this {
    for (const index of this.conditions.keys()) this.add(index);
    return this;
  }

  /** One chain for each way to meet a condition that stands inside the next step. */
  inner(condition: Condition, isNegated = false): Chain[] {
    const outer = { depth: this.depth + 1, isNegated: isNegated || (this.outer?.isNegated ?? false) };
    return alternativesOf([condition], this.vocabulary).map((way) =>
      new Chain(this.catalog, this.vocabulary, way, this.bindings, this.timed, outer).compiled(),
    );
  }

  push(step: Step, key: string, bindings = this.bindings): void {
    this.steps.push(step);
    this.keys.push(`${step.kind} ${key}`);
    this.bindings = bindings;
  }

  /** A test on what has matched, in which bare names are fields of the last pattern. */
  guardOf(constraint: Constraint): Clause[] {
    const subject = this.last && bindingTerm(this.last, this.depth);
    return clausesOf(constraint, { ...this.placeAt(constraint.at), subject }, new Map(this.bindings));
  }

  add(index: number): void {
    const condition = this.conditions[index] as Condition;
    checkConditions(this.depth + 1);
    this.catalog.tally.add(condition);
    switch (condition.kind) {
      case 'pattern':
        return this.pattern(condition, 'join', index);
      case 'eval': {
        const place = {
          ...this.placeAt(condition.at),
          dialect: condition.dialect === 'java' ? JAVA : undefined,
        };
        const { evaluate, key } = termOf(condition.test, place);
        return this.push(
          { kind: 'test', test: (scope) => truth(evaluate(scope)), where: place.vocabulary.where },
          key,
        );
      }
      case 'not':
      case 'exists':
        return this.quantifier(condition.kind, condition.condition, index);
      case 'accumulate':
        return accumulateStep(this, condition, condition);
      default:
    }
  }

  private quantifier(kind: 'not' | 'exists', inner: Condition, index: number): void {
    if (inner.kind === 'pattern' && this.readsMemory(inner)) return this.pattern(inner, kind, index);
    const chains = this.inner(inner, kind === 'not');
    const step = {
      kind: 'group',
      isWanted: kind === 'exists',
      branches: chains.map(({ steps }) => steps),
    } as const;
    this.push(
      { ...step, where: this.vocabulary.where },
      kind + keyOfAll(chains.map(({ keys }) => keyOfAll(keys))),
    );
  }

  private readsMemory({ source, type }: Pattern): boolean {
    return source ? source.kind === 'entry-point' || source.kind === 'window' : !this.catalog.query(type);
  }

  private pattern(pattern: Pattern, kind: MemoryStep['kind'], index: number): void {
    const { source } = pattern;
    const place = this.placeAt(pattern.at);
    const query = source ? undefined : this.catalog.query(pattern.type);
    if (query) return callStep(this, pattern, query);
    const type = simpleName(pattern.type);
    if (place.vocabulary.isApplications(type) && !place.vocabulary.shared.classes.has(type))
      place.vocabulary.need({ class: type, kind: 'type' });
    if (kind === 'join') this.last = { depth: this.depth, term: factTerm(type) };
    if (source?.kind === 'accumulate') return accumulateStep(this, source, pattern);
    if (source?.kind === 'collect') return accumulateStep(this, collecting(source.pattern, pattern), pattern);
    if (source?.kind === 'window') return this.pattern(this.inWindow(pattern, source.name), kind, index);
    if (source?.kind !== 'expression')
      return this.join(pattern, kind, index, source?.name ?? DEFAULT_ENTRY_POINT);
    const items = termOf(source.items, this.placeAt(source.at));
    const { clauses, bindings } = constrain(pattern, place);
    const step = {
      kind: 'from',
      items: items.evaluate,
      test: typedTest(type, clauses),
      where: place.vocabulary.where,
    } as const;
    this.push(step, `${type} ${items.key} ${keyOf(clauses)}`, bindings);
  }

  /** The window's own constraints say what enters it, and those of the pattern only what is taken from it. */
  private inWindow(pattern: Pattern, name: string): Pattern {
    const { windows } = this.catalog;
    const declared = windows.get(name);
    if (!declared)
      this.vocabulary
        .at(pattern.at)
        .report(
          'unknown-name',
          name,
          `There is no window "${name}".`,
          `Declare it. There are ${quoted(windows.keys()) || 'none'}.`,
        );
    const entering = declared?.constraints.map((each) => ({ ...each, at: pattern.at })) ?? [];
    const source = declared?.source?.kind === 'entry-point' ? declared.source : undefined;
    return {
      ...pattern,
      source,
      window: declared?.window,
      constraints: [...entering, ...pattern.constraints],
      entering: entering.length,
    };
  }

  private join(pattern: Pattern, kind: MemoryStep['kind'], index: number, entryPoint: string): void {
    const { alphas, annotations } = this.catalog;
    const place = this.placeAt(pattern.at);
    const { vocabulary } = place;
    const type = simpleName(pattern.type);
    const { clauses, bindings, read } = constrain(pattern, place);
    const isFirst = index === 0 && !this.outer && kind === 'join';
    for (const property of this.readElsewhere.get(pattern.binding ?? '') ?? []) read.add(property);
    const isReactive = vocabulary.isApplications(type) && annotations.of(type, 'classreactive') === undefined;
    if (!isReactive || (isFirst && hearsAllBefore(this.conditions[1], pattern))) read.add(EVERYTHING);
    for (const property of pattern.watch ?? [])
      if (!property.endsWith('*')) vocabulary.field(type, property.replace('!', ''));

    const entering = pattern.constraints
      .slice(0, pattern.entering)
      .flatMap(({ test }) => conjunctsOf(test)).length;
    const isAlone = (clause: Clause, at: number): boolean =>
      !clause.term.readsMatch && (pattern.entering === undefined || at < entering);
    const joining = clauses.filter((clause, at) => !isAlone(clause, at));
    const isJoined = this.conditions
      .slice(1)
      .some((each) => each.kind === 'pattern' && this.readsMemory(each));
    const alpha = alphas.alpha({
      type,
      entryPoint,
      tests: clauses.filter(isAlone).map(alphaTestOf),
      watched: watchedBy(read, pattern.watch, vocabulary.shared.classes.get(type)?.fields.keys() ?? []),
      window: pattern.window,
      takesOverdue: ((isFirst && !isJoined) || kind === 'not') && annotations.isEvent(type),
    });
    this.time(pattern, type, kind, bindings);
    const step: Step = { kind, alpha, ...joinOf(joining), where: vocabulary.where };
    this.push(step, `${alpha.id} ${keyOf(joining)}`, kind === 'join' ? bindings : this.bindings);
  }

  private time(
    pattern: Pattern,
    type: string,
    kind: MemoryStep['kind'],
    bindings: Map<string, Binding>,
  ): void {
    const window = pattern.window?.kind === 'time' ? pattern.window.size : undefined;
    const timed: TimedPattern = {
      type,
      window,
      isNegated: kind === 'not' || (this.outer?.isNegated ?? false),
      relations: [],
    };
    this.timed.push(timed);
    const own = bindings.get(pattern.binding ?? '');
    if (own?.depth === this.depth) own.timed = timed;
    for (const node of pattern.constraints.flatMap(({ test }) => conjunctsOf(test))) {
      const operator = TEMPORAL_OPERATORS.find((each) => each === operatorOf(node));
      const [left, right, ...bounds] = node.kind === 'call' ? node.args : [];
      const anchor = right && this.bindings.get(dottedName(right) ?? '');
      if (!operator || !left || dottedName(left) !== 'this' || !anchor?.timed) continue;
      const range = reachOf(
        operator,
        bounds.map((each) => (each.kind === 'literal' ? (each.value as number) : 0)),
      );
      timed.relations.push({ to: anchor.timed, range });
      if (kind === 'not' && range[1] > 0 && range[1] < Infinity) this.waits.push({ anchor, delay: range[1] });
    }
  }
}
