/** Operators as MVEL computes them: Java's, after it has made the operands fit. */
import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { Char, double, isInt, JavaArray, numberFrom, type Value } from '../model/values';
import { isNumeric, Rank, rankOf, toDouble } from './conversion';
import { compare, equals } from './equality';
import { ScriptError } from './errors';
import { isComparison, javaOperation, javaUnary, RELATIONS, type Operation } from './java-operators';
import { members } from './library/arguments';
import { indexIn } from './library/strings';
import { callMethod, getElement, getProperty, itemsOf } from './members';
import type { Runtime } from './runtime';
import type { ArithmeticOperator, BinaryOperator, MvelOperator, UnaryOperator } from './syntax';
import { concatenate, textOf } from './text';

/** Of `MathContext.DECIMAL128`. */
const PRECISION = 34;

function numeric(value: Value): Value {
  if (typeof value !== 'string' || !/^-?\d+(\.\d+)?$/.test(value)) return value;
  return value.includes('.') ? double(Number(value)) : numberFrom(Number(value));
}

function decimal(value: Value, runtime: Runtime): Decimal {
  const result = value instanceof Decimal ? value : Decimal.parse(textOf(value, runtime));
  if (!result) throw new ScriptError(`${textOf(value, runtime)} is not a number.`);
  return result;
}

function quotientOf(a: Decimal, b: Decimal): Decimal {
  const leadingDigits = a.precision - a.scale - (b.precision - b.scale);
  const to = (digits: number): Decimal => a.divide(b, digits - leadingDigits, 'HALF_EVEN');
  const quotient = to(PRECISION);
  return (quotient.precision > PRECISION ? to(PRECISION - 1) : quotient).stripped(a.scale - b.scale);
}

const DECIMAL_ARITHMETIC: Partial<Record<ArithmeticOperator, (a: Decimal, b: Decimal) => Decimal>> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.add(b.negate()),
  '*': (a, b) => a.multiply(b),
  '/': quotientOf,
  '%': (a, b) => a.remainder(b),
};

/** Undefined if the two cannot be read as numbers. Two texts stay texts. */
export function numericOrder(left: Value, right: Value, runtime: Runtime): number | undefined {
  const [a, b] = isNumeric(left) || isNumeric(right) ? [numeric(left), numeric(right)] : [null, null];
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (a instanceof Decimal || b instanceof Decimal) return decimal(a, runtime).compare(decimal(b, runtime));
  if (typeof a === 'bigint' && typeof b === 'bigint') return Number(a - b);
  return toDouble(a) === toDouble(b) ? 0 : toDouble(a) - toDouble(b);
}

function looselyEquals(left: Value, right: Value, runtime: Runtime): boolean {
  const order = numericOrder(left, right, runtime);
  if (order !== undefined) return order === 0;
  const isSpelled = (text: Value, other: Value): boolean =>
    typeof text === 'string' &&
    (typeof other === 'boolean' || other instanceof Char) &&
    text === textOf(other, runtime);
  return isSpelled(left, right) || isSpelled(right, left) || equals(left, right, runtime);
}

export function mvelOperation(operator: BinaryOperator): Operation {
  if (operator === '==' || operator === '!=')
    return (left, right, runtime) => looselyEquals(left, right, runtime) === (operator === '==');
  if (isComparison(operator)) {
    const holds = RELATIONS[operator];
    return (left, right, runtime) =>
      left !== null && right !== null && holds(numericOrder(left, right, runtime) ?? compare(left, right), 0);
  }
  const [java, exact] = [javaOperation(operator), DECIMAL_ARITHMETIC[operator]];
  return (left, right, runtime) => {
    if (operator === '+' && Array.isArray(left)) return [...members(left, runtime), runtime.handle(right)];
    if (operator === '+' && !(isNumeric(left) && isNumeric(right))) return concatenate(left, right, runtime);
    const [a, b] = [numeric(left), numeric(right)];
    return exact && (a instanceof Decimal || b instanceof Decimal)
      ? exact(decimal(a, runtime), decimal(b, runtime))
      : java(a, b, runtime);
  };
}

function isEmpty(value: Value, runtime: Runtime): boolean {
  if (typeof value === 'string') return value.trim() === '';
  if (value instanceof JavaMap) return value.size === 0;
  if (Array.isArray(value) || value instanceof JavaSet || value instanceof JavaArray)
    return itemsOf(value, runtime).length === 0;
  return value === null || value === false || (isNumeric(value) && toDouble(value) === 0);
}

export function mvelUnary(operator: UnaryOperator): (operand: Value, runtime: Runtime) => Value {
  if (operator === 'empty') return isEmpty;
  const java = javaUnary(operator);
  return (operand, runtime) =>
    operator === '-' && operand instanceof Decimal ? operand.negate() : java(operand, runtime);
}

const divide = mvelOperation('/');

export const MVEL_OPERATIONS: Record<MvelOperator, Operation> = {
  quotient(left, right, runtime) {
    const areInts = [left, right].every((side) => rankOf(numeric(side)) === Rank.int);
    return divide(areInts ? double(toDouble(numeric(left))) : left, right, runtime);
  },
  '**'(left, right) {
    const power = toDouble(numeric(left)) ** toDouble(numeric(right));
    return isInt(left) && isInt(right) ? numberFrom(power) : double(power);
  },
  '#': concatenate,
  contains(left, right, runtime) {
    if (left === null || typeof left === 'string')
      return left !== null && indexIn(left, textOf(right, runtime), 0, runtime) >= 0;
    if (left instanceof JavaMap) return left.has(right);
    const items = itemsOf(left, runtime);
    runtime.scan(items.length);
    return items.some((item) => looselyEquals(runtime.handle(item), right, runtime));
  },
  '~=': (left, right, runtime) =>
    left !== null && callMethod(textOf(left, runtime), 'matches', [right], runtime),
  or: (left, right, runtime) => (isEmpty(left, runtime) ? right : left),
};

/** A map's methods can be named without parentheses too, unless a key has the name. */
export function mvelProperty(target: Value, name: string, runtime: Runtime): Value {
  const isMethod =
    target instanceof JavaMap && !target.has(name) && /^(size|keySet|values|entrySet)$/.test(name);
  return isMethod ? callMethod(target, name, [], runtime) : getProperty(target, name, runtime);
}

export function mvelElement(target: Value, index: Value, runtime: Runtime): Value {
  if (typeof target === 'string' && isInt(index)) return callMethod(target, 'charAt', [index], runtime);
  return getElement(target instanceof JavaSet ? members(target, runtime) : target, index, runtime);
}

/** A number stands for counting up to it. */
export function mvelItems(value: Value, runtime: Runtime): readonly Value[] {
  if (!isInt(value)) return itemsOf(value, runtime);
  runtime.spend(Math.max(value, 0));
  return Array.from({ length: value }, (_, index) => index + 1);
}
