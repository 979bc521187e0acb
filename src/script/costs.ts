/**
 * What a script pays in fuel for what is large. Whatever takes time or keeps memory in proportion to a size is paid for
 * by that size, so the one limit on fuel bounds both.
 */
import { Decimal } from '../model/decimal';
import { Bean, STRING_BUILDER, type Value } from '../model/values';
import type { Operation } from './java-operators';
import type { Expression, Statement } from './syntax';

export const CHARACTERS_PER_FUEL = 64;
export const DIGITS_PER_FUEL = 2;
/** An entry of a map or a set takes as much memory as a few objects. */
export const ENTRY_FUEL = 2;
const NODES_PER_FUEL = 16;
const SMALL_DIGITS = 40;
const SMALL = 10n ** BigInt(SMALL_DIGITS);

/** For working on a value, or keeping it. Only long texts and long numbers cost anything. */
export function bulkOf(value: Value | undefined): number {
  if (typeof value === 'string') return Math.floor(value.length / CHARACTERS_PER_FUEL);
  if (value instanceof Bean && value.type === STRING_BUILDER) return bulkOf(value.get('text'));
  if (!(value instanceof Decimal)) return 0;
  const { unscaled, scale } = value;
  const digits = unscaled < SMALL && unscaled > -SMALL ? 0 : unscaled.toString(16).length;
  return (digits + Math.max(Math.abs(scale) - SMALL_DIGITS, 0)) / DIGITS_PER_FUEL;
}

export function bulkOfAll(values: readonly Value[]): number {
  let bulk = 0;
  for (const value of values) if (typeof value !== 'number') bulk += bulkOf(value);
  return bulk;
}

/** Has an operation pay for long operands. Joining texts copies nothing, except in EL, where `+` reads them as numbers. */
export function paid(operator: string, operation: Operation, dialect?: string): Operation {
  const joins = operator === '#' || (operator === '+' && dialect !== 'el');
  const cost = (side: Value, other: Value): number =>
    typeof side === 'number' || other === null || (joins && typeof side === 'string') ? 0 : bulkOf(side);
  return (left, right, runtime) => {
    if (typeof left !== 'number' || typeof right !== 'number')
      runtime.spend(cost(left, right) + cost(right, left));
    return operation(left, right, runtime);
  };
}

/** For one turn of a loop, or one call of a function. */
export function turnCost(...code: (Statement | Expression | undefined)[]): number {
  return Math.max(sizeOf(code) / NODES_PER_FUEL, 1);
}

/** How many nodes a tree of syntax has. */
export function sizeOf(code: object | undefined): number {
  return measure(code, (a, b) => a + b);
}

/** How many levels of closures the code compiles to. */
export function depthOf(code: Statement): number {
  return measure(code, Math.max);
}

function measure(code: unknown, combine: (a: number, b: number) => number): number {
  if (typeof code !== 'object' || code === null) return 0;
  if ('kind' in code && code.kind === 'literal') return 1;
  const inside = Object.values(code).reduce<number>((sum, part) => combine(sum, measure(part, combine)), 0);
  return inside + Number('kind' in code);
}
