/** Applies the entries of a DSL to one line. */
import type { DslEntry } from './mapping';

const REFERENCE = /\\([{}#$=n])|\{([\p{L}\p{N}_$]+)(?:!([^{}]*))?\}/gu;
/** Entries that feed each other could make a line of any length. */
const MAX_LENGTH = 100_000;

/** Each entry sees what those before it have made, and can use their variables. Undefined if none applies. */
export function substitute(line: string, entries: readonly DslEntry[]): string | undefined {
  const values = new Map<string, string>();
  let text: string | undefined;
  for (const { pattern, variables, expansion } of entries) {
    const before = text ?? line;
    if (before.length > MAX_LENGTH || before.search(pattern) < 0) continue;
    text = before.replace(pattern, (...found: unknown[]) => {
      const groups = found.at(-1) as Record<string, string | undefined>;
      variables.forEach((name, index) => values.set(name, groups[`v${index}`] ?? ''));
      return expansion.replace(REFERENCE, (whole, escaped?: string, name?: string, change?: string) => {
        if (escaped !== undefined) return escaped === 'n' ? '\n' : escaped;
        const value = values.get(name ?? '');
        return value === undefined ? whole : changed(value, change);
      });
    });
  }
  return text;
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
