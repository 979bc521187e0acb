/** Looks for a regular expression in a text. Each search throws a `RegexLimitError` when its allowance is spent. */
import { FAILED, Machine, type Allowance } from './machine';
import { REGISTERS_OF_GROUP, type Regex } from './regex';

export class Match {
  constructor(
    private readonly text: string,
    readonly start: number,
    readonly end: number,
    private readonly registers: readonly number[],
  ) {}

  /** Both are -1 for a group that took no part. */
  span(group: number): [start: number, end: number] {
    const first = group * REGISTERS_OF_GROUP;
    return group === 0
      ? [this.start, this.end]
      : [this.registers[first] ?? -1, this.registers[first + 1] ?? -1];
  }

  group(group: number): string | undefined {
    const [start, end] = this.span(group);
    return start < 0 ? undefined : this.text.slice(start, end);
  }
}

/** A match from the start of the text, to its end unless `isPrefix`. */
export function matchOf(
  regex: Regex,
  text: string,
  allowance: Allowance,
  isPrefix = false,
): Match | undefined {
  const machine = new Machine(regex, text, allowance);
  const end = machine.run(0, 0, isPrefix ? undefined : text.length);
  return end === FAILED ? undefined : new Match(text, 0, end, machine.registers);
}

/** The first match after the last one, or from a place on. */
export function find(
  regex: Regex,
  text: string,
  allowance: Allowance,
  after: Match | number = 0,
): Match | undefined {
  const lastEnd = typeof after === 'number' ? after : after.end;
  const machine = new Machine(regex, text, allowance);
  if (!text.includes(regex.needle, lastEnd)) {
    machine.spend((text.length - lastEnd) / 64);
    return undefined;
  }
  machine.lastEnd = lastEnd;
  const next = (at: number): number => at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
  const wasEmpty = typeof after !== 'number' && after.start === after.end;
  for (let start = wasEmpty ? next(lastEnd) : lastEnd; start <= text.length; start = next(start)) {
    const end = machine.run(0, start);
    if (end !== FAILED) return new Match(text, start, end, machine.registers);
  }
  return undefined;
}

export function* findAll(regex: Regex, text: string, allowance: Allowance): Generator<Match> {
  for (let match = find(regex, text, allowance); match; match = find(regex, text, allowance, match))
    yield match;
}
