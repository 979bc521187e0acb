/** Integer, Long, Double, Float, Boolean and Character. */
import { Char, double, float, type Numeric, type Value } from '../../model/values';
import { toDouble, toInt, toLong, toPrimitive, truth } from '../conversion';
import { compare } from '../equality';
import { javaException } from '../errors';
import { javaOperation } from '../java-operators';
import type { Method, Methods, Runtime } from '../runtime';
import { textOf } from '../text';
import { text, type LibraryClass } from './arguments';
import { extreme } from './math';

export const numberMethods: Methods<Numeric> = {
  ...Object.fromEntries(
    ['byte', 'short', 'int', 'long', 'float', 'double'].map((type): [string, Method<Numeric>] => [
      `${type}Value`,
      (self) => toPrimitive(self, type),
    ]),
  ),
  isNaN: (self) => Number.isNaN(toDouble(self)),
  isInfinite: (self) => Math.abs(toDouble(self)) === Infinity,
};

export const booleanMethods: Methods<boolean> = { booleanValue: (self) => self };
export const charMethods: Methods<Char> = { charValue: (self) => self };

function notANumber(source: Value | undefined): Error {
  return javaException(
    'NumberFormatException',
    source === null ? 'Cannot parse null string' : `For input string: "${text(source)}"`,
  );
}

function parseWhole(source: Value | undefined, radix: number, bits: number): bigint {
  const [, sign, digits] = /^([+-]?)0*([\da-z]{1,64})$/i.exec(source === null ? '' : text(source)) ?? [];
  const values = Array.from(digits ?? '?', (digit) => Number.parseInt(digit, radix));
  if (values.some(Number.isNaN)) throw notANumber(source);
  const value =
    values.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n) * (sign === '-' ? -1n : 1n);
  if (BigInt.asIntN(bits, value) !== value) throw notANumber(source);
  return value;
}

function parseFloating(source: Value | undefined): number {
  const numeral = text(source).trim();
  if (!/^[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[fFdD]?)$/.test(numeral))
    throw notANumber(source);
  return Number.parseFloat(numeral);
}

const sum = javaOperation('+');

function wrapper(
  name: string,
  primitive: string,
  parse: (args: Value[]) => Value,
  constants: Record<string, Value>,
  more: Methods<unknown>,
): LibraryClass {
  const valueOf = (args: Value[]): Value =>
    toPrimitive(typeof args[0] === 'string' || args[0] === null ? parse(args) : (args[0] ?? null), primitive);
  return {
    name: `java.lang.${name}`,
    construct: valueOf,
    constants,
    methods: {
      valueOf: (_: unknown, args: Value[]) => valueOf(args),
      [`parse${name === 'Integer' ? 'Int' : name}`]: (_: unknown, args: Value[]) =>
        toPrimitive(parse(args), primitive),
      toString: (_: unknown, [value = null, radix]: Value[], runtime: Runtime) =>
        radix === undefined
          ? textOf(toPrimitive(value, primitive), runtime)
          : toLong(value).toString(toInt(radix)),
      compare: (_, [a = null, b]) => compare(a, b),
      max: (_, args) => toPrimitive(extreme(args, 1), primitive),
      min: (_, args) => toPrimitive(extreme(args, -1), primitive),
      sum: (_, [a = null, b = null], runtime) => sum(toPrimitive(a, primitive), b, runtime),
      ...more,
    },
  };
}

function wholeWrapper(name: string, primitive: string, bits: number): LibraryClass {
  const limit = 1n << BigInt(bits - 1);
  const unsigned =
    (radix: number): Method<unknown> =>
    (_, [value]) =>
      BigInt.asUintN(bits, toLong(value)).toString(radix);
  return wrapper(
    name,
    primitive,
    ([source, radix = 10]) => parseWhole(source, toInt(radix), bits),
    { MAX_VALUE: toPrimitive(limit - 1n, primitive), MIN_VALUE: toPrimitive(-limit, primitive) },
    {
      toHexString: unsigned(16),
      toOctalString: unsigned(8),
      toBinaryString: unsigned(2),
      signum: (_, [value]) => Math.sign(toDouble(value)) | 0,
    },
  );
}

function floatingWrapper(
  name: string,
  box: (value: number) => Value,
  smallest: number,
  largest: number,
): LibraryClass {
  return wrapper(
    name,
    name.toLowerCase(),
    ([source]) => double(parseFloating(source)),
    {
      MIN_VALUE: box(smallest),
      MAX_VALUE: box(largest),
      NaN: box(NaN),
      POSITIVE_INFINITY: box(Infinity),
      NEGATIVE_INFINITY: box(-Infinity),
    },
    {
      isNaN: (_, [value]) => Number.isNaN(toDouble(value)),
      isInfinite: (_, [value]) => Math.abs(toDouble(value)) === Infinity,
    },
  );
}

function isOfKind(kind: RegExp): Method<unknown> {
  return (_, [character]) => kind.test(String.fromCharCode(toInt(character)));
}

export const wrapperClasses: LibraryClass[] = [
  wholeWrapper('Byte', 'byte', 8),
  wholeWrapper('Short', 'short', 16),
  wholeWrapper('Integer', 'int', 32),
  wholeWrapper('Long', 'long', 64),
  floatingWrapper('Float', float, 1.4e-45, 3.4028235e38),
  floatingWrapper('Double', double, Number.MIN_VALUE, Number.MAX_VALUE),
  wrapper(
    'Boolean',
    'boolean',
    ([source]) => source !== null && text(source).toLowerCase() === 'true',
    { TRUE: true, FALSE: false },
    {
      logicalXor: (_, [a, b]) => truth(a) !== truth(b),
    },
  ),
  wrapper(
    'Character',
    'char',
    ([source = null]) => source,
    {},
    {
      isDigit: isOfKind(/\p{Nd}/u),
      isLetter: isOfKind(/\p{L}/u),
      isLetterOrDigit: isOfKind(/[\p{L}\p{Nd}]/u),
      isWhitespace: isOfKind(/\s/),
      isUpperCase: isOfKind(/\p{Lu}/u),
      isLowerCase: isOfKind(/\p{Ll}/u),
      toUpperCase: (_, [character]) => new Char(text(character).toUpperCase().charCodeAt(0)),
      toLowerCase: (_, [character]) => new Char(text(character).toLowerCase().charCodeAt(0)),
      getNumericValue: (_, [character]) =>
        /[\da-z]/i.test(text(character)) ? Number.parseInt(text(character), 36) : -1,
    },
  ),
];
