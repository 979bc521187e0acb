/** Math, and the sources of chance: Random and UUID. */
import { double, type Value } from '../../model/values';
import { Rank, rankOf, toDouble, toInt, toLong, toPrimitive } from '../conversion';
import { compare } from '../equality';
import { javaException } from '../errors';
import { Handle, type HandleClass } from '../handle';
import { javaOperation, javaUnary } from '../java-operators';
import type { Method } from '../runtime';
import { text, type LibraryClass } from './arguments';

const [negate, add, remainder, divide, subtract] = [
  javaUnary('-'),
  javaOperation('+'),
  javaOperation('%'),
  javaOperation('/'),
  javaOperation('-'),
];

/** The larger (1) or smaller (-1) of two numbers, in the wider of their types. */
export function extreme([a = null, b = null]: Value[], direction: 1 | -1): Value {
  const widest = Math.max(rankOf(a) ?? Rank.double, rankOf(b) ?? Rank.double);
  return toPrimitive(compare(a, b) * direction >= 0 ? a : b, Object.keys(Rank)[widest] ?? 'double');
}

const floorMod: Method<unknown> = (_, [a = null, b = null], runtime) =>
  remainder(add(remainder(a, b, runtime), b, runtime), b, runtime);

const ON_DOUBLES = [
  'floor',
  'ceil',
  'sqrt',
  'cbrt',
  'pow',
  'exp',
  'log',
  'log10',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'atan2',
  'hypot',
] as const;

/** Without a seed it draws from the instance's own sequence. With one, it is Java's generator. */
interface Generator {
  seed?: bigint;
}

const MULTIPLIER = 0x5deece66dn;

function nextBits(generator: Generator, bits: number, random: () => number): number {
  if (generator.seed === undefined) return Math.floor(random() * 2 ** bits);
  generator.seed = BigInt.asUintN(48, generator.seed * MULTIPLIER + 11n);
  return Number(generator.seed >> BigInt(48 - bits));
}

function drawing(draw: (next: (bits: number) => number, args: Value[]) => Value): Method<Generator> {
  return (self, args, { host }) => draw((bits) => nextBits(self, bits, () => host.random()), args);
}

const RANDOM: HandleClass<Generator> = {
  type: 'java.util.Random',
  methods: {
    nextInt: drawing((next, [limit]) => {
      if (limit === undefined) return next(32) | 0;
      const bound = toInt(limit);
      if (bound <= 0) throw javaException('IllegalArgumentException', 'bound must be positive');
      return (bound & (bound - 1)) === 0 ? Math.floor((bound * next(31)) / 2 ** 31) : next(31) % bound;
    }),
    nextLong: drawing((next) => BigInt.asIntN(64, (BigInt(next(32) | 0) << 32n) + BigInt(next(32) | 0))),
    nextDouble: drawing((next) => double((next(26) * 2 ** 27 + next(27)) / 2 ** 53)),
    nextBoolean: drawing((next) => next(1) !== 0),
  },
};

export const mathClasses: LibraryClass[] = [
  {
    name: 'java.lang.Math',
    constants: { PI: Math.PI, E: Math.E },
    methods: {
      ...Object.fromEntries(
        ON_DOUBLES.map((name): [string, Method<unknown>] => [
          name,
          (_, [a, b = 0]) => double(Math[name](toDouble(a), toDouble(b))),
        ]),
      ),
      abs: (_, [value = null], runtime) => (toDouble(value) < 0 ? negate(value, runtime) : value),
      max: (_, args) => extreme(args, 1),
      min: (_, args) => extreme(args, -1),
      signum: (_, [value]) => double(Math.sign(toDouble(value))),
      round: (_, [value]) =>
        (rankOf(value) === Rank.double ? toLong : toInt)(double(Math.round(toDouble(value)))),
      rint: (_, [value]) => {
        const nearest = Math.round(toDouble(value));
        return double(nearest - toDouble(value) === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest);
      },
      floorMod,
      floorDiv: (self, [a = null, b = null], runtime) =>
        divide(subtract(a, floorMod(self, [a, b], runtime) ?? null, runtime), b, runtime),
      random: (_, __, { host }) => double(host.random()),
    },
  },
  {
    name: RANDOM.type,
    construct: ([seed]) => new Handle(RANDOM, seed === undefined ? {} : { seed: toLong(seed) ^ MULTIPLIER }),
  },
  {
    // A UUID is its text, which is what scripts go on to make of it.
    name: 'java.util.UUID',
    methods: {
      randomUUID: (_, __, { host }) =>
        'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (slot) =>
          Math.floor(slot === 'x' ? host.random() * 16 : 8 + host.random() * 4).toString(16),
        ),
      fromString: (_, [source]) => text(source),
    },
  },
];
