import type { Value } from '../model/values';
import { truth } from './conversion';
import { elOperation, elTruth, elUnary } from './el-operators';
import { javaException } from './errors';
import { javaOperation, javaUnary, type Operation } from './java-operators';
import { getElement, getElementOrNull, getProperty, itemsOf } from './members';
import { mvelElement, mvelItems, mvelOperation, mvelProperty, mvelUnary } from './mvel-operators';
import type { Runtime } from './runtime';
import type { BinaryOperator, UnaryOperator } from './syntax';

/** What the languages do differently with the same tree. */
export interface Dialect {
  name: string;
  binary: (operator: BinaryOperator) => Operation;
  unary: (operator: UnaryOperator) => (operand: Value, runtime: Runtime) => Value;
  truth: (value: Value) => boolean;
  property: (target: Value, name: string, runtime: Runtime) => Value;
  element: (target: Value, index: Value, runtime: Runtime) => Value;
  /** What a `for` loop goes through. */
  items: (value: Value, runtime: Runtime) => readonly Value[];
  /** An unset name is null, and so is a call on null. */
  forgiving?: boolean;
  /** An unset name can be compared with `void`. */
  hasVoid?: boolean;
}

export const BEANSHELL: Dialect = {
  name: 'beanshell',
  binary: javaOperation,
  unary: javaUnary,
  truth,
  property: getProperty,
  element: getElement,
  items: itemsOf,
  hasVoid: true,
};

function unboxed(value: Value): Value {
  if (value === null) throw javaException('NullPointerException', 'Cannot compute with null');
  return value;
}

/** Compiled Java throws an exception that can be caught where BeanShell gives up: at a null operand. */
export const JAVA: Dialect = {
  ...BEANSHELL,
  name: 'java',
  hasVoid: false,
  truth: (value) => truth(unboxed(value)),
  unary(operator) {
    const operation = javaUnary(operator);
    return (operand, runtime) => operation(unboxed(operand), runtime);
  },
  binary(operator) {
    const operation = javaOperation(operator);
    return (left, right, runtime) => {
      if (left === null || right === null) {
        const other = left ?? right;
        // Only the spelling would tell `n == 1`, which unboxes n, from `n == m`, which does not.
        const takesNull =
          operator === '+' ? typeof other === 'string' : operator === '==' || operator === '!=';
        if (operator === '+' && other === null) return 'nullnull';
        if (!takesNull) unboxed(null);
      }
      return operation(left, right, runtime);
    };
  },
};

export const MVEL: Dialect = {
  name: 'mvel',
  binary: mvelOperation,
  unary: mvelUnary,
  truth: JAVA.truth,
  property: mvelProperty,
  element: mvelElement,
  items: mvelItems,
};

export const EL: Dialect = {
  name: 'el',
  binary: elOperation,
  unary: elUnary,
  truth: elTruth,
  property: getElementOrNull,
  element: getElementOrNull,
  items: itemsOf,
  forgiving: true,
};
