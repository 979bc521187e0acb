/** What one field of a Quartz cron expression can say. */
export interface Field {
  name: string;
  least: number;
  most: number;
  words?: string[];
}

export const SECOND: Field = { name: 'second', least: 0, most: 59 };
export const MINUTE: Field = { ...SECOND, name: 'minute' };
export const HOUR: Field = { name: 'hour', least: 0, most: 23 };
export const DAY: Field = { name: 'day of the month', least: 1, most: 31 };
export const MONTH: Field = {
  name: 'month',
  least: 1,
  most: 12,
  words: 'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER'.split(' '),
};
export const WEEKDAY: Field = {
  name: 'day of the week',
  least: 1,
  most: 7,
  words: 'SUNDAY MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY'.split(' '),
};
export const YEAR: Field = { name: 'year', least: 1970, most: 2199 };

/** Weekdays count from Sunday, which is 1. */
export type Days =
  | { kind: 'of-month' | 'of-week'; values: number[] }
  /** A day of the month or, from 0 down, before its last one. `onWorkday` takes the nearest from Monday to Friday. */
  | { kind: 'one'; day: number; onWorkday: boolean }
  | { kind: 'nth-weekday'; weekday: number; nth: number | 'last' };

/** A part of an expression, in upper case, and where it begins. */
export interface Piece {
  text: string;
  at: number;
}

/** What is wrong with a piece, and what to write in its place. */
export class Flaw extends Error {
  constructor(
    readonly piece: Piece,
    cause: string,
    readonly mended: string,
  ) {
    super(cause);
  }
}

/** The pieces that a pattern's groups take. Empty if it does not match. */
function groupsOf({ text, at }: Piece, pattern: RegExp): (Piece | undefined)[] {
  const spans: ([number, number] | undefined)[] = pattern.exec(text)?.indices?.slice(1) ?? [];
  return spans.map((span) => span && { text: text.slice(...span), at: at + span[0] });
}

function nearestValue(text: string, { least, most, words = [] }: Field): string {
  const digits = /\d+/.exec(text)?.[0];
  if (digits !== undefined) {
    const value = least === YEAR.least && digits.length === 2 ? 2000 + Number(digits) : Number(digits);
    // The hour 24 is midnight.
    return String(most === HOUR.most && value === 24 ? 0 : Math.min(Math.max(value, least), most));
  }
  const likeness = (word: string): number => [0, 1, 2].filter((index) => word[index] === text[index]).length;
  return words.toSorted((a, b) => likeness(b) - likeness(a))[0]?.slice(0, 3) ?? String(least);
}

function valueOf(piece: Piece, field: Field): number {
  const { text } = piece;
  const { name, least, most, words = [] } = field;
  const value = /^\d+$/.test(text)
    ? Number(text)
    : words.findIndex((word) => text.length >= 3 && word.startsWith(text)) + 1 || NaN;
  if (value >= least && value <= most) return value;
  const [first, last] = [words[0]?.slice(0, 3), words.at(-1)?.slice(0, 3)];
  const range = first && last ? `${least} (${first}) to ${most} (${last})` : `${least} to ${most}`;
  const cause =
    text === '' ? `the ${name} is missing` : `the ${name} runs from ${range}, and is not "${text}"`;
  throw new Flaw(piece, cause, nearestValue(text, field));
}

function itemOf(item: Piece, field: Field): number[] {
  const { name, least, most } = field;
  const [first = item, last, step] = groupsOf(item, /^([^-/]*)(?:-([^/]*))?(?:\/(.*))?$/d);
  if (first.text === '?') {
    const isDay = field === DAY || field === WEEKDAY;
    throw new Flaw(first, isDay ? '"?" stands alone' : `"?" is for the two day fields, not the ${name}`, '*');
  }
  const isOpen = last === undefined && (first.text === '*' || (first.text === '' && step !== undefined));
  const from = isOpen ? least : valueOf(first, field);
  const to = last ? valueOf(last, field) : isOpen || step ? most : from;
  if (step && !last && Number(step.text) > most)
    throw new Flaw(
      item,
      `a step counts within its field, so that of the ${name} is at most ${most}`,
      String(from),
    );
  if (field === YEAR && to < from) throw new Flaw(item, 'a range of years cannot wrap', `${to}-${from}`);
  const every = step ? valueOf(step, { name: 'step', least: 0, most: Infinity }) : 1;
  // Quartz takes a step of 0 for none, and generators write it so.
  if (every === 0 && !isOpen) return [from];
  // A range whose end comes first wraps around.
  const size = most - least + 1;
  const span = Array.from({ length: ((to - from + size) % size) + 1 }, (_, index) => index);
  return span
    .filter((index) => index % (every || 1) === 0)
    .map((index) => least + ((from - least + index) % size));
}

function itemsOf({ text, at }: Piece): Piece[] {
  return [...text.matchAll(/[^,]+/g)].map((match) => ({ text: match[0], at: at + match.index }));
}

export function valuesOf(piece: Piece, field: Field): number[] {
  const items = itemsOf(piece);
  if (items.length === 0) throw new Flaw(piece, `the ${field.name} is missing`, '*');
  return [...new Set(items.flatMap((item) => itemOf(item, field)))].sort((a, b) => a - b);
}

/** The groups of a form that takes a whole field. */
function specialOf(piece: Piece, form: RegExp): (Piece | undefined)[] {
  const items = itemsOf(piece);
  const special = items.find(({ text }) => form.test(text));
  if (special && items.length > 1)
    throw new Flaw(piece, `"${special.text}" cannot be part of a list`, special.text);
  return special ? groupsOf(special, form) : [];
}

export function monthDaysOf(piece: Piece): Days {
  const [day, before, workday] = specialOf(piece, /^(?:(\d+)(?=W)|L(?:-(\d+))?)(W?)$/d);
  if (!workday) return { kind: 'of-month', values: valuesOf(piece, DAY) };
  const distance = before ? valueOf(before, { name: 'distance from the last day', least: 0, most: 30 }) : 0;
  return { kind: 'one', day: day ? valueOf(day, DAY) : -distance, onWorkday: workday.text === 'W' };
}

export function weekdaysOf(piece: Piece): Days {
  if (piece.text === 'L') return { kind: 'of-week', values: [WEEKDAY.most] };
  const [weekday, nth] = specialOf(piece, /^(\w+?)(?:L|#(.*))$/d);
  if (!weekday) return { kind: 'of-week', values: valuesOf(piece, WEEKDAY) };
  return {
    kind: 'nth-weekday',
    weekday: valueOf(weekday, WEEKDAY),
    nth: nth ? valueOf(nth, { name: 'week of the month', least: 1, most: 5 }) : 'last',
  };
}
