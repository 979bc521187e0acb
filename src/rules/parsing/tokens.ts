/** Reads DRL into the lexemes of the script parsers, which then do most of the work. */
import { Char } from '../../model/values';
import { ScriptSyntaxError } from '../../script/errors';
import { Cursor, type Extension } from '../../script/parsing/cursor';
import { lex, mvelLexeme, type Lexeme } from '../../script/parsing/lexer';
import { parseSpan } from '../../time/span';

/** A `#` begins a comment, as in Drools 4 and 5, unless it joins two names in a cast. */
const TEXT_OR_COMMENT =
  /"(?:[^"\\]|\\[^])*"?|'(?:[^'\\\n]|\\.){0,1000}'|\/\/.*|\/\*[^]*?(?:\*\/|$)|(?<=[\w$)])#(?=\w)|#.*/g;
const QUOTED = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\\n]|\\.)*'/y;
const DIGITS = /\d+/y;
const KNOWN_ESCAPE = /\\(?:[ntrbf"'\\0-7]|u+[\da-fA-F]{4})|(\\)/g;

const MAX_STRAYS = 100;

export function lexRules(text: string): Lexeme[] {
  const source = text.includes('#')
    ? text.replace(TEXT_OR_COMMENT, (found) => (/^#./.test(found) ? ' '.repeat(found.length) : found))
    : text;
  let strays = 0;
  return lex(source, (_, offset, space) => {
    const found = lenientLexeme(source, offset);
    // Each opening that nothing closes has cost a look at all the rest.
    if (
      found[0].kind === 'symbol' &&
      /^(["']|\/\*)/.test(source.slice(offset, offset + 2)) &&
      ++strays > MAX_STRAYS
    )
      found[1] = source.length - offset;
    found[0].startsLine = space.includes('\n');
    return found;
  }).filter(({ text: written, startsLine }) => written !== '#' || !startsLine);
}

/** What no script could hold becomes a symbol, so that the parser names it in its place, and goes on with the next rule. */
function lenientLexeme(source: string, offset: number): [Lexeme, number] {
  const character = source.charAt(offset);
  QUOTED.lastIndex = offset;
  const quoted = character === '"' || character === "'" ? QUOTED.exec(source)?.[0] : '';
  try {
    if (quoted === '') return mvelLexeme(source, offset);
    if (quoted !== undefined) {
      // Older files write a regular expression's backslash once.
      const [{ value }] = mvelLexeme(
        quoted.replace(KNOWN_ESCAPE, (found, lone?: string) => (lone ? '\\\\' : found)),
        0,
      );
      return [{ kind: 'literal', text: quoted, offset, value }, quoted.length];
    }
  } catch (error) {
    if (!(error instanceof ScriptSyntaxError)) throw error;
  }
  // A number that is too large goes as a whole, or each of its tails would be tried in turn.
  DIGITS.lastIndex = offset;
  return [{ kind: 'symbol', text: character, offset }, DIGITS.exec(source)?.[0].length ?? 1];
}

/** A cursor that also has the text, for what DRL does not divide into lexemes: durations, cron, annotations. */
export class RuleCursor extends Cursor {
  constructor(
    readonly text: string,
    lexemes: readonly Lexeme[],
  ) {
    super(lexemes, {});
  }

  get offset(): number {
    return this.peek().offset;
  }

  /** Parses in another grammar for a while. */
  using<T>(extension: Extension, parse: () => T): T {
    const { grammar } = this;
    const before = grammar.extension;
    grammar.extension = extension;
    try {
      return parse();
    } finally {
      grammar.extension = before;
    }
  }

  /** A cursor over the lexemes from here up to a position, which this one then moves to. */
  upTo(end: number, isJava: boolean): RuleCursor {
    const lexemes = this.lexemes.slice(this.position, end).map((each) => (isJava ? asJava(each) : each));
    this.position = end;
    return new RuleCursor(this.text, [...lexemes, { kind: 'end', text: '', offset: this.offset }]);
  }

  /** The position of the bracket that closes the one that is next. */
  closing(): number {
    let open = 0;
    for (let ahead = 0; this.peek(ahead).kind !== 'end'; ahead++) {
      const { kind, text } = this.peek(ahead);
      if (kind === 'symbol' && '([{'.includes(text)) open += 1;
      else if (kind === 'symbol' && ')]}'.includes(text) && --open === 0) return this.position + ahead;
    }
    throw this.error(`This "${this.peek().text}" is not closed`);
  }

  /** A cursor over what is between the brackets that are next. */
  inside(opening: string, isJava = false): RuleCursor {
    if (!this.at(opening)) throw this.expected(`"${opening}"`);
    const end = this.closing();
    this.next();
    const inner = this.upTo(end, isJava);
    this.next();
    return inner;
  }

  /** Reads all that is left, as it is written. */
  rest(): string {
    const start = this.offset;
    this.position = this.lexemes.length - 1;
    return this.text.slice(start, this.offset).trim();
  }

  /** Reads a word that has hyphens in it, such as `no-loop`, if it is next. */
  acceptPhrase(phrase: string): boolean {
    if (this.peek().kind !== 'word' || !this.text.startsWith(phrase, this.offset)) return false;
    const count = phrase.split('-').length * 2 - 1;
    const last = this.peek(count - 1);
    if (last.offset + last.text.length !== this.offset + phrase.length) return false;
    this.position += count;
    return true;
  }

  /** A text in quotes, or a bare word. */
  name(): string {
    const { value } = this.peek();
    if (typeof value !== 'string') return this.word();
    this.next();
    return value;
  }

  /** `a.b.c`, perhaps ending in `*`. */
  dotted(): string {
    let name = this.word();
    while (this.at('.') && (this.at('*', 1) || this.peek(1).kind === 'word'))
      name += this.next().text + this.next().text;
    return name;
  }

  /** Fails, unless all has been read. */
  finish(): void {
    while (this.accept(';'));
    if (!this.ended) throw this.error(`"${this.peek().text.slice(0, 30)}" is not expected here`);
  }
}

function asJava({ kind, text, offset, value }: Lexeme): Lexeme {
  const isChar = typeof value === 'string' && value.length === 1 && text.startsWith("'");
  return { kind, text, offset, value: isChar ? new Char(value.charCodeAt(0)) : value };
}

/** `1h30m` in milliseconds. It may have a sign, and `*` is without end. */
export function durationOf(written: string): number | undefined {
  const [, sign, text = ''] = /^([-+]?)\s*(.*)$/s.exec(written.trim().replace(/^"(.*)"$/s, '$1')) ?? [];
  if (text !== '*' && !/^[\dP]/.test(text)) return undefined;
  try {
    const { months, days, milliseconds } =
      text === '*' ? { months: 0, days: 0, milliseconds: Infinity } : parseSpan(text);
    return (sign === '-' ? -1 : 1) * ((months * 30 + days) * 86_400_000 + milliseconds);
  } catch {
    return undefined;
  }
}

export function duration(written: string, offset: number): number {
  const found = durationOf(written);
  if (found === undefined)
    throw new ScriptSyntaxError(`"${written}" is not a duration such as 1h30m`, offset);
  return found;
}
