import type { BinaryOperator, Expression, UnaryOperator } from '../syntax';
import { Cursor, precedenceOf, WORD_LITERALS } from './cursor';
import { lexEl } from './lexer';

const PRECEDENCE = precedenceOf([
  '|| or',
  '&& and',
  '== != eq ne',
  '< > <= >= lt gt le ge',
  '+ -',
  '* / % div mod',
]);
const SYMBOLS = new Map(
  Object.entries({
    or: '||',
    and: '&&',
    eq: '==',
    ne: '!=',
    lt: '<',
    gt: '>',
    le: '<=',
    ge: '>=',
    div: '/',
    mod: '%',
    not: '!',
  }),
);

/** Parses text with `#{...}` or `${...}` in it. One expression with no text around it keeps its type. */
export function parseEl(source: string): Expression {
  const parts: Expression[] = [];
  const opening = /[#$]\{/g;
  let offset = 0;
  for (let match = opening.exec(source); match; match = opening.exec(source)) {
    if (match.index > offset) parts.push({ kind: 'literal', value: source.slice(offset, match.index) });
    const cursor = new Cursor(lexEl(source, opening.lastIndex));
    parts.push(expression(cursor));
    offset = opening.lastIndex = cursor.peek().offset + 1;
    cursor.expect('}');
  }
  if (offset < source.length) parts.push({ kind: 'literal', value: source.slice(offset) });
  return parts.length === 1 && parts[0] ? parts[0] : { kind: 'template', parts };
}

function expression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const test = cursor.operators(PRECEDENCE, () => unary(cursor), binary);
    if (!cursor.accept('?')) return test;
    const then = expression(cursor);
    cursor.expect(':');
    return { kind: 'conditional', test, then, otherwise: expression(cursor) };
  });
}

function binary(spelling: string, left: Expression, right: () => Expression): Expression {
  const operator = SYMBOLS.get(spelling) ?? spelling;
  if (operator === '&&' || operator === '||') return { kind: 'logical', operator, left, right: right() };
  return { kind: 'binary', operator: operator as BinaryOperator, left, right: right() };
}

function unary(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const operator = SYMBOLS.get(cursor.peek().text) ?? cursor.peek().text;
    if (!['-', '!', 'empty'].includes(operator)) return suffixes(cursor, primary(cursor));
    cursor.next();
    return { kind: 'unary', operator: operator as UnaryOperator, operand: unary(cursor) };
  });
}

function primary(cursor: Cursor): Expression {
  if (cursor.accept('(')) {
    const inner = expression(cursor);
    cursor.expect(')');
    return inner;
  }
  const { kind, text, value = null } = cursor.peek();
  if (kind === 'symbol' || SYMBOLS.has(text)) throw cursor.expected('a value');
  cursor.next();
  return kind === 'literal' ? { kind, value } : (WORD_LITERALS.get(text) ?? { kind: 'name', name: text });
}

function suffixes(cursor: Cursor, target: Expression): Expression {
  for (; ; cursor.deepen()) {
    if (cursor.accept('[')) {
      target = { kind: 'index', target, index: expression(cursor) };
      cursor.expect(']');
    } else if (cursor.accept('.')) {
      const name = cursor.word();
      target = cursor.accept('(')
        ? { kind: 'call', target, name, args: cursor.list(')', () => expression(cursor)) }
        : { kind: 'member', target, name };
    } else {
      return target;
    }
  }
}
