/** The `when` part of a rule, and the body of a query. */
import { ScriptSyntaxError } from '../../script/errors';
import { args } from '../../script/parsing/java-expressions';
import { annotations } from './annotations';
import { code, codeExpression } from './consequences';
import { constraint, constraints, plainExpression } from './constraints';
import type {
  AccumulateFunction,
  Accumulation,
  Condition,
  ConditionOf,
  Constraint,
  Pattern,
  RuleDialect,
  Source,
} from './syntax';
import { duration, type RuleCursor } from './tokens';

const OR = ['or', '||'];
const AND = ['and', '&&'];

export class ConditionParser {
  constructor(
    private readonly cursor: RuleCursor,
    private readonly dialect: RuleDialect,
  ) {}

  /** Reads up to `then`, `end` or a closing parenthesis. */
  all(): Condition[] {
    const { cursor } = this;
    const found: Condition[] = [];
    for (;;) {
      while (cursor.accept(';') || cursor.accept(','));
      const isBinding = cursor.at(':', 1);
      if (cursor.ended || cursor.at(')') || (!isBinding && (cursor.at('then') || cursor.at('end'))))
        return found;
      found.push(this.either());
    }
  }

  private either(): Condition {
    return this.cursor.nested(() =>
      this.joined('or', OR, () => this.joined('and', AND, () => this.element())),
    );
  }

  private joined(kind: 'and' | 'or', words: readonly string[], part: () => Condition): Condition {
    const conditions = [part()];
    while (words.some((word) => this.cursor.accept(word))) conditions.push(part());
    return conditions.length === 1 ? (conditions[0] as Condition) : { kind, conditions };
  }

  private element(): Condition {
    const { cursor } = this;
    annotations(cursor);
    const { text, offset: at } = cursor.peek();
    if (cursor.at(':', 1)) return this.bound();
    if (text === 'not' || text === 'exists') {
      cursor.next();
      return { kind: text, condition: cursor.nested(() => this.element()) };
    }
    if (text === '(') return this.group();
    if (text === 'if' || ((text === 'do' || text === 'break') && cursor.at('[', 1))) return this.branch();
    if (!cursor.at('(', 1)) return this.pattern();
    if (cursor.accept('eval')) {
      const test = codeExpression(cursor.inside('(', this.dialect === 'java'), this.dialect);
      return { kind: 'eval', at, test, dialect: this.dialect };
    }
    if (cursor.accept('forall')) return this.forall();
    if (cursor.accept('accumulate') || cursor.accept('acc'))
      return { kind: 'accumulate', at, ...this.accumulation() };
    return this.pattern();
  }

  private group(): Condition {
    const { cursor } = this;
    cursor.expect('(');
    const kind = cursor.accept('or') ? 'or' : 'and';
    cursor.accept('and');
    const conditions = this.all();
    if (conditions.length === 0) throw cursor.expected('a pattern');
    cursor.expect(')');
    return conditions.length === 1 ? (conditions[0] as Condition) : { kind, conditions };
  }

  /** `$p : Person()`, or `$p : ( Child() or Pensioner() )`. */
  private bound(): Condition {
    const { cursor } = this;
    const binding = cursor.word();
    cursor.next();
    cursor.accept('=');
    const bind = (condition: Condition): Condition => {
      if (condition.kind === 'pattern') return { ...condition, binding };
      if (condition.kind === 'or') return { ...condition, conditions: condition.conditions.map(bind) };
      throw cursor.error(`Only a pattern can be bound to ${binding}`);
    };
    return bind(cursor.at('(') ? this.group() : this.pattern());
  }

  /** All that match the first pattern match the rest. One pattern alone is tested on every fact of its type. */
  private forall(): Condition {
    const { cursor } = this;
    const at = cursor.offset;
    cursor.expect('(');
    const [first, ...rest] = this.all();
    cursor.expect(')');
    const none = (condition: Condition): Condition => ({ kind: 'not', condition });
    if (first && rest.length > 0)
      return none({ kind: 'and', conditions: [first, none({ kind: 'and', conditions: rest })] });
    if (first?.kind !== 'pattern') throw new ScriptSyntaxError('forall needs a pattern', at);
    const each = `(each ${at})`;
    const isSame: Constraint = {
      at,
      bindings: [],
      test: {
        kind: 'call',
        name: '(same)',
        args: [
          { kind: 'name', name: 'this' },
          { kind: 'name', name: each },
        ],
      },
    };
    const every = { ...first, binding: each, positional: [], constraints: [] };
    return none({
      kind: 'and',
      conditions: [every, none({ ...first, constraints: [isSame, ...first.constraints] })],
    });
  }

  private branch(): Condition {
    const { cursor } = this;
    const branch: ConditionOf<'branch'> = { kind: 'branch', at: cursor.offset, cases: [] };
    do {
      const inner = cursor.accept('if') ? cursor.inside('(') : undefined;
      const test = inner && constraint(inner);
      inner?.finish();
      const breaks = cursor.accept('break');
      if (!breaks) cursor.expect('do');
      branch.cases.push({ test, breaks, consequence: cursor.inside('[').rest() });
    } while (cursor.accept('else'));
    return branch;
  }

  pattern(): Pattern {
    const { cursor } = this;
    const isPull = cursor.accept('?') || undefined;
    const at = cursor.offset;
    if (cursor.at('/'))
      throw cursor.error('OOPath is not supported. Use a pattern, with "from" for each step of the path');
    if (cursor.peek().kind !== 'word' || cursor.at('rule')) throw cursor.expected('a pattern, or "then"');
    const type = cursor.dotted();
    cursor.expect('(');
    const first = constraints(cursor);
    const [positional, named] = cursor.accept(';') ? [first, constraints(cursor)] : [[], first];
    cursor.expect(')');
    const watched = annotations(cursor).get('watch');
    const window = cursor.accept('over') ? this.window() : undefined;
    const source = cursor.accept('from') ? this.source() : undefined;
    const watch = (watched ?? annotations(cursor).get('watch'))
      ?.split(',')
      .map((each) => each.replace(/\s/g, ''));
    return { kind: 'pattern', at, type, isPull, positional, constraints: named, watch, window, source };
  }

  private window(): Pattern['window'] {
    const { cursor } = this;
    cursor.expect('window');
    cursor.expect(':');
    const { text: kind, offset } = cursor.peek();
    if (kind !== 'time' && kind !== 'length') throw cursor.expected('"time" or "length"');
    cursor.next();
    const size = cursor.inside('(').rest();
    if (kind === 'length' && !/^[1-9]\d*$/.test(size))
      throw new ScriptSyntaxError(`"${size}" is not a number of events`, offset);
    return { kind, size: kind === 'time' ? duration(size, offset) : Number(size) };
  }

  private source(): Source {
    const { cursor } = this;
    if (cursor.acceptPhrase('entry-point')) return { kind: 'entry-point', name: cursor.name() };
    if (
      cursor.peek(1).kind === 'word' &&
      !cursor.peek(1).startsLine &&
      !cursor.at('(', 2) &&
      cursor.accept('window')
    )
      return { kind: 'window', name: cursor.word() };
    if (cursor.at('(', 1) && cursor.accept('collect')) return { kind: 'collect', pattern: this.group() };
    if (cursor.at('(', 1) && (cursor.accept('accumulate') || cursor.accept('acc'))) {
      const { constraints: extra, ...accumulation } = this.accumulation();
      if (extra.length > 0 || accumulation.functions.length > 1)
        throw cursor.error('After "from", accumulate takes one function and no constraints');
      return { kind: 'accumulate', ...accumulation };
    }
    cursor.accept('return');
    const at = cursor.offset;
    // A parenthesis on the next line opens a condition, and no call.
    const end = this.endOfSource();
    const inner = cursor.upTo(end, false);
    const items = plainExpression(inner);
    cursor.position = end - (inner.lexemes.length - 1 - inner.position);
    return { kind: 'expression', at, items };
  }

  /** An expression after `from` has no delimiter. It ends before a word that follows an operand, or a line that a bracket begins. */
  private endOfSource(): number {
    const { cursor } = this;
    const start = cursor.position;
    for (let followsOperand = false; !cursor.ended;) {
      const { kind, text, startsLine } = cursor.peek();
      const isStop =
        kind === 'word' ||
        (text === '(' &&
          (startsLine || (cursor.text.charAt(cursor.offset - 1) === ' ' && this.opensCondition())));
      if (
        [')', ',', ';', '&&', '||'].includes(text) ||
        (followsOperand && (isStop || (text === '?' && startsLine)))
      )
        break;
      const opens = kind === 'symbol' && '([{'.includes(text);
      followsOperand = opens || (kind !== 'symbol' && text !== 'new');
      cursor.position = (opens ? cursor.closing() : cursor.position) + 1;
    }
    const end = cursor.position;
    cursor.position = start;
    return end;
  }

  private opensCondition(): boolean {
    const { cursor } = this;
    return (
      /^(and|or|not|exists|eval)$/.test(cursor.peek(1).text) ||
      cursor.at(':', 2) ||
      (/^\p{Lu}/u.test(cursor.peek(1).text) && cursor.at('(', 2))
    );
  }

  private accumulation(): Accumulation & { constraints: Constraint[] } {
    const { cursor } = this;
    cursor.expect('(');
    const inputs = [this.either()];
    while (!cursor.accept(',') && !cursor.accept(';') && !cursor.at('init')) inputs.push(this.either());
    const functions = [cursor.at('init') ? this.inlineFunction() : this.accumulateFunction()];
    while (cursor.accept(',')) functions.push(this.accumulateFunction());
    const tests = cursor.accept(';') ? constraints(cursor) : [];
    cursor.expect(')');
    return { inputs: { kind: 'and', conditions: inputs }, functions, constraints: tests };
  }

  private accumulateFunction(): AccumulateFunction {
    const { cursor } = this;
    const binding = cursor.at(':', 1) ? cursor.word() : undefined;
    if (binding !== undefined && cursor.accept(':')) cursor.accept('=');
    const at = cursor.offset;
    const name = cursor.word();
    const list = plainExpression(cursor, () => ({ kind: 'list', items: args(cursor) }));
    return { at, binding, name, args: list.kind === 'list' ? list.items : [] };
  }

  private inlineFunction(): AccumulateFunction {
    const { cursor, dialect } = this;
    const at = cursor.offset;
    const part = (word: string): RuleCursor => {
      while (cursor.accept(',') || cursor.accept(';'));
      cursor.expect(word);
      return cursor.inside('(', dialect === 'java');
    };
    const [init, action] = [code(part('init'), dialect), code(part('action'), dialect)];
    const reverse =
      cursor.at('reverse') || cursor.at('reverse', 1) ? code(part('reverse'), dialect) : undefined;
    return { at, dialect, init, action, reverse, result: codeExpression(part('result'), dialect) };
  }
}
