/** Operators as JSP 2.0's expression language computes them: it coerces where Java would refuse. */
import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { naturalOrder } from '../model/ordering';
import { Char, double, Floating, isInt, JavaArray, type Numeric, type Value } from '../model/values';
import { aClassOf } from './classes';
import { isNumeric, toDouble, toLong } from './conversion';
import { equals } from './equality';
import { ScriptError } from './errors';
import { isComparison, javaOperation, javaUnary, RELATIONS, type Operation } from './java-operators';
import type { Runtime } from './runtime';
import type { BinaryOperator, ComparisonOperator, UnaryOperator } from './syntax';
import { textOf } from './text';

export function elText(value: Value, runtime: Runtime): string {
  return value === null ? '' : textOf(value, runtime);
}

export function elTruth(value: Value): boolean {
  if (typeof value === 'string') return value.toLowerCase() === 'true';
  if (value === null || typeof value === 'boolean') return value ?? false;
  throw new ScriptError(`A boolean is needed here, not ${aClassOf(value)}.`);
}

function isFractional(value: Value): boolean {
  return typeof value === 'string'
    ? /[.eE]/.test(value)
    : value instanceof Floating || (typeof value === 'number' && !isInt(value));
}

function numberOf(value: Value, pattern: RegExp, parse: (text: string) => Numeric): Numeric | Char {
  if (value === null || value === '') return 0;
  if (isNumeric(value) || value instanceof Char) return value;
  if (typeof value === 'string' && pattern.test(value)) return parse(value);
  throw new ScriptError(
    `A number is needed here, not ${typeof value === 'string' ? `the text "${value.slice(0, 80)}"` : aClassOf(value)}.`,
  );
}

export function elLong(value: Value): bigint {
  return toLong(numberOf(value, /^[+-]?\d{1,18}$/, BigInt));
}

function elDouble(value: Value): number {
  return toDouble(
    numberOf(value, /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i, (text) => double(Number(text))),
  );
}

function elDecimal(value: Value): Decimal {
  if (value instanceof Decimal) return value;
  return (typeof value === 'string' ? Decimal.parse(value) : undefined) ?? Decimal.exactly(elDouble(value));
}

export function elOperation(operator: BinaryOperator): Operation {
  if (isComparison(operator)) return comparison(operator);
  const inJava = javaOperation(operator);
  return (left, right, runtime) => {
    if (left === null && right === null) return 0;
    if (operator !== '%' && (left instanceof Decimal || right instanceof Decimal)) {
      const [a, b] = [elDecimal(left), elDecimal(right)];
      if (operator === '/') return a.divide(b, a.scale, 'HALF_UP');
      return operator === '*' ? a.multiply(b) : a.add(operator === '-' ? b.negate() : b);
    }
    if (operator === '/' || [left, right].some((value) => isFractional(value) || value instanceof Decimal)) {
      return inJava(double(elDouble(left)), double(elDouble(right)), runtime);
    }
    return inJava(elLong(left), elLong(right), runtime);
  };
}

function comparison(operator: ComparisonOperator): Operation {
  const holds = RELATIONS[operator];
  const isEquality = operator === '==' || operator === '!=';
  return (left, right, runtime) => {
    if (left === right) return holds(0, 0);
    if (left === null || right === null) return operator === '!=';
    const either = (test: (value: Value) => boolean): boolean => test(left) || test(right);
    if (either((value) => value instanceof Decimal))
      return holds(elDecimal(left).compare(elDecimal(right)), 0);
    if (either((value) => typeof value !== 'string' && isFractional(value)))
      return holds(elDouble(left), elDouble(right));
    if (either((value) => isNumeric(value) || value instanceof Char))
      return holds(elLong(left), elLong(right));
    if (isEquality && either((value) => typeof value === 'boolean'))
      return holds(Number(elTruth(left)), Number(elTruth(right)));
    const order = either((value) => typeof value === 'string')
      ? naturalOrder(textOf(left, runtime), textOf(right, runtime))
      : isEquality
        ? Number(!equals(left, right, runtime))
        : naturalOrder(left, right);
    if (order === undefined)
      throw new ScriptError(
        `The operator ${operator} does not work on ${aClassOf(left)} and ${aClassOf(right)}.`,
      );
    return holds(order, 0);
  };
}

export function elUnary(operator: UnaryOperator): (operand: Value, runtime: Runtime) => Value {
  if (operator === '!') return (operand) => !elTruth(operand);
  if (operator === 'empty') return isEmpty;
  const negate = javaUnary('-');
  return (operand, runtime) => {
    if (operand instanceof Decimal) return operand.negate();
    return negate(
      isNumeric(operand) ? operand : isFractional(operand) ? double(elDouble(operand)) : elLong(operand),
      runtime,
    );
  };
}

function isEmpty(value: Value): boolean {
  if (value instanceof JavaMap) return value.size === 0;
  if (value instanceof JavaSet) return value.members.size === 0;
  if (value instanceof JavaArray) return value.items.length === 0;
  return value === null || value === '' || (Array.isArray(value) && value.length === 0);
}
