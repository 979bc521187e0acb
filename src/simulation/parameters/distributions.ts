/** Lengths of time that vary, written as `10m`, `uniform 5m 15m` or `6 per hour`. */
import { hintFor } from '../../model/spelling';
import { nearestLength, readLength } from '../../windows/policy/lengths';
import { Mistake } from '../../windows/policy/policy';
import type { Random } from './random';

/** Draws a length, in milliseconds. */
export type Distribution = (random: Random) => number;

interface Family {
  /** `shape` is a plain number, and the others are lengths. */
  takes: string[];
  /** It may have these too, all or none. */
  more?: string[];
  objection?(values: number[]): string | false;
  make(values: number[]): Distribution;
}

const inOrder = (...values: (number | undefined)[]): boolean =>
  values.every((value = 0, index) => index === 0 || value >= (values[index - 1] ?? 0));

const FAMILIES = new Map<string, Family>(
  Object.entries<Family>({
    exponential: {
      takes: ['mean'],
      make:
        ([mean = 0]) =>
        (random) =>
          mean * random.exponential(),
    },
    uniform: {
      takes: ['min', 'max'],
      objection: (values) => !inOrder(...values) && 'its min is above its max',
      make:
        ([min = 0, max = 0]) =>
        (random) =>
          min + (max - min) * random.next(),
    },
    triangular: {
      takes: ['min', 'mode', 'max'],
      objection: (values) => !inOrder(...values) && 'its min, mode and max are not in order',
      make:
        ([min = 0, mode = 0, max = 0]) =>
        (random) => {
          const below = random.next() * (max - min);
          return below < mode - min
            ? min + Math.sqrt(below * (mode - min))
            : max - Math.sqrt((max - min - below) * (max - mode));
        },
    },
    normal: {
      takes: ['mean', 'deviation'],
      more: ['min', 'max'],
      objection: ([, , min, max]) => !inOrder(min, max) && 'its min is above its max',
      make:
        ([mean = 0, deviation = 0, min = 0, max = Infinity]) =>
        (random) => {
          for (let tries = 0; tries < 100; tries++) {
            const value = mean + deviation * random.normal();
            if (value >= min && value <= max) return value;
          }
          return Math.min(Math.max(mean, min), max);
        },
    },
    lognormal: {
      takes: ['mean', 'deviation'],
      objection: ([mean]) => mean === 0 && 'its mean is 0',
      make([mean = 1, deviation = 0]) {
        const variance = Math.log(1 + (deviation / mean) ** 2);
        return (random) => mean * Math.exp(Math.sqrt(variance) * random.normal() - variance / 2);
      },
    },
    gamma: {
      takes: ['shape', 'scale'],
      make:
        ([shape = 1, scale = 0]) =>
        (random) =>
          scale * random.gamma(shape),
    },
    weibull: {
      takes: ['shape', 'scale'],
      make:
        ([shape = 1, scale = 0]) =>
        (random) =>
          scale * random.exponential() ** (1 / shape),
    },
    poisson: {
      takes: ['mean', 'step'],
      objection: ([, step]) => step === 0 && 'its step is 0',
      make:
        ([mean = 0, step = 1]) =>
        (random) =>
          step * random.poisson(mean / step),
    },
  }),
);

const RATE = /^(\d*\.?\d+)\s*(?:\/|per\s)\s*([a-z]+)$/i;
const UNIT = /^(ms|milli\w*|s|secs?|seconds?|m|mins?|minutes?|h|hours?|d|days?|w|weeks?)$/i;

/** Also in the spellings `1.5h` and `10 minutes`. Throws a {@link Mistake}. */
export function lengthOf(text: string): number {
  const [, unit = ''] = /^\d*\.?\d+\s*([a-z]+)$/i.exec(text.trim()) ?? [];
  return readLength((UNIT.test(unit) ? nearestLength(text.trim().replace(/^\./, '0.')) : undefined) ?? text);
}

function shapeOf(text: string): number {
  if (Number(text) >= 0.1 && Number(text) <= 1e6) return Number(text);
  throw new Mistake(`"${text}" is not a shape.`, 'Write a number from 0.1 up, with no unit.');
}

/** So many in a unit of time, each at a random moment. */
function atRate(count: number, unit: string, text: string): Distribution {
  if (count === 0 || !UNIT.test(unit))
    throw new Mistake(`"${text}" is not a rate.`, 'Write one such as "6 per hour" or "40 per day".');
  const mean = lengthOf(`1${unit}`) / count;
  return (random) => mean * random.exponential();
}

/** Throws a {@link Mistake}. */
export function readDistribution(written: string): Distribution {
  const text = written.trim();
  const [, count, unit = ''] = RATE.exec(text) ?? [];
  if (count !== undefined) return atRate(Number(count), unit, text);
  if (!/^[a-z]/i.test(text) || /^P[\dT]/.test(text)) {
    const length = lengthOf(text);
    return () => length;
  }
  const [name = '', ...words] = text
    .replace(/(?<=\d)\s+(?=[a-z])/g, '')
    .split(/[\s(),]+/)
    .filter(Boolean);
  const family = FAMILIES.get(name.toLowerCase());
  if (!family) throw new Mistake(`"${name}" is not a distribution.`, hintFor(name, FAMILIES.keys()));
  const { takes, more = [] } = family;
  const usage = `Write "${[name, ...takes.map((each) => each.toUpperCase())].join(' ')}".`;
  if (words.length !== takes.length && words.length !== takes.length + more.length)
    throw new Mistake(`"${text}" has too ${words.length < takes.length ? 'few' : 'many'} values.`, usage);
  const values = words.map((word, index) => (takes[index] === 'shape' ? shapeOf(word) : lengthOf(word)));
  const objection = family.objection?.(values);
  if (objection) throw new Mistake(`"${text}" cannot be drawn from: ${objection}.`, usage);
  return family.make(values);
}
