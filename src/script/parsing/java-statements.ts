import type { Binding, Expression, Statement, StatementOf } from '../syntax';
import { Cursor } from './cursor';
import { expression, initializer } from './java-expressions';
import { emptyBrackets, isName, tryType, type } from './java-types';
import { lexJava } from './lexer';

const MODIFIERS = ['final', 'static', 'public', 'private', 'protected'];

/** Parses Java statements, with BeanShell's liberties: no types needed, functions anywhere, no last semicolon. */
export function parseStatements(source: string, longsHoldIds = false): Statement[] {
  return statements(new Cursor(lexJava(source), { longsHoldIds }));
}

export function statements(cursor: Cursor): Statement[] {
  const body: Statement[] = [];
  while (!cursor.ended) body.push(statement(cursor));
  return body;
}

export function statement(cursor: Cursor): Statement {
  return cursor.nested(() => {
    const extended = cursor.extension?.statement(cursor);
    if (extended) return extended;
    if (cursor.at('{')) return block(cursor);
    if (cursor.accept(';')) return { kind: 'block', body: [] };
    const keyword = KEYWORDS.get(cursor.peek().text);
    if (keyword) {
      cursor.next();
      return keyword(cursor);
    }
    if (isName(cursor) && cursor.at(':', 1)) return labelled(cursor);
    return tryFunction(cursor) ?? ended(cursor, simple(cursor));
  });
}

const KEYWORDS = new Map(
  Object.entries<(cursor: Cursor) => Statement>({
    if: (cursor) => ({
      kind: 'if',
      test: parenthesized(cursor),
      then: statement(cursor),
      otherwise: cursor.accept('else') ? statement(cursor) : undefined,
    }),
    while: (cursor) => ({
      kind: 'loop',
      setup: [],
      update: [],
      test: parenthesized(cursor),
      body: statement(cursor),
    }),
    do: (cursor) => {
      const body = statement(cursor);
      cursor.expect('while');
      return ended(cursor, {
        kind: 'loop',
        setup: [],
        update: [],
        body,
        test: parenthesized(cursor),
        testsLast: true,
      });
    },
    for: forLoop,
    switch: switchStatement,
    try: tryStatement,
    break: (cursor) => ended(cursor, { kind: 'break', label: isName(cursor) ? cursor.word() : undefined }),
    continue: (cursor) =>
      ended(cursor, { kind: 'continue', label: isName(cursor) ? cursor.word() : undefined }),
    return: (cursor) =>
      ended(cursor, {
        kind: 'return',
        value: cursor.at(';') || cursor.ended ? undefined : expression(cursor),
      }),
    throw: (cursor) => ended(cursor, { kind: 'throw', value: expression(cursor) }),
    synchronized: (cursor) => ({
      kind: 'block',
      body: [{ kind: 'expression', expression: parenthesized(cursor) }, block(cursor)],
    }),
    // Classes are found by their simple name, so an import changes nothing.
    import: (cursor) => {
      if (cursor.at('static')) throw cursor.error('Static imports are not supported');
      while (!cursor.accept('*') && cursor.word() && cursor.accept('.'));
      return ended(cursor, { kind: 'block', body: [] });
    },
  }),
);

function ended(cursor: Cursor, result: Statement): Statement {
  const mayOmit = cursor.ended || (cursor.extension && (cursor.at('}') || cursor.peek().startsLine));
  if (!cursor.accept(';') && !mayOmit) throw cursor.expected('";"');
  return result;
}

export function parenthesized(cursor: Cursor): Expression {
  cursor.expect('(');
  const inner = expression(cursor);
  cursor.expect(')');
  return inner;
}

export function block(cursor: Cursor): Statement {
  cursor.expect('{');
  const body: Statement[] = [];
  while (!cursor.at('}') && !cursor.ended) body.push(statement(cursor));
  cursor.expect('}');
  return { kind: 'block', body };
}

function labelled(cursor: Cursor): Statement {
  const label = cursor.word();
  cursor.next();
  const body = statement(cursor);
  return {
    kind: 'labelled',
    label,
    body: body.kind === 'loop' || body.kind === 'each' ? { ...body, label } : body,
  };
}

/** Reads `Type name` or a bare `name`, if either is next. */
function tryBinding(cursor: Cursor): Binding | undefined {
  while (MODIFIERS.some((modifier) => cursor.accept(modifier)));
  if (['class', 'interface', 'enum'].some((word) => cursor.at(word)))
    throw cursor.error('A script cannot declare a class');
  const start = cursor.position;
  const declared = tryType(cursor);
  if (declared && isName(cursor) && !cursor.peek().startsLine) {
    return {
      name: cursor.word(),
      type: { ...declared, dimensions: declared.dimensions + emptyBrackets(cursor) },
    };
  }
  cursor.position = start;
  return isName(cursor) ? { name: cursor.word() } : undefined;
}

export function binding(cursor: Cursor): Binding {
  const found = tryBinding(cursor);
  if (!found) throw cursor.expected('a name');
  return found;
}

/** A declaration or an expression. */
function simple(cursor: Cursor): Statement {
  const start = cursor.position;
  const first = tryBinding(cursor);
  const declared = first?.type;
  if (!declared) {
    cursor.position = start;
    return { kind: 'expression', expression: expression(cursor) };
  }
  const variables: StatementOf<'declare'>['variables'] = [];
  for (let name = first.name; ; name = cursor.word()) {
    variables.push({
      name,
      type: declared,
      value: cursor.accept('=') ? initializer(cursor, declared) : undefined,
    });
    if (!cursor.accept(',')) return { kind: 'declare', variables };
  }
}

function tryFunction(cursor: Cursor): Statement | undefined {
  const start = cursor.position;
  const head = tryBinding(cursor);
  // `twice(a)` is a call until a body follows the parentheses.
  let closing = 1;
  while (head && cursor.at('(') && !['(', ')', ';', ''].includes(cursor.peek(closing).text)) closing += 1;
  const bodyFollows =
    cursor.at(')', closing) && (cursor.at('{', closing + 1) || cursor.at('throws', closing + 1));
  if (!head || !bodyFollows || !cursor.accept('(')) {
    cursor.position = start;
    return undefined;
  }
  const parameters = cursor.list(')', () => binding(cursor));
  if (cursor.accept('throws')) while (type(cursor).name && cursor.accept(','));
  return {
    kind: 'function',
    name: head.name,
    returns: head.type?.name === 'void' ? undefined : head.type,
    parameters,
    body: block(cursor),
  };
}

function forLoop(cursor: Cursor): Statement {
  cursor.expect('(');
  const start = cursor.position;
  const variable = tryBinding(cursor);
  if (variable && cursor.accept(':')) {
    const items = expression(cursor);
    cursor.expect(')');
    return { kind: 'each', variable, items, body: statement(cursor) };
  }
  cursor.position = start;
  const setup = cursor.list(';', () => simple(cursor));
  const test = cursor.at(';') ? undefined : expression(cursor);
  cursor.expect(';');
  return {
    kind: 'loop',
    setup,
    test,
    update: cursor.list(')', () => simple(cursor)),
    body: statement(cursor),
  };
}

function switchStatement(cursor: Cursor): Statement {
  const subject = parenthesized(cursor);
  const cases: StatementOf<'switch'>['cases'] = [];
  cursor.expect('{');
  while (!cursor.accept('}')) {
    const isDefault = cursor.accept('default');
    if (!isDefault) cursor.expect('case');
    const match = isDefault ? undefined : expression(cursor);
    cursor.expect(':');
    const body: Statement[] = [];
    while (!['case', 'default', '}', ''].some((text) => cursor.at(text))) body.push(statement(cursor));
    cases.push({ match, body });
  }
  return { kind: 'switch', subject, cases };
}

function tryStatement(cursor: Cursor): Statement {
  const body = block(cursor);
  const catches: StatementOf<'try'>['catches'] = [];
  while (cursor.accept('catch')) {
    cursor.expect('(');
    cursor.accept('final');
    const types: string[] = [];
    while (!cursor.at(')', 1) && (types.length === 0 || cursor.accept('|'))) types.push(type(cursor).name);
    const name = cursor.word();
    cursor.expect(')');
    catches.push({ types: types.length > 0 ? types : ['Throwable'], name, body: block(cursor) });
  }
  const cleanup = cursor.accept('finally') ? block(cursor) : undefined;
  if (!cleanup && catches.length === 0) throw cursor.expected('"catch" or "finally"');
  return { kind: 'try', body, catches, cleanup };
}
