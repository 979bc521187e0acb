/** Java's SimpleDateFormat patterns, in English. Luxon's own tokens look alike but mean other things. */
import { DateTime, FixedOffsetZone, type DateObjectUnits, type Zone } from 'luxon';
import { TimeError } from './duration';

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** A run of one letter, or literal text. */
type Piece = { letter: string; count: number } | string;

function piecesOf(pattern: string): Piece[] {
  return [...pattern.matchAll(/''|'((?:[^']|'')*)'|([a-zA-Z])\2*|[^a-zA-Z']+/g)].map(
    ([text, quoted, letter]) => {
      if (letter) return { letter, count: text.length };
      return (quoted ?? text).replaceAll("''", "'");
    },
  );
}

export function formatDate(time: number, pattern: string, zone: string): string {
  const date = DateTime.fromMillis(time, { zone, locale: 'en-US' });
  return piecesOf(pattern)
    .map((piece) => (typeof piece === 'string' ? piece : formatField(date, piece.letter, piece.count)))
    .join('');
}

function formatField(date: DateTime, letter: string, count: number): string {
  const padded = (value: number): string => String(value).padStart(count, '0');
  const named = (name = ''): string => (count > 3 ? name : name.slice(0, 3));
  switch (letter) {
    case 'y':
    case 'Y':
      return padded((letter === 'y' ? date.year : date.localWeekYear) % (count === 2 ? 100 : Infinity));
    case 'M':
    case 'L':
      return count > 2 ? named(MONTHS[date.month - 1]) : padded(date.month);
    case 'E':
      return named(WEEKDAYS[date.weekday - 1]);
    case 'a':
      return date.hour < 12 ? 'AM' : 'PM';
    case 'G':
      return date.year > 0 ? 'AD' : 'BC';
    case 'z':
      return (count > 3 ? date.offsetNameLong : date.offsetNameShort) ?? '';
    case 'Z':
      return date.toFormat('ZZZ');
    case 'X':
      return date.offset === 0
        ? 'Z'
        : date.toFormat(count > 2 ? 'ZZ' : 'ZZZ').slice(0, count === 1 ? 3 : undefined);
    default:
      return padded(numericField(date, letter));
  }
}

function numericField(date: DateTime, letter: string): number {
  if (letter === 'w') return date.localWeekNumber;
  const value = {
    d: date.day,
    D: date.ordinal,
    F: Math.ceil(date.day / 7),
    u: date.weekday,
    H: date.hour,
    k: date.hour || 24,
    K: date.hour % 12,
    h: date.hour % 12 || 12,
    m: date.minute,
    s: date.second,
    S: date.millisecond,
  }[letter];
  if (value === undefined) throw new TimeError(`Illegal pattern character '${letter}'`);
  return value;
}

/** Sets fields as a lenient Calendar does: 32 January is 1 February. */
export function lenientTime(fields: DateObjectUnits, zone: string | Zone): number {
  const { year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0, millisecond = 0 } = fields;
  const wallClock = new Date(0);
  wallClock.setUTCFullYear(year, month - 1, day);
  wallClock.setUTCHours(hour, minute, second, millisecond);
  return DateTime.fromMillis(wallClock.getTime(), { zone: 'utc' })
    .setZone(zone, { keepLocalTime: true })
    .toMillis();
}

type DateField = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond';

const FIELD_OF_LETTER: Record<string, DateField | undefined> = {
  y: 'year',
  Y: 'year',
  M: 'month',
  L: 'month',
  d: 'day',
  D: 'day',
  H: 'hour',
  k: 'hour',
  K: 'hour',
  h: 'hour',
  m: 'minute',
  s: 'second',
  S: 'millisecond',
};

export interface ParsedDate {
  fields: DateObjectUnits;
  /** The zone that the text names, if it does. */
  zone?: Zone;
  /** The text after the date, which Java ignores. */
  rest: string;
}

export function parseDateFields(text: string, pattern: string): ParsedDate | undefined {
  const pieces = piecesOf(pattern);
  const parsed: ParsedDate = { fields: {}, rest: text };
  let afternoon = false;
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === 'string') {
      if (!parsed.rest.startsWith(piece)) return undefined;
      parsed.rest = parsed.rest.slice(piece.length);
      continue;
    }
    const { letter, count } = piece;
    const field = FIELD_OF_LETTER[letter];
    const numeric = field !== undefined && !(field === 'month' && count > 2);
    // Only the pattern tells where one of two adjacent numbers ends.
    const digits = typeof pieces[index + 1] === 'object' ? count : 9;
    const spelling = 'zZX'.includes(letter) ? /^ *(?:[a-z]*[+-]\d\d:?(?:\d\d)?|[a-z]+)/i : /^ *[a-z]+/i;
    const found = (numeric ? new RegExp(`^ *\\d{1,${digits}}`) : spelling).exec(parsed.rest)?.[0];
    if (found === undefined) return undefined;
    parsed.rest = parsed.rest.slice(found.length);
    const word = found.trim().toLowerCase();
    if (numeric) {
      const century =
        field === 'year' && count <= 2 && word.length === 2 ? (Number(word) < 50 ? 2000 : 1900) : 0;
      parsed.fields[field] =
        (Number(word) + century) % (letter === 'h' ? 12 : letter === 'k' ? 24 : Infinity);
    } else if (field === 'month') {
      parsed.fields.month =
        MONTHS.findIndex((name) => [name, name.slice(0, 3)].some((form) => form.toLowerCase() === word)) + 1;
      if (parsed.fields.month === 0) return undefined;
    } else if (letter === 'a') {
      afternoon = word === 'pm';
    } else if ('zZX'.includes(letter)) {
      const offset = /^(?:z|utc|gmt)?(?:([+-]\d\d):?(\d\d)?)?$/.exec(word);
      if (!offset) return undefined;
      parsed.zone = FixedOffsetZone.parseSpecifier(`UTC${offset[1] ?? '+0'}:${offset[2] ?? '00'}`);
    }
  }
  if (afternoon && (parsed.fields.hour ?? 0) < 12) parsed.fields.hour = (parsed.fields.hour ?? 0) + 12;
  return parsed;
}
