/** Java's regular expressions, as a tree. */
import { endOfLine, lineEnd, startOfLine, wordBoundary, type PlaceTest } from './characters';
import { Reader, type CharacterSet } from './reader';

export type Appetite = 'greedy' | 'lazy' | 'possessive';

export type Term =
  | { kind: 'set'; set: CharacterSet; /** If it has only this one. */ only?: number }
  | { kind: 'place'; test: PlaceTest }
  | { kind: 'last-end' }
  | { kind: 'sequence' | 'choice'; parts: Term[] }
  | { kind: 'group'; index: number; body: Term }
  | { kind: 'repeat'; body: Term; min: number; max: number; appetite: Appetite }
  | { kind: 'atomic'; body: Term }
  | { kind: 'look'; body: Term; isBehind: boolean; isNegated: boolean }
  | { kind: 'reference'; index: number; ignoresCase: boolean; foldsUnicode: boolean };

const NOTHING: Term = { kind: 'sequence', parts: [] };
const START: Term = { kind: 'place', test: (_, at) => at === 0 };
const SHORT_REPEATS = new Map(Object.entries({ '?': [0, 1], '*': [0, Infinity], '+': [1, Infinity] }));

export class Parser extends Reader {
  groups = 0;
  readonly names = new Map<string, number>();
  hasReferences = false;

  whole(): Term {
    const term = this.choice();
    if (this.peek() !== '') throw this.error("Unmatched closing ')'");
    return term;
  }

  private choice(): Term {
    const parts = [this.sequence()];
    while (this.accept('|')) parts.push(this.sequence());
    return parts.length > 1 ? { kind: 'choice', parts } : (parts[0] as Term);
  }

  private sequence(): Term {
    const parts: Term[] = [];
    while (!['', '|', ')'].includes(this.peek())) parts.push(this.repeated(this.atom()));
    return parts.length === 1 ? (parts[0] as Term) : { kind: 'sequence', parts };
  }

  private repeated(body: Term): Term {
    const next = this.peek();
    let [min, max = Infinity] = SHORT_REPEATS.get(next) ?? [];
    if (next === '{') {
      const [, least, comma, most] = this.take(/\{(\d{1,9})(,(\d{0,10}))?\}/y) ?? [];
      [min, max] = [Number(least), Number(comma ? most || Infinity : least)];
      if (!(min <= max)) throw this.error('Illegal repetition');
    } else if (min === undefined) return body;
    else this.at += 1;
    const appetite = this.accept('?') ? 'lazy' : this.accept('+') ? 'possessive' : 'greedy';
    return { kind: 'repeat', body, min, max, appetite };
  }

  private atom(): Term {
    const isUnix = this.has('d');
    if (SHORT_REPEATS.has(this.peek())) throw this.error(`Dangling meta character '${this.peek()}'`);
    // Java lets a count repeat nothing.
    if (this.peek() === '{') return NOTHING;
    if (this.accept('(')) return this.nested(() => this.group());
    if (this.accept('[')) return { kind: 'set', set: this.characterClass() };
    if (this.accept('^')) return this.has('m') ? { kind: 'place', test: startOfLine(isUnix) } : START;
    if (this.accept('$')) return { kind: 'place', test: endOfLine(isUnix, this.has('m')) };
    if (this.accept('.')) {
      const [ends, takesAll] = [lineEnd(isUnix), this.has('s')];
      return { kind: 'set', set: { test: (code) => takesAll || !ends(code), cost: 1 } };
    }
    const special = this.peek() === '\\' ? this.special() : undefined;
    if (special) return special;
    const one = this.character();
    if (typeof one !== 'number') return { kind: 'set', set: { test: one, cost: 1 } };
    return {
      kind: 'set',
      set: { test: this.range(one, one), cost: 1 },
      only: this.has('i') ? undefined : one,
    };
  }

  /** An escape that stands for no one character. */
  private special(): Term | undefined {
    const [, letter, digit, name] = this.take(/\\(?:([AZzbBGR])|([1-9])|k<(\w+)>)/y) ?? [];
    if (letter === 'A') return START;
    if (letter === 'Z') return { kind: 'place', test: endOfLine(this.has('d'), false) };
    if (letter === 'z') return { kind: 'place', test: (text, at) => at === text.length };
    if (letter === 'G') return { kind: 'last-end' };
    if (letter === 'R') return new Parser('\\r\\n|\\v', '').whole();
    if (letter) return { kind: 'place', test: (text, at) => wordBoundary(text, at) === (letter === 'b') };
    if (!digit && !name) return undefined;
    let index = name ? this.names.get(name) : Number(digit);
    if (index === undefined) throw this.error(`There is no group <${name ?? ''}>`);
    // Further digits belong to the number as long as there is such a group.
    while (digit && /\d/.test(this.peek()) && index * 10 + Number(this.peek()) <= this.groups)
      index = index * 10 + Number(this.source[this.at++]);
    this.hasReferences = true;
    return { kind: 'reference', index, ignoresCase: this.has('i'), foldsUnicode: this.foldsUnicode };
  }

  private group(): Term {
    const outer = this.flags;
    const [, on, off = '', end] = this.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y) ?? [];
    if (on !== undefined)
      this.flags = [...new Set(outer + on)].filter((flag) => !off.includes(flag)).join('');
    // These flags last until the enclosing group ends.
    if (end === ')' && SHORT_REPEATS.has(this.peek())) throw this.error('Flags cannot be repeated');
    if (end === ')') return NOTHING;
    const wrap = end ? (body: Term): Term => body : this.kindOfGroup();
    const body = this.choice();
    if (!this.accept(')')) throw this.error('Unclosed group');
    this.flags = outer;
    return wrap(body);
  }

  private kindOfGroup(): (body: Term) => Term {
    if (this.accept('?>')) return (body) => ({ kind: 'atomic', body });
    const [, behind, sign, name] = this.take(/\?(?:(<?)([=!])|<([a-zA-Z][a-zA-Z\d]*)>)/y) ?? [];
    if (sign) return (body) => ({ kind: 'look', body, isBehind: behind === '<', isNegated: sign === '!' });
    if (!name && this.peek() === '?') throw this.error('Unknown kind of group');
    const index = ++this.groups;
    if (name && this.names.has(name)) throw this.error(`There are two groups <${name}>`);
    if (name) this.names.set(name, index);
    return (body) => ({ kind: 'group', index, body });
  }
}
