import { PRIMITIVES } from '../conversion';
import type {
  ArithmeticOperator,
  Assignable,
  BinaryOperator,
  Expression,
  TypeName,
  UnaryOperator,
} from '../syntax';
import { precedenceOf, WORD_LITERALS, type Cursor } from './cursor';
import { emptyBrackets, isName, tryType, type } from './java-types';

export const JAVA = {
  precedence: precedenceOf([
    '||',
    '&&',
    '|',
    '^',
    '&',
    '== !=',
    '< > <= >= instanceof',
    '<< >> >>>',
    '+ -',
    '* / %',
  ]),
};
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/;

export function expression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const left = cursor.operators(
      (text) => (cursor.extension ?? JAVA).precedence(text),
      () => unary(cursor),
      (operator, operand, right): Expression => {
        const extended = cursor.extension?.binary(operator, operand, right, cursor);
        if (extended) return extended;
        if (operator === 'instanceof') return { kind: 'instanceof', operand, type: type(cursor) };
        if (operator === '&&' || operator === '||')
          return { kind: 'logical', operator, left: operand, right: right() };
        return { kind: 'binary', operator: operator as BinaryOperator, left: operand, right: right() };
      },
    );
    if (cursor.accept('?')) {
      const then = expression(cursor);
      cursor.expect(':');
      return { kind: 'conditional', test: left, then, otherwise: expression(cursor) };
    }
    if (cursor.at('->')) throw cursor.error('Lambdas are not supported');
    const assignment = ASSIGNMENT.exec(cursor.peek().text);
    if (!assignment) return left;
    const target = assignable(cursor, left);
    cursor.next();
    return {
      kind: 'assign',
      target,
      operator: assignment[1] as ArithmeticOperator | undefined,
      value: expression(cursor),
    };
  });
}

/** The value of a declaration, where `{ 1, 2 }` may stand for an array. */
export function initializer(cursor: Cursor, declared: TypeName): Expression {
  if (!cursor.accept('{')) return expression(cursor);
  const element = { name: declared.name, dimensions: Math.max(declared.dimensions - 1, 0) };
  const items = cursor.nested(() => cursor.list('}', () => initializer(cursor, element)));
  return { kind: 'array', type: { ...element, dimensions: element.dimensions + 1 }, lengths: [], items };
}

function assignable(cursor: Cursor, target: Expression): Assignable {
  if (target.kind === 'name' || target.kind === 'member' || target.kind === 'index') return target;
  throw cursor.error('Only a variable, a property or an element can be assigned');
}

function increment(cursor: Cursor, symbol: string, target: Expression, postfix: boolean): Expression {
  const operator = symbol === '++' ? '+' : '-';
  return {
    kind: 'assign',
    target: assignable(cursor, target),
    operator,
    value: { kind: 'literal', value: 1 },
    postfix,
  };
}

export function unary(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const { text } = cursor.peek();
    if (cursor.accept('++') || cursor.accept('--')) return increment(cursor, text, unary(cursor), false);
    if (['-', '+', '!', '~'].includes(text))
      return { kind: 'unary', operator: cursor.next().text as UnaryOperator, operand: unary(cursor) };
    const castType = tryCast(cursor);
    return castType
      ? { kind: 'cast', type: castType, operand: unary(cursor) }
      : suffixes(cursor, cursor.extension?.primary(cursor) ?? primary(cursor));
  });
}

/** `(a) - b` subtracts and `(int) -b` casts: only what follows tells them apart. */
function tryCast(cursor: Cursor): TypeName | undefined {
  const start = cursor.position;
  const found = cursor.accept('(') ? tryType(cursor) : undefined;
  if (found && cursor.accept(')')) {
    const { kind, text, startsLine } = cursor.peek();
    const operandFollows =
      kind === 'literal' ||
      (kind === 'word' && text !== 'instanceof' && !cursor.extension?.reserved.has(text) && !startsLine) ||
      ['(', '!', '~'].includes(text);
    if (operandFollows || PRIMITIVES.has(found.name)) return found;
  }
  cursor.position = start;
  return undefined;
}

function primary(cursor: Cursor): Expression {
  if (cursor.accept('(')) {
    const inner = expression(cursor);
    cursor.expect(')');
    return inner;
  }
  if (cursor.accept('new')) return creation(cursor);
  if (cursor.accept('void')) return { kind: 'void' };
  const { kind, text, value = null } = cursor.peek();
  const literal = kind === 'literal' ? { kind, value } : WORD_LITERALS.get(text);
  if (!literal && !isName(cursor)) throw cursor.expected('a value');
  cursor.next();
  return (
    literal ??
    (cursor.at('(') ? { kind: 'call', name: text, args: args(cursor) } : { kind: 'name', name: text })
  );
}

function creation(cursor: Cursor): Expression {
  const created = type(cursor);
  if (created.dimensions > 0) {
    if (!cursor.at('{')) throw cursor.expected('"{"');
    return initializer(cursor, created);
  }
  if (!cursor.at('[')) {
    const values = args(cursor);
    if (cursor.at('{')) throw cursor.error('Anonymous classes are not supported');
    return { kind: 'new', type: created.name, args: values };
  }
  const lengths: Expression[] = [];
  while (!cursor.at(']', 1) && cursor.accept('[')) {
    cursor.deepen();
    lengths.push(expression(cursor));
    cursor.expect(']');
  }
  return {
    kind: 'array',
    type: { name: created.name, dimensions: lengths.length + emptyBrackets(cursor) },
    lengths,
  };
}

export function args(cursor: Cursor): Expression[] {
  cursor.expect('(');
  return cursor.list(')', () => expression(cursor));
}

function suffixes(cursor: Cursor, target: Expression): Expression {
  for (; ; cursor.deepen()) {
    const { text, startsLine } = cursor.peek();
    const extended = cursor.extension?.suffix(cursor, target);
    if (extended) {
      target = extended;
    } else if (startsLine && text !== '.') {
      return target;
    } else if (cursor.accept('[')) {
      target = { kind: 'index', target, index: expression(cursor) };
      cursor.expect(']');
    } else if (cursor.accept('.')) {
      const name = cursor.word();
      target = cursor.at('(')
        ? { kind: 'call', target, name, args: args(cursor) }
        : { kind: 'member', target, name };
    } else if (
      !cursor.extension &&
      cursor.at('{') &&
      cursor.peek(1).kind === 'literal' &&
      cursor.at('}', 2)
    ) {
      // BeanShell's `map{"key"}`.
      cursor.next();
      target = { kind: 'index', target, index: expression(cursor) };
      cursor.next();
    } else if (cursor.accept('++') || cursor.accept('--')) {
      target = increment(cursor, text, target, true);
    } else {
      return target;
    }
  }
}
