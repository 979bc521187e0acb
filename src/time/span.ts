import { TimeError } from './duration';

/** A length of time. Days are kept apart, since under office hours one is a day's work. */
export interface Span {
  months: number;
  days: number;
  milliseconds: number;
}

const ISO =
  /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:[.,]\d+)?)S)?)?$/i;
const SHORT = /^(?=.)(?:(\d+)d)?\s*(?:(\d+)h)?\s*(?:(\d+)m(?!s))?\s*(?:(\d+)s)?\s*(?:(\d+)(?:ms)?)?$/i;
const DAY = 86_400_000;

/** Reads `PT1H30M`, `1d 2h`, `500ms`, or bare milliseconds. */
export function parseSpan(written: string): Span {
  const text = written.trim();
  const numbers = (pattern: RegExp): number[] | undefined =>
    pattern
      .exec(text)
      ?.slice(1)
      .map((part: string | undefined) => Number(part?.replace(',', '.') ?? 0));
  const iso = numbers(ISO);
  const short = numbers(SHORT);
  if (!iso && !short) throw new TimeError(`"${text}" is not a duration such as PT1H30M or 1d 2h.`);
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0, rest = 0] = iso ?? [
    0,
    0,
    0,
    ...(short ?? []),
  ];
  const span = {
    months: years * 12 + months,
    days: weeks * 7 + days,
    milliseconds: Math.round(((hours * 60 + minutes) * 60 + seconds) * 1000) + rest,
  };
  if (span.months * 30 + span.days + span.milliseconds / DAY > 1_000 * 366)
    throw new TimeError(`"${text}" is longer than a thousand years.`);
  return span;
}
