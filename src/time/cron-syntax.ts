/** Reads a Quartz cron expression, or says where it is wrong and what is nearest to it. */
import {
  Flaw,
  HOUR,
  MINUTE,
  MONTH,
  monthDaysOf,
  SECOND,
  valuesOf,
  WEEKDAY,
  weekdaysOf,
  YEAR,
  type Days,
  type Piece,
} from './cron-fields';
import { TimeError } from './duration';

export interface Cron {
  seconds: number[];
  minutes: number[];
  hours: number[];
  months: number[];
  /** Without them, every year. */
  years?: number[];
  days: Days;
}

export class CronError extends TimeError {
  constructor(
    text: string,
    cause: string,
    /** In the expression, from 1. */
    readonly column: number,
    /** A valid expression, unless the text is nothing like one. */
    readonly nearest?: string,
  ) {
    const shown = text.length > 100 ? `${text.slice(0, 100)}...` : text;
    const remedy =
      nearest === undefined ? `An example is "${EXAMPLE}"` : `The nearest valid form is "${nearest}"`;
    super(`"${shown}" is not a Quartz cron expression: at column ${column}, ${cause}. ${remedy}.`);
  }
}

const EXAMPLE = '0 30 9 ? * MON-FRI';
const ORDER = 'second, minute, hour, day of the month, month, day of the week and perhaps year';
/** Every value of every field, written out, is shorter. */
const MAX_LENGTH = 2_000;
const MAX_MENDS = 20;

const UNIX_WORDS = new Map([
  ['@YEARLY', '0 0 0 1 1 ?'],
  ['@ANNUALLY', '0 0 0 1 1 ?'],
  ['@MONTHLY', '0 0 0 1 * ?'],
  ['@WEEKLY', '0 0 0 ? * SUN'],
  ['@DAILY', '0 0 0 * * ?'],
  ['@MIDNIGHT', '0 0 0 * * ?'],
  ['@HOURLY', '0 0 * * * ?'],
]);

export function parseCron(text: string): Cron {
  if (text.length > MAX_LENGTH) throw new CronError(text, 'it has become too long', MAX_LENGTH + 1);
  const result = attempt(text);
  if (!(result instanceof Flaw)) return result;
  throw new CronError(text, result.message, result.piece.at + 1, nearestTo(text));
}

function attempt(text: string): Cron | Flaw {
  try {
    // Other letters can grow in upper case, which would move the columns.
    return read(text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()));
  } catch (error) {
    if (error instanceof Flaw) return error;
    throw error;
  }
}

function nearestTo(written: string): string | undefined {
  let text = written;
  for (let mends = 0; mends < MAX_MENDS && /[\d*@]/.test(text); mends++) {
    const flaw = attempt(text);
    if (!(flaw instanceof Flaw)) return text.trim().replace(/\s+/g, ' ');
    text = text.slice(0, flaw.piece.at) + flaw.mended + text.slice(flaw.piece.at + flaw.piece.text.length);
  }
  return undefined;
}

function read(text: string): Cron {
  const fields = [...text.matchAll(/\S+/g)].map((match): Piece => ({ text: match[0], at: match.index }));
  const [second, minute, hour, day, month, weekday, year, surplus] = fields;
  if (!second || !minute || !hour || !day || !month || !weekday) throw tooFew(text, fields);
  if (surplus)
    throw new Flaw({ text: text.slice(surplus.at), at: surplus.at }, 'nothing can follow the year', '');
  const times = {
    seconds: valuesOf(second, SECOND),
    minutes: valuesOf(minute, MINUTE),
    hours: valuesOf(hour, HOUR),
  };
  if (day.text === '?' && weekday.text === '?')
    throw new Flaw(day, 'only one of the two day fields can be "?"', '*');
  if (day.text !== '?' && weekday.text !== '?') {
    const cause = 'either the day of the month or the day of the week must be "?"';
    throw new Flaw(weekday.text !== '*' && ['*', '1/1'].includes(day.text) ? day : weekday, cause, '?');
  }
  return {
    ...times,
    days: day.text === '?' ? weekdaysOf(weekday) : monthDaysOf(day),
    months: valuesOf(month, MONTH),
    years: year === undefined || year.text === '*' ? undefined : valuesOf(year, YEAR),
  };
}

function tooFew(text: string, fields: Piece[]): Flaw {
  const whole = { text, at: 0 };
  const written = fields.map((field) => field.text);
  const word = UNIX_WORDS.get(text.trim());
  if (word) return new Flaw(whole, 'it is a word of Unix cron, which Quartz does not have', word);
  const weekday = written[4];
  if (weekday === undefined) {
    const cause = `it ends before it has all the fields: ${ORDER}`;
    return new Flaw({ text: '', at: text.length }, cause, ' *'.repeat(6 - fields.length));
  }
  // Unix counts from Sunday as 0, so its numbers would mean other days.
  const named = weekday.replace(
    /(?<![\d/#])[0-7](?!\d)/g,
    (digit) => WEEKDAY.words?.[Number(digit) % 7]?.slice(0, 3) ?? digit,
  );
  return new Flaw(
    whole,
    'the second is missing: it has five fields, as Unix cron does, and Quartz has six or seven',
    ['0', ...written.slice(0, 4), /^0-7$/.test(weekday) ? '*' : named].join(' '),
  );
}
