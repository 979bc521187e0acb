/** The code of a rule file: Java or MVEL, with the `modify` block. */
import type { Cursor, Extension } from '../../script/parsing/cursor';
import { expression, JAVA } from '../../script/parsing/java-expressions';
import { parenthesized, statements } from '../../script/parsing/java-statements';
import { mvelExtension } from '../../script/parsing/mvel';
import type { Expression, Statement } from '../../script/syntax';
import { operatorCall, type RuleDialect } from './syntax';
import type { RuleCursor } from './tokens';

/** Stands for the fact in a `modify` block. */
export const MODIFIED = '(modified)';

const none = (): undefined => undefined;
const MVEL = mvelExtension(false);

const GRAMMARS: Record<RuleDialect, Extension> = {
  java: {
    reserved: new Set(),
    unreserved: new Set(),
    precedence: JAVA.precedence,
    binary: none,
    primary: none,
    suffix: none,
    statement: modifyBlock,
  },
  mvel: { ...MVEL, statement: (cursor) => modifyBlock(cursor) ?? MVEL.statement(cursor) },
};

/** Reads all that the cursor has. */
export function code(cursor: RuleCursor, dialect: RuleDialect): Statement[] {
  return cursor.using(GRAMMARS[dialect], () => statements(cursor));
}

export function codeExpression(cursor: RuleCursor, dialect: RuleDialect): Expression {
  const parsed = cursor.using(GRAMMARS[dialect], () => expression(cursor));
  cursor.finish();
  return parsed;
}

/** `modify( $p ) { setAge( 18 ), name = "Ann" }` is those changes, and then an update that is told of them. */
function modifyBlock(cursor: Cursor): Statement | undefined {
  if (!cursor.at('(', 1) || !cursor.accept('modify')) return undefined;
  const value = parenthesized(cursor);
  const changes: Expression[] = [];
  if (cursor.accept('{')) {
    while (!cursor.accept('}')) {
      if (cursor.ended) throw cursor.expected('"}"');
      if (!cursor.accept(',') && !cursor.accept(';')) changes.push(onFact(expression(cursor), cursor));
    }
  }
  return { kind: 'expression', expression: operatorCall('modify', value, ...changes) };
}

function onFact(node: Expression, cursor: Cursor): Expression {
  const fact: Expression = { kind: 'name', name: MODIFIED };
  switch (node.kind) {
    case 'name':
      return node.name === 'this' ? fact : { kind: 'member', target: fact, name: node.name };
    case 'call':
      return { ...node, target: node.target ? onFact(node.target, cursor) : fact };
    case 'member':
    case 'index':
      return { ...node, target: onFact(node.target, cursor) };
    case 'assign':
      return { ...node, target: onFact(node.target, cursor) as typeof node.target };
    default:
      throw cursor.error('A modify block holds only setters and assignments');
  }
}
