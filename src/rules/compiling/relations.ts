/** Comparisons, and DRL's operators, as terms. */
import { own } from '../../model/json';
import { float, type Value } from '../../model/values';
import { isNumeric, toDouble } from '../../script/conversion';
import type { Evaluate } from '../../script/compile-expression';
import type { ComparisonOperator } from '../../script/syntax';
import { floatingText } from '../../script/text';
import { areEqual, orderOf } from '../comparison';
import { runtimeOf } from '../network/runtime';
import type { TemporalOperator } from '../parsing/constraints';
import { RELATIONS } from './operators';
import { intervalOf, TEMPORAL_RELATIONS } from './temporal';
import { combined, constantTerm, type Term } from './terms';

/** A literal takes the type of what it is compared with. */
function fitted(term: Term, { type }: Term): Term {
  const value = term.constant?.value;
  if (!isNumeric(value)) return term;
  if (type === 'String')
    return constantTerm(
      typeof value === 'bigint' || Number.isInteger(value)
        ? String(Number(value))
        : floatingText(toDouble(value)),
    );
  return type === 'float' || type === 'Float' ? constantTerm(float(toDouble(value))) : term;
}

export function comparison(operator: ComparisonOperator, given: Term, other: Term): Term {
  const [left, right] = [fitted(given, other), fitted(other, given)];
  const term = combined(
    operator,
    [left, right],
    compared(operator, left.evaluate, right.evaluate),
    'boolean',
  );
  if (operator === '==') term.equates = [left, right];
  if (left.part?.field !== undefined && right.bound)
    term.compares = { field: left.part.field, operator, other: right.bound };
  return term;
}

// A closure for each, since these are most of what a matcher runs.
function compared(operator: ComparisonOperator, a: Evaluate, b: Evaluate): Evaluate {
  switch (operator) {
    case '==':
      return (scope) => areEqual(a(scope), b(scope), scope.runtime);
    case '!=':
      return (scope) => !areEqual(a(scope), b(scope), scope.runtime);
    case '<':
      return (scope) => orderOf(a(scope), b(scope), scope.runtime) < 0;
    case '<=':
      return (scope) => orderOf(a(scope), b(scope), scope.runtime) <= 0;
    case '>':
      return (scope) => orderOf(a(scope), b(scope), scope.runtime) > 0;
    case '>=':
      return (scope) => orderOf(a(scope), b(scope), scope.runtime) >= 0;
  }
}

export function relation(operator: string, [left, ...others]: [Term, ...Term[]]): Term {
  const made = (evaluate: Evaluate): Term => combined(operator, [left, ...others], evaluate, 'boolean');
  if (operator === 'in') {
    const choices = others.map((choice) => fitted(choice, left).evaluate);
    return made((scope) => {
      const value = left.evaluate(scope);
      return choices.some((choice) => areEqual(value, choice(scope), scope.runtime));
    });
  }
  const [right = left, ...bounds] = others;
  const holds = own(RELATIONS, operator);
  if (holds) return made((scope) => holds(left.evaluate(scope), right.evaluate(scope), scope.runtime));
  const inTime = TEMPORAL_RELATIONS[operator as TemporalOperator](
    bounds.map(({ constant }) => numberIn(constant?.value)),
  );
  return made((scope) => {
    const [a, b] = [
      intervalOf(left.evaluate(scope), runtimeOf(scope)),
      intervalOf(right.evaluate(scope), runtimeOf(scope)),
    ];
    return a !== undefined && b !== undefined && inTime(a, b);
  });
}

function numberIn(value: Value | undefined): number {
  return typeof value === 'number' ? value : 0;
}
