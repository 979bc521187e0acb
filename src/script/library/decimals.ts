/** BigDecimal and BigInteger. */
import { Decimal, MAX_DIGITS, ROUNDING_MODES, type RoundingMode } from '../../model/decimal';
import { mapValues } from '../../model/json';
import { Bean, isInt, type Value } from '../../model/values';
import { toDouble, toInt, toLong } from '../conversion';
import { DIGITS_PER_FUEL } from '../costs';
import { javaException } from '../errors';
import type { Method, Methods, Runtime } from '../runtime';
import { textOf } from '../text';
import { needed, type LibraryClass } from './arguments';
import { numberMethods } from './wrappers';

/** Takes a RoundingMode, or one of BigDecimal's older numbered constants. */
export function roundingMode(value: Value | undefined): RoundingMode {
  const mode = ROUNDING_MODES.find((name, index) => name === value || index === value);
  if (!mode) throw needed('A RoundingMode', value);
  return mode;
}

function decimal(value: Value | undefined): Decimal {
  if (value instanceof Decimal) return value;
  throw needed('A BigDecimal', value);
}

function parse(source: string): Decimal {
  const parsed = Decimal.parse(source);
  if (!parsed)
    throw javaException('NumberFormatException', `"${source.slice(0, 80)}" is not a decimal number`);
  return parsed;
}

function mathContext(precision: number, rounding: RoundingMode): Bean {
  return new Bean('MathContext', { precision, rounding });
}

/** Rounds to the significant digits of a MathContext, if one is given. */
function within(context: Value | undefined, value: Decimal): Decimal {
  if (!(context instanceof Bean)) return value;
  const excess = value.precision - (toInt(context.get('precision')) || Infinity);
  return excess > 0 ? value.withScale(value.scale - excess, roundingMode(context.get('rounding'))) : value;
}

function divide(self: Decimal, [divisor, second, third]: Value[]): Decimal {
  const other = decimal(divisor);
  if (self.whole) return self.divide(other, 0, 'DOWN');
  if (third !== undefined) return self.divide(other, toInt(second), roundingMode(third));
  if (second === undefined) return self.divideExactly(other);
  if (!(second instanceof Bean)) return self.divide(other, self.scale, roundingMode(second));
  const preferred = self.scale - other.scale;
  const cut = self.divide(other, preferred + toInt(second.get('precision')) + other.precision + 1, 'DOWN');
  if (cut.multiply(other).compare(self) === 0) return within(second, cut.stripped(preferred));
  // One more digit stands for all that were cut, so that a near half does not round as an exact one.
  return within(second, cut.add(new Decimal(BigInt(cut.sign), cut.scale + 1)));
}

const arithmetic: Methods<Decimal> = {
  ...numberMethods,
  add: (self, [other, context]) => within(context, self.add(decimal(other))),
  subtract: (self, [other, context]) => within(context, self.add(decimal(other).negate())),
  multiply: (self, [other, context]) => within(context, self.multiply(decimal(other))),
  divide,
  remainder: (self, [other]) => self.remainder(decimal(other)),
  mod: (self, [other]) => self.remainder(decimal(other)).add(decimal(other)).remainder(decimal(other)),
  pow: (self, [exponent, context], runtime) => {
    let result = new Decimal(1n, 0, self.whole);
    const times = toInt(exponent);
    if (times < 0 && context === undefined) throw javaException('ArithmeticException', 'Invalid operation');
    runtime.spend(Math.abs(times));
    for (let count = Math.abs(times); count > 0; count--) result = result.multiply(self);
    return times < 0 ? divide(new Decimal(1n, 0), [result, context ?? null]) : within(context, result);
  },
  negate: (self) => self.negate(),
  abs: (self) => (self.sign < 0 ? self.negate() : self),
  max: (self, [other]) => (self.compare(decimal(other)) >= 0 ? self : decimal(other)),
  min: (self, [other]) => (self.compare(decimal(other)) <= 0 ? self : decimal(other)),
  signum: (self) => self.sign,
  scale: (self) => self.scale,
  precision: (self) => self.precision,
  round: (self, [context]) => within(context, self),
  setScale: (self, [scale, mode = 'UNNECESSARY']) => self.withScale(toInt(scale), roundingMode(mode)),
  stripTrailingZeros: (self) => self.stripped(),
  movePointLeft: (self, [places]) => movePoint(self, -toInt(places)),
  movePointRight: (self, [places]) => movePoint(self, toInt(places)),
  toPlainString: (self) => self.toPlainString(),
  toBigInteger: (self) => new Decimal(self.toBigInt(), 0, true),
};

/** A scale or a precision asks for that many digits, however short the operands are. */
function digitsAsked(argument: Value): number {
  const asked = argument instanceof Bean ? argument.get('precision') : argument;
  return isInt(asked) ? Math.min(Math.abs(asked), MAX_DIGITS) : 0;
}

export const decimalMethods = mapValues(arithmetic, (method): Method<Decimal> => (self, args, runtime) => {
  runtime.spend(args.reduce<number>((sum, each) => sum + digitsAsked(each), 0) / DIGITS_PER_FUEL);
  return method(runtime.handle(self), args, runtime);
});

function movePoint(value: Decimal, places: number): Decimal {
  const moved = new Decimal(value.unscaled, value.scale - places);
  return moved.scale < 0 ? moved.withScale(0, 'UNNECESSARY') : moved;
}

function smallConstants(whole: boolean): Record<string, Decimal> {
  return { ZERO: new Decimal(0n, 0, whole), ONE: new Decimal(1n, 0, whole), TEN: new Decimal(10n, 0, whole) };
}

export const decimalClasses: LibraryClass[] = [
  {
    name: 'java.math.BigDecimal',
    constants: {
      ...smallConstants(false),
      ...Object.fromEntries(ROUNDING_MODES.map((mode, index) => [`ROUND_${mode}`, index])),
    },
    construct: ([value = null, context], runtime) => {
      const asText = typeof value === 'string' || typeof value === 'bigint' || value instanceof Decimal;
      return within(
        context,
        runtime.handle(asText ? parse(textOf(value, runtime)) : Decimal.exactly(toDouble(value))),
      );
    },
    methods: {
      valueOf: (_: unknown, [value = null, scale]: Value[], runtime: Runtime) =>
        isInt(scale) ? new Decimal(toLong(value), scale) : parse(textOf(value, runtime)),
    },
  },
  {
    name: 'java.math.BigInteger',
    constants: smallConstants(true),
    construct: ([value = null], runtime) =>
      new Decimal(parse(textOf(value, runtime)).withScale(0, 'UNNECESSARY').unscaled, 0, true),
    methods: { valueOf: (_: unknown, [value]: Value[]) => new Decimal(toLong(value), 0, true) },
  },
  {
    name: 'java.math.RoundingMode',
    constants: Object.fromEntries(ROUNDING_MODES.map((mode) => [mode, mode])),
  },
  {
    name: 'java.math.MathContext',
    construct: ([precision, mode = 'HALF_UP']) => mathContext(toInt(precision), roundingMode(mode)),
    constants: {
      // Getters, because a script could change a record that all runs share.
      get DECIMAL32(): Bean {
        return mathContext(7, 'HALF_EVEN');
      },
      get DECIMAL64(): Bean {
        return mathContext(16, 'HALF_EVEN');
      },
      get DECIMAL128(): Bean {
        return mathContext(34, 'HALF_EVEN');
      },
    },
  },
];
