/** Lengths of time, as policies and sentences write them: `30s`, `2h10m30s`, `1d`, or `PT10M`. */
import { TimeError } from '../../time/duration';
import { parseSpan } from '../../time/span';
import { Mistake } from './policy';

const DAY = 86_400_000;
const UNITS = { d: DAY, h: 3_600_000, m: 60_000, s: 1_000, ms: 1 };
const LONGEST = 3_660 * DAY;

const WORDS: [RegExp, number][] = [
  [/^(ms|milli)/, 1],
  [/^s/, UNITS.s],
  [/^mo/, 30 * DAY],
  [/^m/, UNITS.m],
  [/^h/, UNITS.h],
  [/^d/, DAY],
  [/^w/, 7 * DAY],
];

export function lengthText(milliseconds: number): string {
  let rest = Math.round(milliseconds);
  const parts = Object.entries(UNITS).map(([unit, size]) => {
    const count = Math.floor(rest / size);
    rest -= count * size;
    return count > 0 ? `${count}${unit}` : '';
  });
  return parts.join('') || '0s';
}

/** What `10 minutes`, `1.5h` or `01:30:00` is as a length. */
export function nearestLength(text: string): string | undefined {
  const clock = /^(\d+):(\d\d)(?::(\d\d))?$/.exec(text.trim());
  const written = clock ? `${clock[1] ?? ''}h${clock[2] ?? ''}m${clock[3] ?? 0}s` : text.toLowerCase();
  const parts = [...written.slice(0, 100).matchAll(/(\d+(?:\.\d+)?)\s*([a-z]*)/g)].map(
    ([, amount, unit = '']) => Number(amount) * (WORDS.find(([word]) => word.test(unit || 's'))?.[1] ?? NaN),
  );
  const total = parts.reduce((sum, part) => sum + part, 0);
  return parts.length > 0 && total <= LONGEST ? lengthText(total) : undefined;
}

/** A bare number is refused: Drools takes it for milliseconds, and people mean seconds or minutes. */
export function readLength(text: string): number {
  try {
    const { months, days, milliseconds } = parseSpan(text);
    const length = days * DAY + milliseconds;
    if (length > LONGEST) throw new Mistake(`"${text}" is longer than ten years.`, 'Shorten it.');
    if (months === 0 && (length === 0 || !/\d$/.test(text.trim()))) return length;
  } catch (error) {
    if (!(error instanceof TimeError)) throw error;
  }
  const meant = /^\s*P/i.test(text) ? undefined : nearestLength(text);
  throw new Mistake(
    `"${text.slice(0, 100)}" is not a duration.`,
    `${meant === undefined ? '' : `The nearest is "${meant}". `}Write days, hours, minutes and seconds, as in 30s or 2h10m.`,
  );
}
