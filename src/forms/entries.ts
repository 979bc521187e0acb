/** Between a value and what a person types for it. */
import { isJsonObject, parseValues, type Json } from '../model/json';
import { RegexLimitError } from '../model/regex/machine';
import { matchOf } from '../model/regex/search';
import { optionsOf, type FormField } from './form';
import { patternOf } from './properties';

export type Outcome = { value: Json } | { error: string };

const BITS: Record<string, number> = { byte: 8, short: 16, int: 32, integer: 32, long: 64 };
const FRACTION_TAGS: Record<string, string> = { double: '$double', float: '$float' };

function classOf(field: FormField): string {
  return (field.class ?? '').replace(/.*\./, '').toLowerCase();
}

/** What is inside `{ "$long": … }` and its kin. */
function untagged(value: Json): Json {
  const [only, ...others] = isJsonObject(value) ? Object.entries(value) : [];
  return only && others.length === 0 && /^\$(long|integer|decimal|double|float|date|char|set)$/.test(only[0])
    ? only[1]
    : value;
}

/** `datetime-local` has no zone, and is read in the browser's. */
function localTime(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** The text that a field begins with. That of a choice is the number of its option. */
export function entryOf(field: FormField, value: Json): string {
  const { type } = field;
  if (value === null) return '';
  if (type === 'json') return JSON.stringify(value, null, 2);
  if (type === 'file') return JSON.stringify(value);
  const plain = untagged(value);
  if (type === 'choice') {
    const index = optionsOf(field).findIndex(
      (option) => typeof plain !== 'object' && String(option.value) === String(plain),
    );
    return index < 0 ? '' : String(index);
  }
  if (type === 'list' && Array.isArray(plain))
    return plain.map((each) => entryOf({ name: '' }, each)).join('\n');
  if (typeof plain !== 'string') return JSON.stringify(plain);
  if (type === 'date') return plain.slice(0, 10);
  return type === 'datetime' && !Number.isNaN(Date.parse(plain)) ? localTime(new Date(plain)) : plain;
}

function outOfBounds(
  { min = -Infinity, max = Infinity }: FormField,
  size: number,
  unit?: string,
): Outcome | undefined {
  const counted = (count: number): string =>
    unit ? `${count} ${unit}${count === 1 ? '' : 's'}` : String(count);
  if (size < min) return { error: `Enter at least ${counted(min)}.` };
  return size > max ? { error: `Enter at most ${counted(max)}.` } : undefined;
}

function readInteger(field: FormField, text: string): Outcome {
  if (!/^[+-]?\d{1,1000}$/.test(text)) return { error: 'Enter a whole number, in digits only.' };
  const [number, name] = [BigInt(text), classOf(field)];
  const bits = Object.hasOwn(BITS, name) ? BITS[name] : undefined;
  if (bits !== undefined && BigInt.asIntN(bits, number) !== number) {
    const limit = 2n ** BigInt(bits - 1);
    return { error: `Enter a number from ${String(-limit)} to ${String(limit - 1n)}.` };
  }
  const digits = String(number);
  const value =
    name === 'long' ? { $long: digits } : name === 'biginteger' ? { $integer: digits } : parseValues(digits);
  return outOfBounds(field, Number(number)) ?? { value };
}

function readNumber(field: FormField, text: string): Outcome {
  const name = classOf(field);
  if (Object.hasOwn(BITS, name) || name === 'biginteger') return readInteger(field, text);
  // A comma is refused, since 1,250 is a thousand to some and one and a quarter to others.
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?$/i.test(text) || !Number.isFinite(Number(text)))
    return { error: 'Enter a number such as 1250.75, with a point and no commas.' };
  const refusal = outOfBounds(field, Number(text));
  if (refusal) return refusal;
  if (name === 'bigdecimal' || name === 'decimal') return { value: { $decimal: text } };
  const tag = Object.hasOwn(FRACTION_TAGS, name)
    ? FRACTION_TAGS[name]
    : /[.e]/i.test(text)
      ? '$double'
      : undefined;
  return tag === undefined ? readInteger(field, text) : { value: { [tag]: Number(text) } };
}

/** The gateway checks every field in one go, so each has steps in proportion to its text. */
function offPattern(source: string | undefined, text: string): Outcome | undefined {
  const pattern = source === undefined ? undefined : patternOf(source);
  try {
    if (!pattern || matchOf(pattern, text, { steps: 100_000 + 20 * text.length })) return undefined;
    return { error: 'This is not in the expected form.' };
  } catch (error) {
    if (!(error instanceof RegexLimitError)) throw error;
    return { error: "This cannot be checked: the field's pattern takes too many steps on it." };
  }
}

function readText(field: FormField, text: string): Outcome {
  return (
    offPattern(field.pattern, text) ??
    outOfBounds(field, Array.from(text).length, 'character') ?? { value: text }
  );
}

function readTime(text: string, isDay: boolean): Outcome {
  const time = new Date(/^\d{4}-\d\d-\d\d/.test(text) ? text : NaN);
  if (Number.isNaN(time.getTime())) return { error: `Enter a complete ${isDay ? 'date' : 'date and time'}.` };
  return { value: { $date: time.toISOString() } };
}

function readJson(field: FormField, text: string): Outcome {
  try {
    const value = parseValues(text);
    const isRecord =
      field.class !== undefined &&
      isJsonObject(value) &&
      !Object.keys(value).some((key) => key.startsWith('$'));
    return { value: isRecord ? { $type: field.class as string, ...value } : value };
  } catch {
    return field.type === 'any'
      ? { value: text }
      : { error: 'Enter JSON, such as {"name": "Ann"}, [1, 2] or "text".' };
  }
}

function readTyped(field: FormField, text: string): Outcome {
  switch (field.type) {
    case 'integer':
      return readInteger(field, text);
    case 'number':
      return readNumber(field, text);
    case 'date':
    case 'datetime':
      return readTime(text, field.type === 'date');
    case 'choice':
      return { value: optionsOf(field)[Number(text)]?.value ?? null };
    case 'list': {
      const lines = text.split('\n').flatMap((line) => line.trim() || []);
      return outOfBounds(field, lines.length, 'line') ?? { value: lines };
    }
    case 'file':
      return 'error' in readJson(field, text)
        ? { error: 'Wait until the file has been uploaded.' }
        : { value: parseValues(text) };
    case 'boolean':
      return { value: text === 'true' };
    default:
      return readJson(field, text);
  }
}

/** The value of what was typed, or why it has none. Nothing but spaces is null. */
export function readEntry(field: FormField, entry: string): Outcome {
  const { type = 'text' } = field;
  const text = entry.trim();
  if (text === '') return { value: null };
  if (type === 'text' || type === 'multiline') return readText(field, entry);
  const outcome = readTyped(field, text);
  // A variable that is declared as a text stays one, whatever kind of field it is given.
  if (classOf(field) !== 'string' || 'error' in outcome || type === 'file') return outcome;
  const { value } = outcome;
  return { value: type === 'choice' && typeof value !== 'object' ? String(value) : text };
}
