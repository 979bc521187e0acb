/** Between a variable's value, as a view gives it, and what an operator types for it. The gateway restores its Java types. */
import type { Outcome } from '../../forms/entries';
import { Decimal } from '../../model/decimal';
import { isJsonObject, parseValues, type Json } from '../../model/json';
import { parseDate } from '../../model/packing';
import { isReference } from '../../model/references';

export const KINDS = {
  text: 'Text',
  number: 'Number',
  boolean: 'Boolean',
  date: 'Date',
  json: 'JSON',
  none: 'None',
};

export interface Edit {
  kind: keyof typeof KINDS;
  text: string;
}

/** A view has these only for the numbers that JSON cannot hold. */
const NUMBER_TAGS = ['$long', '$integer', '$decimal'];
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

function tagOf(value: Json): string | undefined {
  return NUMBER_TAGS.find((tag) => isJsonObject(value) && typeof value[tag] === 'string');
}

function isWhole(value: Json): boolean {
  return (
    typeof value !== 'object' ||
    value === null ||
    (!('$omitted' in value) && Object.values(value).every(isWhole))
  );
}

/** Writing back what the view has left out, or only refers to, would lose it. */
export function isEditable(value: Json): boolean {
  return isWhole(value) && !isReference(value);
}

/** A view tags a Long of this size, so a plain one is a Double. In digits, it would be read back as a Long. */
function isVast(number: number): boolean {
  return Math.abs(number) > Number.MAX_SAFE_INTEGER;
}

function textOf(value: Json): string {
  return JSON.stringify(value, null, 2).replace(JSON_TOKEN, (token) =>
    isVast(Number(token)) ? Number(token).toExponential() : token,
  );
}

export function editOf(value: Json): Edit {
  if (value === null) return { kind: 'none', text: '' };
  if (typeof value === 'string') return { kind: 'text', text: value };
  if (typeof value !== 'object')
    return { kind: typeof value === 'number' ? 'number' : 'boolean', text: textOf(value) };
  const tag = tagOf(value);
  if (isJsonObject(value) && tag) return { kind: 'number', text: value[tag] as string };
  if (isJsonObject(value) && typeof value.$date === 'string') return { kind: 'date', text: value.$date };
  return { kind: 'json', text: textOf(value) };
}

/** Plain where JSON can hold it, so that it takes the type of the number that it replaces. */
function numberOf(text: string): Json | undefined {
  const exact = Decimal.parse(text);
  if (!exact) return undefined;
  if (/^[+-]?\d+$/.test(text)) return parseValues(exact.toString());
  const number = Number(text);
  if (Decimal.parse(String(number))?.compare(exact) !== 0) return { $decimal: text };
  return isVast(number) ? { $double: number } : number;
}

function readNumber(text: string, before: Json): Outcome {
  const value = numberOf(text);
  if (value === undefined) return { error: 'Enter a number, such as 250 or 19.95.' };
  const [wanted, given] = [tagOf(before), tagOf(value)];
  if (given && (wanted === '$decimal' || (wanted === '$integer' && given === '$long')))
    return { value: { [wanted]: text } };
  // With no number to take after, `5.0` is a Double, as it is everywhere.
  const isFirst = editOf(before).kind !== 'number';
  return { value: isFirst && Number.isInteger(value) && /[.e]/i.test(text) ? { $double: value } : value };
}

function readJson(text: string): Outcome {
  try {
    JSON.parse(text);
  } catch (error) {
    return { error: `This is not JSON. ${(error as Error).message}` };
  }
  const exact = text.replace(JSON_TOKEN, (token) =>
    token.startsWith('"') ? token : JSON.stringify(numberOf(token) ?? token),
  );
  return { value: JSON.parse(exact) as Json };
}

export function valueOf({ kind, text }: Edit, before: Json): Outcome {
  switch (kind) {
    case 'none':
      return { value: null };
    case 'text':
      return { value: text };
    case 'boolean':
      return { value: text === 'true' };
    case 'number':
      return readNumber(text.trim(), before);
    case 'date':
      return parseDate(text.trim())
        ? { value: { $date: text.trim() } }
        : { error: 'Enter a time with its offset, such as 2026-01-05T09:00:00Z.' };
    case 'json':
      return readJson(text);
  }
}
