/** Tries a regular expression at one place. It backtracks in Java's order, on a stack of its own. */
import { folded, stepBack } from './characters';
import { REGISTERS_OF_GROUP, type Instruction, type Loop, type Regex } from './regex';

export class RegexLimitError extends Error {}

/** The steps that are left. Several searches can share them. */
export interface Allowance {
  steps: number;
}

type Of<Op> = Extract<Instruction, { op: Op }>;

export const FAILED = -1;
const ANYWHERE = -1;
/** In numbers, three for each way back. */
const MAX_STACK = 6_000_000;
/** Failures are remembered only after this many turns, which few matches take. */
const TURNS_BEFORE_MEMO = 200;

export class Machine {
  readonly registers: number[];
  /** Where the match before this one ended. */
  lastEnd = 0;
  /** Threes: an instruction, a place, and a run's bound (or -1); or else `~register` and the value that it had. */
  private readonly stack: number[] = [];
  private tried: Uint8Array | undefined;
  private turns = 0;

  constructor(
    private readonly regex: Regex,
    private readonly text: string,
    private readonly allowance: Allowance,
  ) {
    this.spend(regex.registers);
    this.registers = Array<number>(regex.registers).fill(-1);
  }

  spend(steps: number): void {
    if ((this.allowance.steps -= steps) >= 0 && this.stack.length < MAX_STACK) return;
    const { source } = this.regex;
    throw new RegexLimitError(
      `The regular expression ${source.length > 80 ? `${source.slice(0, 80)}…` : source} takes too many steps on a text of ${this.text.length.toLocaleString('en-US')} characters.`,
    );
  }

  /** Gives the place where the match ends. After a failure, the registers are as they were. */
  run(start: number, from: number, end = ANYWHERE): number {
    const { stack, registers } = this;
    const { program } = this.regex;
    const base = stack.length;
    for (let [next, at] = [start, from]; ;) {
      this.spend(1);
      const instruction = program[next++] as Instruction;
      switch (instruction.op) {
        case 'run':
          at = this.enterRun(instruction, next, at);
          break;
        case 'place': {
          const { term } = instruction;
          if (!(term.kind === 'place' ? term.test(this.text, at) : at === this.lastEnd)) at = FAILED;
          break;
        }
        case 'reference':
          at = this.again(instruction, at);
          break;
        case 'fork':
          stack.push(instruction.to, at, -1);
          break;
        case 'jump':
          next = instruction.to;
          break;
        case 'open':
          this.set(instruction.group * REGISTERS_OF_GROUP + 2, at);
          break;
        case 'close': {
          const first = instruction.group * REGISTERS_OF_GROUP;
          this.set(first, registers[first + 2] as number);
          this.set(first + 1, at);
          break;
        }
        case 'begin':
          this.set(instruction.counter, 0);
          this.set(instruction.counter + 1, -1);
          break;
        case 'turn':
          this.set(instruction.counter, (registers[instruction.counter] as number) + 1);
          this.set(instruction.counter + 1, at);
          break;
        case 'loop':
          next = this.decide(instruction, next, at);
          break;
        case 'atomic':
          at = this.run(next, at);
          next = instruction.exit;
          break;
        case 'look':
          if (this.sees(instruction, next, at) === instruction.isNegated) at = FAILED;
          next = instruction.exit;
          break;
        case 'end':
          if (end === ANYWHERE || at === end) return this.commit(base, at);
          at = FAILED;
      }
      while (at === FAILED) {
        if (stack.length === base) return FAILED;
        const bound = stack.pop() as number;
        const value = stack.pop() as number;
        next = stack.pop() as number;
        if (next < 0) registers[~next] = value;
        else at = bound < 0 ? value : this.resumeRun(program[next - 1] as Of<'run'>, next, value, bound);
      }
    }
  }

  private set(register: number, value: number): void {
    this.stack.push(~register, this.registers[register] as number, -1);
    this.registers[register] = value;
  }

  /** Drops the ways back into what has matched, but keeps what undoes its groups. */
  private commit(base: number, at: number): number {
    const { stack } = this;
    let kept = base;
    for (let each = base; each < stack.length; each += 3)
      if ((stack[each] as number) < 0) for (let i = 0; i < 3; i++) stack[kept++] = stack[each + i] as number;
    this.spend((kept - base) / 3);
    if (kept < stack.length) stack.length = kept;
    return at;
  }

  private take({ set }: Of<'run'>, at: number): number {
    const code = this.text.codePointAt(at);
    if (code === undefined) return FAILED;
    this.spend(code < 128 ? 1 : Math.max(set.cost, 2));
    return set.test(code) ? at + (code > 0xffff ? 2 : 1) : FAILED;
  }

  private enterRun(run: Of<'run'>, next: number, from: number): number {
    let at = from;
    for (let count = 0; count < run.min && at !== FAILED; count++) at = this.take(run, at);
    if (at === FAILED || run.min === run.max) return at;
    const [least, more] = [at, Math.min(run.max - run.min, this.text.length)];
    if (run.appetite === 'lazy') this.stack.push(next, at, more);
    else
      for (let count = 0, after; count < more && (after = this.take(run, at)) !== FAILED; count++) at = after;
    if (run.appetite === 'greedy' && at > least) this.stack.push(next, at, least);
    return at;
  }

  /** A greedy run gives a character back, down to the place `bound`. A lazy one takes another, of `bound` more. */
  private resumeRun(run: Of<'run'>, next: number, from: number, bound: number): number {
    const isLazy = run.appetite === 'lazy';
    const at = isLazy ? this.take(run, from) : Math.max(stepBack(this.text, from), bound);
    if (isLazy ? at !== FAILED && bound > 1 : at > bound) this.stack.push(next, at, bound - Number(isLazy));
    return at;
  }

  /** Gives the instruction to go on with. As in Java, a turn that took nothing is the last. */
  private decide(loop: Loop, body: number, at: number): number {
    const count = this.registers[loop.counter] as number;
    if (this.registers[loop.counter + 1] === at || count >= loop.max) return loop.exit;
    if (count < loop.min) return body;
    if (loop.memo !== undefined && this.hasTried(loop.memo, at)) return loop.exit;
    this.stack.push(loop.isLazy ? body : loop.exit, at, -1);
    return loop.isLazy ? loop.exit : body;
  }

  /** Keeps the likes of `(a+)+b` from trying each way to part the text. */
  private hasTried(memo: number, at: number): boolean {
    if (++this.turns < TURNS_BEFORE_MEMO) return false;
    const { memos } = this.regex;
    if (!this.tried) {
      const bytes = Math.ceil((memos * (this.text.length + 1)) / 8);
      this.spend(bytes / 16);
      this.tried = new Uint8Array(bytes);
    }
    const index = at * memos + memo;
    const [byte, bit] = [Math.floor(index / 8), 1 << (index % 8)];
    const before = this.tried[byte] as number;
    this.tried[byte] = before | bit;
    return (before & bit) !== 0;
  }

  private sees({ behind }: Of<'look'>, body: number, at: number): boolean {
    if (!behind) return this.run(body, at) !== FAILED;
    for (let count = 0, from = at; count <= behind[1] && from >= 0; count++) {
      this.spend(1);
      if (count >= behind[0] && this.run(body, from, at) !== FAILED) return true;
      from = stepBack(this.text, from);
    }
    return false;
  }

  private again({ term }: Of<'reference'>, at: number): number {
    const first = term.index * REGISTERS_OF_GROUP;
    const [start = -1, end = -1] =
      term.index > this.regex.groups ? [] : this.registers.slice(first, first + 2);
    if (start < 0 || at + end - start > this.text.length) return FAILED;
    const codeAt = (place: number): number =>
      term.ignoresCase ? folded(this.text.charCodeAt(place), term.foldsUnicode) : this.text.charCodeAt(place);
    for (let offset = 0; offset < end - start; offset++) {
      this.spend(1);
      if (codeAt(start + offset) !== codeAt(at + offset)) return FAILED;
    }
    return at + end - start;
  }
}
