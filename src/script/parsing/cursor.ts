import { ScriptSyntaxError } from '../errors';
import type { Expression, Statement } from '../syntax';
import type { Lexeme } from './lexer';

/** Keeps the parser, the compiler and the closures off the end of the stack. */
const MAX_DEPTH = 300;

/** What a language adds to Java's grammar. Each reader gives `undefined`, having read nothing, if its form is not next. */
export interface Extension {
  /** The words that are operators, and so no names. */
  reserved: ReadonlySet<string>;
  /** Those of Java's words that can be names. */
  unreserved: ReadonlySet<string>;
  precedence(text: string): number | undefined;
  binary(operator: string, left: Expression, right: () => Expression, cursor: Cursor): Expression | undefined;
  primary(cursor: Cursor): Expression | undefined;
  suffix(cursor: Cursor, target: Expression): Expression | undefined;
  statement(cursor: Cursor): Statement | undefined;
}

/** A parser's place among the lexemes. */
export class Cursor {
  position = 0;
  private depth = 0;

  constructor(
    readonly lexemes: readonly Lexeme[],
    readonly grammar: { extension?: Extension; longsHoldIds?: boolean } = {},
  ) {}

  get extension(): Extension | undefined {
    return this.grammar.extension;
  }

  peek(ahead = 0): Lexeme {
    return (
      this.lexemes[Math.min(this.position + ahead, this.lexemes.length - 1)] ?? {
        kind: 'end',
        text: '',
        offset: 0,
      }
    );
  }

  next(): Lexeme {
    const lexeme = this.peek();
    this.position += 1;
    return lexeme;
  }

  at(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  get ended(): boolean {
    return this.peek().kind === 'end';
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.position += 1;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`"${text}"`);
  }

  word(): string {
    if (this.peek().kind !== 'word') throw this.expected('a name');
    return this.next().text;
  }

  /** Reads items between commas, up to and with the closing symbol. */
  list<T>(closing: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closing)) {
      items.push(item());
      if (!this.at(closing) && !this.accept(',')) throw this.expected(`"," or "${closing}"`);
    }
    return items;
  }

  /** Parses one level further in. */
  nested<T>(parse: () => T): T {
    const depth = this.depth;
    this.deepen();
    try {
      return parse();
    } finally {
      this.depth = depth;
    }
  }

  /** Counts a link of a chain such as `a + b + c`, which deepens the tree without any recursion. */
  deepen(): void {
    if (++this.depth > MAX_DEPTH)
      throw this.error(`This is nested or chained more than ${MAX_DEPTH} levels deep`);
  }

  /** Reads left-associative operators by precedence climbing. */
  operators(
    precedence: (text: string) => number | undefined,
    operand: () => Expression,
    join: (operator: string, left: Expression, right: () => Expression) => Expression,
    least = 1,
  ): Expression {
    let left = operand();
    for (;;) {
      const level = precedence(this.peek().text) ?? 0;
      if (level < least) return left;
      this.deepen();
      left = join(this.next().text, left, () => this.operators(precedence, operand, join, level + 1));
    }
  }

  expected(what: string): ScriptSyntaxError {
    return this.error(
      `Expected ${what}, but found ${this.ended ? 'the end' : `"${this.peek().text.slice(0, 30)}"`}`,
    );
  }

  error(message: string): ScriptSyntaxError {
    return new ScriptSyntaxError(message, this.peek().offset);
  }
}

/** Numbers the operators of each row, weakest first, from 1. */
export function precedenceOf(rows: readonly string[]): (text: string) => number | undefined {
  const levels = new Map(
    rows.flatMap((row, index) => row.split(' ').map((operator) => [operator, index + 1] as const)),
  );
  return (text) => levels.get(text);
}

export const WORD_LITERALS: ReadonlyMap<string, Expression> = new Map([
  ['true', { kind: 'literal', value: true }],
  ['false', { kind: 'literal', value: false }],
  ['null', { kind: 'literal', value: null }],
]);
