/** Sorts the constraints of a pattern: those of the fact alone, those that join by equality, and the rest. */
import { interned, simpleName } from '../../model/values';
import { classOf, isInstance } from '../../script/classes';
import { truth } from '../../script/conversion';
import type { Expression } from '../../script/syntax';
import { looksLikeDate } from '../../time/rule-date';
import type { Where } from '../errors';
import { runtimeOf } from '../network/runtime';
import type { AlphaTest, MemoryStep, Test } from '../network/steps';
import { literal, type Constraint, type Pattern } from '../parsing/syntax';
import { EVERYTHING, termOf, type Place } from './expressions';
import { factTerm, type Binding, type Term } from './terms';

export interface Clause {
  term: Term;
  where: Where;
}

export interface Constrained {
  clauses: Clause[];
  /** Those that were there before, with the pattern's own. */
  bindings: Map<string, Binding>;
  /** The properties of the fact that it reads. */
  read: Set<string>;
}

const THIS: Expression = { kind: 'name', name: 'this' };

export function conjunctsOf(node: Expression | undefined): Expression[] {
  if (node?.kind === 'logical' && node.operator === '&&')
    return [...conjunctsOf(node.left), ...conjunctsOf(node.right)];
  return node ? [node] : [];
}

export function constrain(pattern: Pattern, outer: Place): Constrained {
  const type = simpleName(pattern.type);
  const [bindings, read] = [new Map(outer.bindings), new Set<string>()];
  const place: Place = { ...outer, bindings, subject: factTerm(type), watched: read };
  const own = pattern.binding === undefined ? [] : [{ name: pattern.binding, value: THIS, unifies: true }];
  const all = [{ at: pattern.at, bindings: own }, ...positionalOf(pattern, place), ...pattern.constraints];
  return { clauses: all.flatMap((constraint) => clausesOf(constraint, place, bindings)), bindings, read };
}

/** Adds what it binds to `bindings`, which are the place's. */
export function clausesOf(
  { at, bindings: bound, test }: Constraint,
  outer: Place,
  bindings: Map<string, Binding>,
): Clause[] {
  const place = { ...outer, vocabulary: outer.vocabulary.at(at) };
  const tests = conjunctsOf(test);
  for (const { name, value, unifies } of bound) {
    if (unifies && bindings.has(name)) {
      const same: Expression = { kind: 'binary', operator: '==', left: value, right: { kind: 'name', name } };
      tests.unshift(same);
      continue;
    }
    const isFact = value.kind === 'name' && value.name === 'this';
    bindings.set(name, {
      depth: place.depth,
      term: termOf(value, isFact ? { ...place, watched: undefined } : place, true),
    });
  }
  return tests.map((node) => ({ term: termOf(node, place), where: place.vocabulary.where }));
}

/** In `Likes( $who, "tea"; )`, a name binds or compares, and anything else compares. */
function positionalOf({ type, positional }: Pattern, { vocabulary, watched }: Place): Constraint[] {
  const positions = vocabulary.shared.classes.get(simpleName(type))?.positions ?? [];
  if (positional.length > positions.length) {
    const message = `${type} has ${positions.length} declared fields, and this pattern gives ${positional.length} by position.`;
    vocabulary.report(
      'unknown-field',
      type,
      message,
      'Name the fields, as in "age == 18", or declare the type.',
    );
    watched?.add(EVERYTHING);
    return [];
  }
  return positional.map(({ at, test = literal(null) }, index): Constraint => {
    const field: Expression = { kind: 'member', target: THIS, name: positions[index] ?? '' };
    return test.kind === 'name' && !vocabulary.shared.globals.has(test.name)
      ? { at, bindings: [{ name: test.name, value: field, unifies: true }] }
      : { at, bindings: [], test: { kind: 'binary', operator: '==', left: field, right: test } };
  });
}

export function testOf(clauses: readonly Clause[]): Test | undefined {
  const [first, second, ...rest] = clauses.map(({ term }) => term.evaluate);
  if (!first) return undefined;
  if (!second) return (scope) => truth(first(scope));
  return (scope) => {
    if (!truth(first(scope)) || !truth(second(scope))) return false;
    for (const each of rest) if (!truth(each(scope))) return false;
    return true;
  };
}

/** The side of an equality that reads the fact alone, and the other, if that does not read it. */
function sidesOf({ term: { equates } }: Clause): [fact: Term, other: Term] | undefined {
  const sides = equates?.[0].readsFact ? equates : equates?.toReversed();
  const [fact, other] = sides ?? [];
  return fact?.readsFact && !fact.readsMatch && other && !other.readsFact ? [fact, other] : undefined;
}

export function alphaTestOf(clause: Clause): AlphaTest {
  const [fact, other] = sidesOf(clause) ?? [];
  const constant = other?.constant?.value;
  // A text that spells a date equals that date, and has another hash.
  const isHashed = constant !== undefined && !(typeof constant === 'string' && looksLikeDate(constant));
  return {
    key: clause.term.key,
    test: testOf([clause]) as Test,
    where: clause.where,
    selects: fact && isHashed ? { key: fact.key, read: fact.evaluate, constant } : undefined,
  };
}

export function joinOf(
  clauses: readonly Clause[],
): Pick<MemoryStep, 'test' | 'comparisons' | 'matchKeys' | 'factKeys' | 'factKeysId'> {
  const equalities = clauses.map(sidesOf).filter((sides) => sides !== undefined);
  const comparisons = clauses.flatMap(({ term }) => term.compares ?? []);
  return {
    test: testOf(clauses),
    comparisons: comparisons.length === clauses.length ? comparisons : undefined,
    factKeys: equalities.map(([fact]) => fact.evaluate),
    factKeysId: interned(equalities.map(([fact]) => fact.key).join()),
    matchKeys: equalities.map(([, other]) => other.evaluate),
  };
}

export function keyOf(clauses: readonly { term: Term }[]): string {
  return clauses.map(({ term }) => term.key).join();
}

/** For a pattern whose facts come from no memory, and so may be of any type. */
export function typedTest(type: string, clauses: readonly Clause[]): Test {
  const test = testOf(clauses);
  const wanted = { name: type, dimensions: 0 };
  let last: { name: string; fits: boolean } | undefined;
  return (scope) => {
    const { self, host } = runtimeOf(scope);
    const name = classOf(self);
    if (last?.name !== name) last = { name, fits: isInstance(self, wanted, host.classes) };
    return last.fits && (!test || test(scope));
  };
}
