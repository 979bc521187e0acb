/** The small parts of a regular expression: its flags, its escapes and its classes of characters. */
import { folded, inCase, property, shorthand, type CharacterTest } from './characters';

export class RegexSyntaxError extends Error {}

export const MAX_REGEX_LENGTH = 100_000;
const MAX_DEPTH = 100;
const CONTROLS = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }));

/** With what each test costs, since a class can have thousands of members. */
export interface CharacterSet {
  test: CharacterTest;
  cost: number;
}

export class Reader {
  at = 0;
  private depth = 0;
  readonly source: string;

  constructor(
    written: string,
    /** The letters of `(?idmsuxU)` that are in force. */
    public flags: string,
  ) {
    if (written.length > MAX_REGEX_LENGTH)
      throw new RegexSyntaxError(`It is longer than ${MAX_REGEX_LENGTH.toLocaleString('en-US')} characters`);
    this.source = written.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quote(quoted),
    );
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  get foldsUnicode(): boolean {
    return this.has('u') || this.has('U');
  }

  /** The next character that counts, or nothing at the end. */
  peek(): string {
    while (this.has('x') && this.take(/[ \t-\r]+|#.*/y));
    return this.source.charAt(this.at);
  }

  accept(text: string): boolean {
    const isThere = this.peek() !== '' && this.source.startsWith(text, this.at);
    if (isThere) this.at += text.length;
    return isThere;
  }

  take(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.source);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) throw this.error(`Brackets are nested more than ${MAX_DEPTH} deep`);
    const inner = read();
    this.depth -= 1;
    return inner;
  }

  error(reason: string): RegexSyntaxError {
    return new RegexSyntaxError(`${reason} near index ${this.at}`);
  }

  /** One character, or an escape that stands for any of several. */
  character(): number | CharacterTest {
    if (!this.accept('\\')) return this.codePoint();
    const [, p, long, short] = this.take(/([pP])(?:\{([^}]*)\}|(.))/y) ?? [];
    if (p !== undefined) {
      const name = long ?? short ?? '';
      const test = property(name, this.has('U'), this.has('i'));
      if (!test) throw this.error(`Unknown character property {${name.slice(0, 50)}}`);
      return p === 'p' ? test : (code): boolean => !test(code);
    }
    const [, high, low] = this.take(/u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y) ?? [];
    if (high && low) return String.fromCharCode(parseInt(high, 16), parseInt(low, 16)).codePointAt(0) ?? 0;
    const hex = this.take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}|x\{0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\}/y)?.[0];
    if (hex) return parseInt(hex.replace(/^.\{?/, ''), 16);
    const octal = this.take(/0[0-3]?[0-7]{1,2}/y)?.[0];
    if (octal) return parseInt(octal, 8);
    const control = this.take(/c./sy)?.[0];
    if (control) return control.charCodeAt(1) ^ 64;
    const letter = this.take(/[a-z\d]/iy)?.[0];
    if (letter === undefined) return this.codePoint();
    const meant = CONTROLS.get(letter) ?? shorthand(letter, this.has('U'));
    if (meant === undefined) throw this.error(`Unsupported escape \\${letter}`);
    return meant;
  }

  range(first: number, last: number): CharacterTest {
    const within: CharacterTest = (code) => code >= first && code <= last;
    if (!this.has('i')) return within;
    const isUnicode = this.foldsUnicode;
    const plain = first === last ? folded(first, isUnicode) : -1;
    return (code) => {
      const lower = folded(code, isUnicode);
      return lower === plain || within(code) || within(lower) || within(inCase(code, 'upper', isUnicode));
    };
  }

  /** What follows `[`. Java's classes can hold others, and be intersected by `&&`. */
  characterClass(): CharacterSet {
    const isNegated = this.take(/\^/y) !== null;
    let members: CharacterTest[] = [];
    const sides = [members];
    let cost = 0;
    for (let isFirst = true; isFirst || !this.accept(']'); isFirst = false) {
      if (this.peek() === '') throw this.error('Unclosed character class');
      if (this.accept('&&')) sides.push((members = []));
      else {
        const member = this.accept('[') ? this.nested(() => this.characterClass()) : this.member();
        members.push(member.test);
        cost += member.cost;
      }
    }
    const filled = sides.filter((side) => side.length > 0);
    const holds: CharacterTest = (code) =>
      filled.every((side) => side.some((test) => test(code))) !== isNegated;
    const ascii: boolean[] = [];
    return { test: (code) => (code < 128 ? (ascii[code] ??= holds(code)) : holds(code)), cost };
  }

  private member(): CharacterSet {
    const first = this.character();
    if (typeof first !== 'number') return { test: first, cost: 1 };
    const last = this.peek() === '-' && this.take(/-(?![[\]]|$)/y) ? this.character() : first;
    if (typeof last !== 'number' || last < first) throw this.error('Illegal character range');
    return { test: this.range(first, last), cost: this.has('i') ? 2 : 0.25 };
  }

  private codePoint(): number {
    const code = this.source.codePointAt(this.at);
    if (code === undefined) throw this.error('Unexpected end');
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }
}

/** A regular expression for just these characters. A digit is spelled out, or an escape before it could take it. */
export function quote(characters: string): string {
  return characters.replace(/[^a-zA-Z\x80-\uffff]/g, (each) =>
    /\d/.test(each) ? `\\x3${each}` : `\\${each}`,
  );
}
