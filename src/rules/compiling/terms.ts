/** A compiled part of a condition, and the ways in which one reads a fact or a match. */
import { JavaMap } from '../../model/collections';
import { writeConstant } from '../../model/packing';
import { isMutable } from '../../model/value-graph';
import { plainValue } from '../../model/plain';
import { Bean, EnumConstant, interned, Native, simpleName, type Value } from '../../model/values';
import { classOf } from '../../script/classes';
import type { Evaluate } from '../../script/compile-expression';
import { mvelProperty } from '../../script/mvel-operators';
import type { Runtime } from '../../script/runtime';
import { runtimeOf } from '../network/runtime';
import type { Comparison } from '../network/steps';
import { ancestorOf, type Tuple } from '../network/tuple';
import type { TimedPattern } from './events';

export interface Term {
  evaluate: Evaluate;
  /** The same for terms that compute the same, whatever their bindings are called. */
  key: string;
  /** Without its package, where it is known. */
  type?: string;
  readsFact: boolean;
  readsMatch: boolean;
  constant?: { value: Value };
  /** It is the fact itself, or this field of it, and no more. */
  part?: { field?: string };
  /** It is a fact of the match, or a field of one, and no more. */
  bound?: Comparison['other'];
  /** It compares a field of the fact with such a term. */
  compares?: Comparison;
  /** It is `a == b`. */
  equates?: [Term, Term];
}

/** A name for something of the entry at a depth of the match. */
export interface Binding {
  depth: number;
  term: Term;
  /** Where it is bound to a whole pattern. */
  timed?: TimedPattern;
}

export function constantTerm(value: Value): Term {
  const key = isMutable(value) ? JSON.stringify(plainValue(value)) : JSON.stringify(writeConstant(value));
  const type =
    value === null || (value instanceof Native && !(value instanceof EnumConstant))
      ? undefined
      : simpleName(classOf(value));
  return { evaluate: () => value, key, type, readsFact: false, readsMatch: false, constant: { value } };
}

export function factTerm(type: string | undefined): Term {
  return {
    evaluate: (scope) => runtimeOf(scope).self,
    key: 'this',
    type,
    readsFact: true,
    readsMatch: false,
    part: {},
  };
}

/** A term that is made of others. */
export function combined(name: string, parts: readonly Term[], evaluate: Evaluate, type?: string): Term {
  return {
    evaluate,
    key: `${name}(${parts.map(({ key }) => key).join()})`,
    type,
    readsFact: parts.some(({ readsFact }) => readsFact),
    readsMatch: parts.some(({ readsMatch }) => readsMatch),
  };
}

function propertyOf(target: Value, name: string, runtime: Runtime): Value {
  const stored = target instanceof Bean ? target.fields.get(name) : undefined;
  if (stored !== undefined) return stored;
  return target instanceof JavaMap && name === 'empty' && !target.has(name)
    ? target.size === 0
    : mvelProperty(target, name, runtime);
}

export function fieldTerm(target: Term, written: string, type: string | undefined): Term {
  const name = interned(written);
  const { evaluate } = target;
  const term = combined(
    `.${name}`,
    [target],
    (scope) => propertyOf(evaluate(scope), name, scope.runtime),
    type,
  );
  if (!target.part || target.part.field !== undefined) return term;
  term.evaluate = (scope) => propertyOf(runtimeOf(scope).self, name, scope.runtime);
  term.part = { field: name };
  return term;
}

/** Reads a binding from a condition at this depth. As in Drools, it is read from the fact each time, and not kept. */
export function bindingTerm({ depth: bound, term }: Binding, depth: number): Term {
  if (bound === depth) return term;
  const up = depth - 1 - bound;
  const field = term.part?.field;
  const general: Evaluate = (scope) => {
    const runtime = runtimeOf(scope);
    const { tuple, self } = runtime;
    const holder = ancestorOf(tuple, up);
    runtime.tuple = holder.parent as Tuple;
    runtime.self = holder.entry.value;
    try {
      return term.evaluate(scope);
    } finally {
      runtime.tuple = tuple;
      runtime.self = self;
    }
  };
  const evaluate: Evaluate = !term.part
    ? general
    : field === undefined
      ? (scope) => ancestorOf(runtimeOf(scope).tuple, up).entry.value
      : (scope) => propertyOf(ancestorOf(runtimeOf(scope).tuple, up).entry.value, field, scope.runtime);
  return {
    evaluate,
    key: `@${bound}:${term.key}`,
    type: term.type,
    readsFact: false,
    readsMatch: true,
    bound: term.part && { generations: up, field },
  };
}

/** One of the values of an entry that has several: the results of an accumulate, or the arguments of a query. */
export function memberTerm(index: number, type: string | undefined): Term {
  const evaluate: Evaluate = (scope) => (runtimeOf(scope).self as Value[])[index] ?? null;
  return { evaluate, key: `this[${index}]`, type, readsFact: true, readsMatch: false };
}
