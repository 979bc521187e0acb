/** The constraints of a pattern: MVEL, with DRL's operators, bindings and short forms. */
import type { Extension } from '../../script/parsing/cursor';
import { args, expression, JAVA, unary } from '../../script/parsing/java-expressions';
import { type } from '../../script/parsing/java-types';
import { mvelExtension } from '../../script/parsing/mvel';
import type { Expression } from '../../script/syntax';
import { MAX_CONSTRAINTS } from '../limits';
import { literal, operatorCall, type Constraint } from './syntax';
import { duration, type RuleCursor } from './tokens';

export const TEMPORAL_OPERATORS = [
  'after',
  'before',
  'coincides',
  'during',
  'finishes',
  'finishedby',
  'includes',
  'meets',
  'metby',
  'overlaps',
  'overlappedby',
  'starts',
  'startedby',
] as const;
export type TemporalOperator = (typeof TEMPORAL_OPERATORS)[number];

const WORD_OPERATORS = new Set<string>([
  ...['contains', 'excludes', 'memberOf', 'matches', 'soundslike', 'in', 'notin', 'str', 'not', 'instanceof'],
  ...TEMPORAL_OPERATORS,
]);
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=']);
const RELATION = JAVA.precedence('<');
const MVEL = mvelExtension(true);
const RESERVED = new Set<string>();
const UNRESERVED = new Set(['class', 'default', 'final', 'continue', 'break']);

export function constraint(cursor: RuleCursor): Constraint {
  const at = cursor.offset;
  const grammar = new ConstraintGrammar(cursor);
  const parsed = cursor.using(grammar, () => expression(cursor));
  const { bindings } = grammar;
  return { at, bindings, test: grammar.guarded(grammar.onlyBinds(parsed) ? undefined : parsed) };
}

/** Reads up to a closing parenthesis or a semicolon. */
export function constraints(cursor: RuleCursor): Constraint[] {
  const found: Constraint[] = [];
  while (!cursor.at(')') && !cursor.at(';') && !cursor.ended) {
    if (found.push(constraint(cursor)) > MAX_CONSTRAINTS)
      throw cursor.error(`A pattern can have at most ${MAX_CONSTRAINTS} constraints`);
    if (!cursor.at(')') && !cursor.at(';') && !cursor.accept(',')) throw cursor.expected('"," or ")"');
  }
  return found;
}

/** An expression that binds nothing, such as a salience or the argument of an accumulate function. */
export function plainExpression(cursor: RuleCursor, parse = expression): Expression {
  return cursor.using(new ConstraintGrammar(cursor, false), () => parse(cursor));
}

function both(left: Expression | undefined, right: Expression | undefined): Expression | undefined {
  return left && right ? { kind: 'logical', operator: '&&', left, right } : (left ?? right);
}

class ConstraintGrammar implements Extension {
  readonly reserved = RESERVED;
  readonly unreserved = UNRESERVED;
  readonly bindings: Constraint['bindings'] = [];
  /** What must hold for the `!.` and casts that have been read, and that no relation has taken yet. */
  private guards: Expression[] = [];
  /** The left side of the last relation, for `age > 10 && < 20`. */
  private subject: Expression | undefined;
  private readonly start: number;

  constructor(
    private readonly cursor: RuleCursor,
    private readonly binds = true,
  ) {
    this.start = cursor.position;
  }

  guarded(test: Expression | undefined): Expression | undefined {
    return this.guards
      .splice(0)
      .reduceRight<Expression | undefined>((rest, guard) => both(guard, rest), test);
  }

  /** In `$d : a - b`, as in Drools, `a` is bound and nothing is tested. */
  onlyBinds(node: Expression): boolean {
    if (this.bindings.some(({ value }) => value === node)) return true;
    return node.kind === 'binary' && !COMPARISONS.has(node.operator) && this.onlyBinds(node.left);
  }

  precedence(text: string): number | undefined {
    return WORD_OPERATORS.has(text) || text === '~=' ? RELATION : text === '**' ? 11 : JAVA.precedence(text);
  }

  binary(operator: string, left: Expression, right: () => Expression): Expression | undefined {
    if (operator === '&&' || operator === '||') {
      const side = (node: Expression): Expression =>
        this.guarded(this.onlyBinds(node) ? undefined : node) ?? literal(true);
      return { kind: 'logical', operator, left: side(left), right: side(right()) };
    }
    if (operator === '**' || operator === '~=') return MVEL.binary(operator, left, right, this.cursor);
    if (!COMPARISONS.has(operator) && !WORD_OPERATORS.has(operator)) return undefined;
    const relation = this.relation(operator, left, right);
    this.subject = left;
    return this.guarded(relation);
  }

  private relation(operator: string, left: Expression, right: () => Expression): Expression {
    const { cursor } = this;
    const negated = (word: string): Expression => ({
      kind: 'unary',
      operator: '!',
      operand: cursor.nested(() => this.relation(word, left, right)),
    });
    switch (operator) {
      case 'not':
        if (!WORD_OPERATORS.has(cursor.peek().text))
          throw cursor.expected('an operator such as "in" or "matches"');
        return negated(cursor.word());
      case 'excludes':
        return negated('contains');
      case 'notin':
        return negated('in');
      case 'in':
        return operatorCall('in', left, ...args(cursor));
      case 'instanceof':
        return { kind: 'instanceof', operand: left, type: type(cursor) };
      case 'str': {
        const test = cursor.inside('[').rest();
        if (!/^(startsWith|endsWith|length)$/.test(test))
          throw cursor.error('str[ ] takes startsWith, endsWith or length');
        return operatorCall(test, left, right());
      }
      case '==':
      case '!=':
        return MVEL.binary(operator, left, right, cursor) as Expression;
    }
    if (COMPARISONS.has(operator)) return { kind: 'binary', operator: operator as '<', left, right: right() };
    const isTemporal = (TEMPORAL_OPERATORS as readonly string[]).includes(operator);
    const at = cursor.offset;
    const bounds = isTemporal && cursor.at('[') ? cursor.inside('[').rest().split(',').filter(Boolean) : [];
    return operatorCall(operator, left, right(), ...bounds.map((bound) => literal(duration(bound, at))));
  }

  primary(): Expression | undefined {
    const { cursor } = this;
    const beginsClause =
      cursor.position === this.start || ['(', '&&', '||', ','].includes(cursor.peek(-1).text);
    if (beginsClause && this.subject && this.isOperatorAt(0)) return this.subject;
    if (beginsClause && cursor.at('/'))
      throw cursor.error('OOPath is not supported. Use "from" for each step of the path');
    if (cursor.peek().kind === 'word') {
      if (this.binds && beginsClause && cursor.at(':', 1)) return this.binding();
      if (cursor.at('(', 1) && this.opensRestriction(1)) {
        this.subject = { kind: 'name', name: cursor.word() };
        return unary(cursor);
      }
      // `empty` is also a property of lists.
      if (beginsClause && cursor.at('empty')) return undefined;
    }
    return cursor.at('(') ? undefined : MVEL.primary(cursor);
  }

  private binding(): Expression {
    const { cursor } = this;
    const name = cursor.word();
    cursor.next();
    const unifies = cursor.accept('=');
    const value = cursor.accept('empty') ? ({ kind: 'name', name: 'empty' } as const) : unary(cursor);
    // Drools 4's predicate: `$age : age -> ( $age > 17 )`.
    const predicate = cursor.accept('->') ? unary(cursor) : undefined;
    this.bindings.push({ name, value, unifies });
    return predicate ? operatorCall('eval', predicate) : value;
  }

  /** `level ( > 10 && < 20 )` */
  private opensRestriction(ahead: number): boolean {
    while (this.cursor.at('(', ahead)) ahead += 1;
    return (
      COMPARISONS.has(this.cursor.peek(ahead).text) ||
      (this.isOperatorAt(ahead) && !this.cursor.at('(', ahead + 1))
    );
  }

  /** A word such as `matches` may also be a field, which no operand would follow. */
  private isOperatorAt(ahead: number): boolean {
    const { text } = this.cursor.peek(ahead);
    if (!WORD_OPERATORS.has(text)) return COMPARISONS.has(text);
    const next = this.cursor.peek(ahead + 1);
    if (next.kind === 'word') return text === 'not' || !WORD_OPERATORS.has(next.text);
    return next.kind === 'literal' || next.text === '[' || (next.text === '(' && text.endsWith('in'));
  }

  suffix(_: unknown, target: Expression): Expression | undefined {
    const { cursor } = this;
    if (cursor.at('!') && cursor.at('.', 1)) {
      cursor.next();
      this.guards.push({ kind: 'binary', operator: '!=', left: target, right: literal(null) });
      return target;
    }
    if (cursor.accept('#')) {
      let name = cursor.word();
      while (/^\p{Ll}[^.]*$/u.test(name) && cursor.accept('.')) name = cursor.word();
      this.guards.push({ kind: 'instanceof', operand: target, type: { name, dimensions: 0 } });
      return { kind: 'cast', type: { name, dimensions: 0 }, operand: target };
    }
    return cursor.at('.') && cursor.at('(', 1) ? this.group(target) : MVEL.suffix(cursor, target);
  }

  /** `address.( city == "Oslo", $zip : zip )` */
  private group(target: Expression): Expression {
    const { cursor } = this;
    cursor.position += 2;
    const inner = constraints(cursor);
    cursor.expect(')');
    for (const binding of inner.flatMap(({ bindings }) => bindings))
      this.bindings.push({ ...binding, value: operatorCall('within', target, binding.value) });
    return operatorCall(
      'within',
      target,
      inner.map(({ test }) => test).reduce(both, undefined) ?? literal(true),
    );
  }

  statement(): undefined {
    return undefined;
  }
}
