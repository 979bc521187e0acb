/** Operators as Java and BeanShell compute them. */
import { double, float, isInt, Native, type Value } from '../model/values';
import { aClassOf } from './classes';
import { Rank, rankOf, toDouble, toInt, toLong, truth } from './conversion';
import { javaException, ScriptError } from './errors';
import type { Runtime } from './runtime';
import type { ArithmeticOperator, BinaryOperator, ComparisonOperator, UnaryOperator } from './syntax';
import { concatenate } from './text';

export type Operation = (left: Value, right: Value, runtime: Runtime) => Value;

interface Arithmetic {
  int: (a: number, b: number) => number;
  long: (a: bigint, b: bigint) => bigint;
  floating?: (a: number, b: number) => number;
  boolean?: (a: boolean, b: boolean) => boolean;
}

function divisor<T extends number | bigint>(value: T): T {
  if (value === 0 || value === 0n) throw javaException('ArithmeticException', '/ by zero');
  return value;
}

const ARITHMETIC: Record<ArithmeticOperator, Arithmetic> = {
  '+': { int: (a, b) => a + b, long: (a, b) => a + b, floating: (a, b) => a + b },
  '-': { int: (a, b) => a - b, long: (a, b) => a - b, floating: (a, b) => a - b },
  '*': { int: Math.imul, long: (a, b) => a * b, floating: (a, b) => a * b },
  '/': { int: (a, b) => a / divisor(b), long: (a, b) => a / divisor(b), floating: (a, b) => a / b },
  '%': { int: (a, b) => a % divisor(b), long: (a, b) => a % divisor(b), floating: (a, b) => a % b },
  '&': { int: (a, b) => a & b, long: (a, b) => a & b, boolean: (a, b) => a && b },
  '|': { int: (a, b) => a | b, long: (a, b) => a | b, boolean: (a, b) => a || b },
  '^': { int: (a, b) => a ^ b, long: (a, b) => a ^ b, boolean: (a, b) => a !== b },
  '<<': { int: (a, b) => a << b, long: (a, b) => a << (b & 63n) },
  '>>': { int: (a, b) => a >> b, long: (a, b) => a >> (b & 63n) },
  '>>>': { int: (a, b) => a >>> b, long: (a, b) => BigInt.asUintN(64, a) >> (b & 63n) },
};

export const RELATIONS: Record<ComparisonOperator, (a: number | bigint, b: number | bigint) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function isComparison(operator: BinaryOperator): operator is ComparisonOperator {
  return operator in RELATIONS;
}

export function javaOperation(operator: BinaryOperator): Operation {
  return isComparison(operator) ? comparison(operator) : arithmetic(operator);
}

function sharedRank(left: Value, right: Value): number | undefined {
  const a = rankOf(left);
  const b = rankOf(right);
  return a === undefined || b === undefined ? undefined : a > b ? a : b;
}

function arithmetic(operator: ArithmeticOperator): Operation {
  const { int, long, floating, boolean } = ARITHMETIC[operator];
  return (left, right, runtime) => {
    if (isInt(left) && isInt(right)) return int(left, right) | 0;
    if (operator === '+' && (typeof left === 'string' || typeof right === 'string'))
      return concatenate(left, right, runtime);
    const rank = sharedRank(left, right);
    if (rank === Rank.int) return int(toInt(left), toInt(right)) | 0;
    if (rank === Rank.long) return BigInt.asIntN(64, long(toLong(left), toLong(right)));
    if (rank === Rank.float && floating)
      return float(floating(Math.fround(toDouble(left)), Math.fround(toDouble(right))));
    if (rank === Rank.double && floating) return double(floating(toDouble(left), toDouble(right)));
    if (boolean && typeof left === 'boolean' && typeof right === 'boolean') return boolean(left, right);
    throw misfit(operator, left, right);
  };
}

function comparison(operator: ComparisonOperator): Operation {
  const holds = RELATIONS[operator];
  return (left, right) => {
    if (typeof left === 'number' && typeof right === 'number') return holds(left, right);
    const rank = sharedRank(left, right);
    if (rank !== undefined)
      return rank === Rank.long ? holds(toLong(left), toLong(right)) : holds(toDouble(left), toDouble(right));
    if (operator !== '==' && operator !== '!=') throw misfit(operator, left, right);
    // Text has no identity here, so `==` compares its characters.
    const same =
      left instanceof Native && right instanceof Native ? left.subject === right.subject : left === right;
    return same === (operator === '==');
  };
}

function misfit(operator: string, left: Value, right: Value): ScriptError {
  return new ScriptError(
    `The operator ${operator} does not work on ${aClassOf(left)} and ${aClassOf(right)}.`,
  );
}

export function javaUnary(operator: UnaryOperator): (operand: Value, runtime: Runtime) => Value {
  if (operator === '!') return (operand) => !truth(operand);
  const operation = arithmetic(operator === '~' ? '^' : '*');
  return (operand, runtime) => {
    if (rankOf(operand) === undefined)
      throw new ScriptError(`The operator ${operator} does not work on ${aClassOf(operand)}.`);
    return operation(operand, operator === '+' ? 1 : -1, runtime);
  };
}
