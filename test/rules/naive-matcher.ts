/** Tries every combination of facts, each time that it is asked. It shares no code with the network. */
import type { Condition, Fact, Fields, Pattern, Rule } from './random-rules';

interface Held {
  handle: number;
  fact: Fact;
  version: number;
}

export interface Match {
  rule: number;
  facts: Held[];
  results: number[];
  /** The facts that it rests on, with their versions. A match fires once for each. */
  basis: string;
}

const HOLDS = {
  '==': (a: number, b: number) => a === b,
  '!=': (a: number, b: number) => a !== b,
  '<': (a: number, b: number) => a < b,
  '>=': (a: number, b: number) => a >= b,
};

const basisOf = (facts: Held[]) => facts.map(({ handle, version }) => `${handle}v${version}`).join();

/** Each side of an `or` is a rule of its own. */
function waysOf([first, ...rest]: Condition[]): Condition[][] {
  if (!first) return [[]];
  const heads: Condition[] =
    first.kind === 'or' ? first.patterns.map((pattern) => ({ kind: 'pattern', pattern })) : [first];
  return heads.flatMap((head) => waysOf(rest).map((tail) => [head, ...tail]));
}

export class NaiveMatcher {
  readonly held = new Map<number, Held>();
  private lastHandle = 0;
  private readonly ways;

  constructor(private readonly rules: Rule[]) {
    this.ways = rules
      .flatMap(({ conditions, salience }, rule) =>
        waysOf(conditions).map((way) => ({ rule, salience, way, fired: new Set<string>() })),
      )
      .sort((a, b) => b.salience - a.salience);
  }

  insert(fact: Fact) {
    this.held.set(++this.lastHandle, { handle: this.lastHandle, fact: { ...fact }, version: 0 });
  }

  update(handle: number, fields: Partial<Fields>) {
    const held = this.held.get(handle)!;
    Object.assign(held.fact, fields);
    held.version += 1;
  }

  /** Those that may fire next. As in Drools, a rule is not looked at while one before it has something to fire. */
  candidates(): (Match & { fire: () => void })[] {
    for (const each of this.ways) {
      const matches = this.matchesOf(each.rule, each.way);
      each.fired = new Set(matches.map(({ basis }) => basis).filter((basis) => each.fired.has(basis)));
      const pending = matches.filter(({ basis }) => !each.fired.has(basis));
      if (pending.length === 0) continue;
      return pending.map((match) => ({
        ...match,
        fire: () => {
          each.fired.add(match.basis);
          this.act(match);
        },
      }));
    }
    return [];
  }

  matchesOf(rule: number, conditions = this.rules[rule].conditions): Match[] {
    return waysOf(conditions).flatMap((way) =>
      way.reduce<Match[]>(
        (matches, condition) => matches.flatMap((match) => this.extended(match, condition)),
        [{ rule, facts: [], results: [], basis: '' }],
      ),
    );
  }

  private act({ rule, facts }: Match) {
    const { action } = this.rules[rule];
    const last = facts.at(-1);
    if (action?.kind === 'insert') this.insert(action.fact);
    else if (last && action?.kind === 'modify') this.update(last.handle, action.fields);
    else if (last && action?.kind === 'retract') this.held.delete(last.handle);
  }

  private passing({ type, tests }: Pattern, bound: Held[]) {
    return [...this.held.values()].filter(
      ({ fact }) =>
        fact.$type === type &&
        tests.every(({ field, operator, other }) => {
          if (typeof other === 'number') return HOLDS[operator](fact[field], other);
          const owner = bound.length > 0 ? bound.at(-1 - (other.back % bound.length)) : undefined;
          return HOLDS[operator](fact[field], owner ? owner.fact[other.field] : other.back);
        }),
    );
  }

  private extended(match: Match, condition: Condition): Match[] {
    const { facts, results, basis } = match;
    const only = (holds: boolean) => (holds ? [match] : []);
    switch (condition.kind) {
      case 'pattern':
        return this.passing(condition.pattern, facts).map((held) => ({
          ...match,
          facts: [...facts, held],
          basis: `${basis}/${basisOf([held])}`,
        }));
      case 'not':
      case 'exists':
      case 'forall': {
        const [first, second] = condition.patterns;
        const goesOn = (held: Held) => !second || this.passing(second, [...facts, held]).length > 0;
        const found = this.passing(first, facts);
        return only(
          condition.kind === 'forall'
            ? found.every(goesOn)
            : found.some(goesOn) === (condition.kind === 'exists'),
        );
      }
      case 'accumulate': {
        const inputs = this.passing(condition.pattern, facts);
        const xs = inputs.map(({ fact }) => fact.x);
        const result = { count: xs.length, sum: xs.reduce((a, b) => a + b, 0), max: Math.max(...xs) }[
          condition.function
        ];
        return result >= condition.least
          ? [{ ...match, results: [...results, result], basis: `${basis}/${basisOf(inputs)}` }]
          : [];
      }
      case 'eval':
        return only((facts.length > 0 ? facts[0].fact.x + facts.at(-1)!.fact.y : 1) >= condition.least);
      default:
        throw new Error('An "or" has been taken apart before.');
    }
  }
}
