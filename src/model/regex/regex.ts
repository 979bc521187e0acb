/**
 * Java's regular expressions, compiled for a machine of our own. JavaScript's cannot be stopped, and a timeout would
 * replay differently. This one counts its steps.
 */
import type { CharacterSet } from './reader';
import { Parser, type Appetite, type Term } from './syntax';

export interface Loop {
  op: 'loop';
  /** The register with the count of turns. The next has the place where the latest began. */
  counter: number;
  min: number;
  max: number;
  isLazy: boolean;
  exit: number;
  /** Its number among the loops at which a place that has failed once will fail again. */
  memo?: number;
}

export type Instruction =
  | { op: 'run'; set: CharacterSet; min: number; max: number; appetite: Appetite }
  | { op: 'place'; term: Extract<Term, { kind: 'place' | 'last-end' }> }
  | { op: 'reference'; term: Extract<Term, { kind: 'reference' }> }
  | { op: 'fork' | 'jump'; to: number }
  | { op: 'open' | 'close'; group: number }
  | { op: 'begin' | 'turn'; counter: number }
  | Loop
  | { op: 'atomic'; exit: number }
  | { op: 'look'; exit: number; isNegated: boolean; behind?: Width }
  | { op: 'end' };

/** The fewest and the most characters that a term can take. */
type Width = [number, number];

/** Each group has its start, its end, and the start that waits for an end. */
export const REGISTERS_OF_GROUP = 3;

export class Regex {
  readonly program: Instruction[] = [];
  readonly groups: number;
  readonly names: ReadonlyMap<string, number>;
  /** A text that every match has in it. */
  readonly needle: string;
  registers: number;
  memos = 0;

  /** Throws a `RegexSyntaxError`. The flags are letters, as in `(?is)`. */
  constructor(
    readonly source: string,
    flags = '',
  ) {
    const parser = new Parser(source, flags);
    const term = parser.whole();
    [this.groups, this.names, this.needle] = [parser.groups, parser.names, needleOf(term)];
    this.registers = (this.groups + 1) * REGISTERS_OF_GROUP;
    this.compile(term, !parser.hasReferences);
    this.emit({ op: 'end' });
  }

  private emit<const T extends Instruction>(instruction: T): Instruction & { op: T['op'] } {
    this.program.push(instruction);
    return instruction;
  }

  /** `isPlain`: whether the rest can match depends on the place alone, and on no count or group. */
  private compile(term: Term, isPlain: boolean): void {
    switch (term.kind) {
      case 'set':
        return void this.emit({ op: 'run', set: term.set, min: 1, max: 1, appetite: 'possessive' });
      case 'place':
      case 'last-end':
        return void this.emit({ op: 'place', term });
      case 'reference':
        return void this.emit({ op: 'reference', term });
      case 'sequence':
        return term.parts.forEach((part) => this.compile(part, isPlain));
      case 'choice':
        return this.choice(term.parts, isPlain);
      case 'group':
        this.emit({ op: 'open', group: term.index });
        this.compile(term.body, isPlain);
        return void this.emit({ op: 'close', group: term.index });
      case 'repeat':
        return this.repeat(term, isPlain);
      case 'atomic':
        return this.apart({ op: 'atomic', exit: 0 }, term.body);
      case 'look': {
        const behind = term.isBehind ? widthOf(term.body) : undefined;
        return this.apart({ op: 'look', exit: 0, isNegated: term.isNegated, behind }, term.body);
      }
    }
  }

  private choice(parts: Term[], isPlain: boolean): void {
    const jumps = parts.slice(0, -1).map((part) => {
      const fork = this.emit({ op: 'fork', to: 0 });
      this.compile(part, isPlain);
      const jump = this.emit({ op: 'jump', to: 0 });
      fork.to = this.program.length;
      return jump;
    });
    this.compile(parts.at(-1) as Term, isPlain);
    for (const jump of jumps) jump.to = this.program.length;
  }

  private repeat(term: Extract<Term, { kind: 'repeat' }>, isPlain: boolean): void {
    const { body, min, max, appetite } = term;
    if (body.kind === 'set') return void this.emit({ op: 'run', set: body.set, min, max, appetite });
    if (appetite === 'possessive') {
      const turns: Term = { ...term, body: { kind: 'atomic', body }, appetite: 'greedy' };
      return this.apart({ op: 'atomic', exit: 0 }, turns);
    }
    const counter = (this.registers += 2) - 2;
    const memo = isPlain && max === Infinity ? this.memos++ : undefined;
    this.emit({ op: 'begin', counter });
    const head = this.program.length;
    const loop = this.emit({ op: 'loop', counter, min, max, isLazy: appetite === 'lazy', exit: 0, memo });
    this.emit({ op: 'turn', counter });
    this.compile(body, isPlain && min <= 1 && (max === 1 || max === Infinity));
    this.emit({ op: 'jump', to: head });
    loop.exit = this.program.length;
  }

  /** What is matched by itself, and not gone back into. */
  private apart(head: Extract<Instruction, { op: 'atomic' | 'look' }>, body: Term): void {
    this.emit(head);
    this.compile(body, false);
    this.emit({ op: 'end' });
    head.exit = this.program.length;
  }
}

function widthOf(term: Term): Width {
  switch (term.kind) {
    case 'set':
      return [1, 1];
    case 'sequence':
      return term.parts.map(widthOf).reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
    case 'choice':
      return term.parts.map(widthOf).reduce(([a, b], [c, d]) => [Math.min(a, c), Math.max(b, d)]);
    case 'group':
    case 'atomic':
      return widthOf(term.body);
    case 'repeat': {
      const [least, most] = widthOf(term.body);
      return [least * term.min || 0, most * term.max || 0];
    }
    default:
      return [0, term.kind === 'reference' ? Infinity : 0];
  }
}

/** A short one does as well, and keeps the look for it linear. */
function needleOf(term: Term): string {
  let [longest, current] = ['', ''];
  for (const part of term.kind === 'sequence' ? term.parts : [term]) {
    current = part.kind === 'set' && part.only !== undefined ? current + String.fromCodePoint(part.only) : '';
    if (current.length > longest.length) longest = current;
  }
  return longest.slice(0, 16);
}
