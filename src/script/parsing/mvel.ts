/** MVEL, as what it adds to Java's grammar. */
import { SUBJECT, type Expression, type MvelOperator, type Statement } from '../syntax';
import { Cursor, precedenceOf, type Extension } from './cursor';
import { args, expression } from './java-expressions';
import { binding, block, parenthesized, statement, statements } from './java-statements';
import { isName, type } from './java-types';
import { lexMvel } from './lexer';

const PRECEDENCE = precedenceOf([
  '|| or',
  '&& and',
  '|',
  '^',
  '&',
  '== != ~=',
  '< > <= >= instanceof is contains',
  '<< >> >>>',
  '+ - #',
  '* / %',
  '**',
]);
const OWN_OPERATORS: readonly string[] = ['**', '#', 'contains', '~=', 'or'] satisfies MvelOperator[];
const EMPTY: Expression = { kind: 'literal', value: '' };
const NULL: Expression = { kind: 'literal', value: null };
const subject: Expression = { kind: 'name', name: SUBJECT };

/** `isTyped` is for scripts that jBPM compiles, which know the types of their variables. */
export function parseMvel(source: string, isTyped: boolean): Statement[] {
  const extension = mvelExtension(isTyped);
  return returningLast(statements(new Cursor(lexMvel(source), { extension, longsHoldIds: true })));
}

export function mvelExtension(isTyped: boolean): Extension {
  return {
    reserved: new Set(['and', 'or', 'is', 'in', 'contains']),
    unreserved: new Set(['continue', 'break']),
    precedence: PRECEDENCE,
    binary: (operator, left, right, cursor) =>
      operator === '/' ? division(left, right(), isTyped) : binary(operator, left, right, cursor),
    primary,
    suffix,
    statement: ownStatement,
  };
}

/** A script, a function and a branch are each worth their last statement. */
function returningLast(body: Statement[]): Statement[] {
  const returning = (last: Statement): Statement => {
    if (last.kind === 'expression') return { kind: 'return', value: last.expression };
    if (last.kind === 'block') return { ...last, body: returningLast(last.body) };
    if (last.kind !== 'if') return last;
    return { ...last, then: returning(last.then), otherwise: last.otherwise && returning(last.otherwise) };
  };
  const index = body.findLastIndex((each) => each.kind !== 'block' || each.body.length > 0);
  return body.map((each, at) => (at === index ? returning(each) : each));
}

/** Whole division takes operands whose types are known beforehand, and not two literals. */
function division(left: Expression, right: Expression, isTyped: boolean): Expression {
  const isKnown = (node: Expression): boolean =>
    node.kind === 'binary'
      ? isKnown(node.left) && isKnown(node.right)
      : node.kind === 'name' || node.kind === 'literal';
  const isWhole =
    isTyped && isKnown(left) && isKnown(right) && (left.kind !== 'literal' || right.kind !== 'literal');
  return isWhole
    ? { kind: 'binary', operator: '/', left, right }
    : { kind: 'mvel', operator: 'quotient', left, right };
}

function binary(
  operator: string,
  left: Expression,
  right: () => Expression,
  cursor: Cursor,
): Expression | undefined {
  if (operator === 'is') return { kind: 'instanceof', operand: left, type: type(cursor) };
  if (operator === 'and') return { kind: 'logical', operator: '&&', left, right: right() };
  if (OWN_OPERATORS.includes(operator))
    return { kind: 'mvel', operator: operator as MvelOperator, left, right: right() };
  if (operator !== '==' && operator !== '!=') return undefined;
  const other = right();
  if (left !== EMPTY && other !== EMPTY) return { kind: 'binary', operator, left, right: other };
  const isEmpty: Expression = { kind: 'unary', operator: 'empty', operand: left === EMPTY ? other : left };
  return operator === '==' ? isEmpty : { kind: 'unary', operator: '!', operand: isEmpty };
}

function primary(cursor: Cursor): Expression | undefined {
  if (cursor.accept('empty')) return EMPTY;
  if (cursor.accept('nil')) return NULL;
  if (cursor.accept('[')) return listOrMap(cursor);
  if (cursor.accept('{')) {
    const items = cursor.list('}', () => expression(cursor));
    return { kind: 'array', type: { name: 'Object', dimensions: 1 }, lengths: [], items };
  }
  if (!cursor.accept('(')) return undefined;
  const value = expression(cursor);
  const items = cursor.accept('in') ? expression(cursor) : undefined;
  const filter = items && cursor.accept('if') ? expression(cursor) : undefined;
  cursor.expect(')');
  return items ? { kind: 'projection', value, items, filter } : value;
}

function listOrMap(cursor: Cursor): Expression {
  if (cursor.at(']', 1) && cursor.accept(':') && cursor.accept(']')) return { kind: 'map', entries: [] };
  let isMap: boolean | undefined;
  const entries = cursor.list(']', (): [Expression, Expression] => {
    const first = expression(cursor);
    if (!(isMap ??= cursor.at(':'))) return [first, NULL];
    cursor.expect(':');
    return [first, expression(cursor)];
  });
  return isMap ? { kind: 'map', entries } : { kind: 'list', items: entries.map(([item]) => item) };
}

function member(cursor: Cursor, target: Expression): Expression {
  const name = cursor.word();
  return cursor.at('(')
    ? { kind: 'call', target, name, args: args(cursor) }
    : { kind: 'member', target, name };
}

/** A null before `.?` makes the rest of the path null too. */
function suffix(cursor: Cursor, guard: Expression): Expression | undefined {
  if (!cursor.accept('.?')) return undefined;
  let value = member(cursor, subject);
  for (; cursor.accept('.'); cursor.deepen()) value = member(cursor, value);
  return { kind: 'unless-null', guard, value };
}

function ownStatement(cursor: Cursor): Statement | undefined {
  const opens = (word: string): boolean => cursor.at('(', 1) && cursor.accept(word);
  if (opens('with')) return withBlock(cursor);
  if (opens('until')) {
    const test: Expression = { kind: 'unary', operator: '!', operand: parenthesized(cursor) };
    return { kind: 'loop', setup: [], update: [], test, body: statement(cursor) };
  }
  if (opens('foreach')) {
    cursor.expect('(');
    const variable = binding(cursor);
    cursor.expect(':');
    const items = expression(cursor);
    cursor.expect(')');
    return { kind: 'each', variable, items, body: statement(cursor) };
  }
  if (!isName(cursor, 1) || !cursor.at('(', 2) || !(cursor.accept('def') || cursor.accept('function')))
    return undefined;
  const name = cursor.word();
  cursor.expect('(');
  const parameters = cursor.list(')', () => binding(cursor));
  return {
    kind: 'function',
    name,
    parameters,
    body: { kind: 'block', body: returningLast([block(cursor)]) },
  };
}

/** `with (order) { total = 5, setPaid(true) }` */
function withBlock(cursor: Cursor): Statement {
  const value = parenthesized(cursor);
  cursor.expect('{');
  const body = cursor.list('}', (): Statement => {
    let target = member(cursor, subject);
    for (; cursor.accept('.'); cursor.deepen()) target = member(cursor, target);
    if (target.kind !== 'member') return { kind: 'expression', expression: target };
    cursor.expect('=');
    return { kind: 'expression', expression: { kind: 'assign', target, value: expression(cursor) } };
  });
  return { kind: 'block', body: [{ kind: 'declare', variables: [{ name: SUBJECT, value }] }, ...body] };
}
