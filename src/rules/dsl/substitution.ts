/** Applies the entries of a DSL to one line. */
import { RegexLimitError, type Allowance } from '../../model/regex/machine';
import { findAll } from '../../model/regex/search';
import type { DslEntry } from './mapping';

const REFERENCE = /\\([{}#$=n])|\{([\p{L}\p{N}_$]+)(?:!([^{}]*))?\}/gu;
/** Entries that feed each other could make a line of any length. */
const MAX_LENGTH = 100_000;
export const STEPS_OF_LINE = 10_000_000;

export class ExpansionError extends Error {}

/**
 * Each entry sees what those before it have made, and can use their variables. Undefined if none applies.
 * Throws an `ExpansionError` where that takes too long or makes too much.
 */
export function substitute(
  line: string,
  entries: readonly DslEntry[],
  allowance: Allowance = { steps: STEPS_OF_LINE },
): string | undefined {
  const values = new Map<string, string>();
  let text: string | undefined;
  for (const entry of entries) {
    // Most entries are ruled out by a word that the line lacks.
    allowance.steps -= 1 + (text ?? line).length / 64;
    if (allowance.steps > 0 && !(text ?? line).includes(entry.pattern.needle)) continue;
    try {
      text = applied(entry, text ?? line, values, allowance) ?? text;
    } catch (error) {
      if (!(error instanceof RegexLimitError)) throw error;
      throw new ExpansionError(
        `Trying the DSL's sentence "${entry.sentence.slice(0, 200)}" on this takes too many steps.`,
      );
    }
  }
  return text;
}

function applied(
  { sentence, pattern, variables, expansion }: DslEntry,
  before: string,
  values: Map<string, string>,
  allowance: Allowance,
): string | undefined {
  const checkLength = (length: number): void => {
    if (length > MAX_LENGTH)
      throw new ExpansionError(
        `The DSL's sentence "${sentence.slice(0, 200)}" makes this longer than ${MAX_LENGTH.toLocaleString('en-US')} characters.`,
      );
  };
  let text: string | undefined;
  let end = 0;
  for (const match of findAll(pattern, before, allowance)) {
    variables.forEach((name, index) =>
      values.set(name, match.group(pattern.names.get(`v${index}`) ?? -1) ?? ''),
    );
    let taken = 0;
    const made = expansion.replace(REFERENCE, (whole, escaped?: string, name?: string, change?: string) => {
      if (escaped !== undefined) return escaped === 'n' ? '\n' : escaped;
      const value = values.get(name ?? '');
      checkLength((taken += value?.length ?? 0));
      return value === undefined ? whole : changed(value, change);
    });
    text = (text ?? '') + before.slice(end, match.start) + made;
    checkLength(text.length);
    allowance.steps -= expansion.length + taken;
    end = match.end;
  }
  return text === undefined ? undefined : text + before.slice(end);
}

/** `{name!uc}`, `!lc`, `!ucfirst`, `!num`, or a choice such as `!yes?true/no?false/null`. */
function changed(value: string, change: string | undefined): string {
  switch (change) {
    case undefined:
      return value;
    case 'uc':
      return value.toUpperCase();
    case 'lc':
      return value.toLowerCase();
    case 'ucfirst':
      return value.replace(
        /(\p{L})(.*)/su,
        (_, first: string, rest: string) => first.toUpperCase() + rest.toLowerCase(),
      );
    case 'num':
      return numberIn(value);
    default: {
      const choices = change.split('/').map((choice) => choice.split('?'));
      return choices.find(([given, result]) => result === undefined || given === value)?.at(-1) ?? value;
    }
  }
}

/** The digits of an amount such as `$1,250.50`. Two digits after the last separator are its cents. */
function numberIn(amount: string): string {
  const digits = amount.replace(/[^-\d]/g, '');
  if (!/^-?\d+$/.test(digits)) return amount;
  const whole = BigInt(digits).toString();
  return /[.,]\d\d(\D[^.,]*)?$/.test(amount)
    ? whole.replace(/\d+/, (all) => all.padStart(3, '0').replace(/\d\d$/, '.$&'))
    : whole;
}
