/** Keeps what rules compile to within bounds: `or` and `extends` multiply what is written. */
import { sizeOf } from '../../script/costs';
import { MAX_CONDITIONS, MAX_PATTERNS } from '../limits';
import type { Vocabulary } from './vocabulary';

/** This many names, literals and operators count as a pattern. */
const PATTERN_SIZE = 20;

class TooLarge extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export function checkConditions(count: number): void {
  if (count > MAX_CONDITIONS)
    throw new TooLarge(
      `This has more than ${MAX_CONDITIONS} conditions in a row.`,
      'Part it into several, with a fact between them.',
    );
}

/** How much a rule base has compiled. */
export class Tally {
  private patterns = 0;

  add(code: object | undefined): void {
    this.patterns += Math.max(sizeOf(code) / PATTERN_SIZE, 1);
    if (this.patterns > MAX_PATTERNS)
      throw new TooLarge(
        `With each "or" and "extends" written out, the rules have more than ${MAX_PATTERNS.toLocaleString('en-US')} patterns and consequences.`,
        'Write "||" inside a pattern, or part the rules into packages.',
      );
  }

  /** For what is compiled later, and by itself. */
  reset(): void {
    this.patterns = 0;
  }

  /** Compiles a rule or a query, or reports that it is too large. Once the whole is, nothing more is compiled. */
  within<T>(vocabulary: Vocabulary, compile: () => T): T | undefined {
    if (this.patterns > MAX_PATTERNS) return undefined;
    try {
      return compile();
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      vocabulary.report('unsupported-rule', '', error.message, error.hint);
      return undefined;
    }
  }
}

/** One key for several. JSON would double the backslashes at each level of nesting. */
export function keyOfAll(keys: readonly string[]): string {
  return keys.map((key) => `${key.length}:${key}`).join('');
}
