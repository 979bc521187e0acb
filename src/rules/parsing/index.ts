/** Parses a DRL file. A fault costs only the rule that has it, so that one pass reports all. */
import { simpleName } from '../../model/values';
import { ScriptSyntaxError } from '../../script/errors';
import { tryType, type } from '../../script/parsing/java-types';
import { annotations } from './annotations';
import { attribute, ATTRIBUTE_NAMES } from './attributes';
import { ConditionParser } from './conditions';
import { code } from './consequences';
import { declaration } from './declarations';
import type { Attributes, Condition, Query, Rule, RuleSource } from './syntax';
import { lexRules, RuleCursor } from './tokens';

const MAX_FAULTS = 100;
const OPENERS = new Set(['rule', 'query', 'declare', 'function', 'import', 'global', 'package']);

export function parseRules(text: string): RuleSource {
  const cursor = new RuleCursor(text, lexRules(text));
  const source: RuleSource = {
    imports: [],
    globals: [],
    types: [],
    windows: [],
    functions: [],
    rules: [],
    queries: [],
    problems: [],
  };
  const defaults: Attributes = {};
  while (!cursor.ended) {
    const start = cursor.position;
    try {
      cursor.nested(() => element(cursor, source, defaults));
    } catch (error) {
      if (!(error instanceof ScriptSyntaxError)) throw error;
      const [message = '', hint = 'Mend the rule.'] = error.message.split(/(?<=not supported)\. /);
      const code = /not supported/.test(message) ? 'unsupported-rule' : 'rule-syntax';
      source.problems.push({
        at: error.offset,
        code,
        message: `${message}.`,
        hint: hint.replace(/\.?$/, '.'),
      });
      // Each fault can have cost a look at all the rest.
      if (source.problems.length >= MAX_FAULTS) break;
      cursor.position = start + 1;
      skipToElement(cursor);
    }
  }
  // A default holds for the rules before it too.
  for (const rule of source.rules) rule.attributes = { ...defaults, ...rule.attributes };
  return source;
}

function skipToElement(cursor: RuleCursor): void {
  while (!cursor.ended && !(OPENERS.has(cursor.peek().text) && cursor.peek().startsLine)) cursor.next();
}

/** The conditions of a gateway, a milestone or an event, which stand alone. */
export function parseConditions(text: string): Condition[] {
  const cursor = new RuleCursor(text, lexRules(text));
  const conditions = new ConditionParser(cursor, 'mvel').all();
  cursor.finish();
  return conditions;
}

function element(cursor: RuleCursor, source: RuleSource, defaults: Attributes): void {
  const at = cursor.offset;
  if (cursor.accept(';')) return;
  if (cursor.accept('rule')) return void source.rules.push(rule(cursor, at, defaults));
  if (cursor.accept('query')) return void source.queries.push(query(cursor, at, defaults));
  if (cursor.accept('declare')) return declaration(cursor, source);
  if (cursor.accept('package')) return void (source.package = cursor.dotted());
  if (cursor.accept('import')) return imported(cursor, source);
  if (cursor.accept('global'))
    return void source.globals.push({ type: simpleName(type(cursor).name), name: cursor.word() });
  if (cursor.accept('function')) return void source.functions.push({ at, declaration: functionOf(cursor) });
  if (cursor.at('unit'))
    throw cursor.error('Rule units are not supported. Leave the line out, and match on facts');
  const given = attribute(cursor);
  if (!given) throw cursor.expected('"rule", "query", "declare", "function", "global" or "import"');
  Object.assign(defaults, given);
}

function imported(cursor: RuleCursor, source: RuleSource): void {
  const isMarked = (word: string): boolean => cursor.peek(1).kind === 'word' && cursor.accept(word);
  if (isMarked('accumulate') || isMarked('acc')) {
    cursor.dotted();
    return void cursor.word();
  }
  const isMember = isMarked('function') || isMarked('static');
  const [name = '', from = ''] = cursor.dotted().split('.').reverse();
  // Classes are found by their simple name, so their imports change nothing.
  if (isMember) source.imports.push({ name, from });
}

function functionOf(cursor: RuleCursor): RuleSource['functions'][number]['declaration'] {
  const start = cursor.position;
  const at = cursor.offset;
  while (!cursor.at('{') && !cursor.ended) cursor.next();
  const end = cursor.ended ? cursor.position : cursor.closing() + 1;
  cursor.position = start;
  const [declared] = code(cursor.upTo(end, true), 'java');
  if (declared?.kind !== 'function')
    throw new ScriptSyntaxError('Expected a function such as "int twice( int n ) { ... }"', at);
  return declared;
}

function rule(cursor: RuleCursor, at: number, defaults: Attributes): Rule {
  const name = cursor.name();
  const parent = cursor.accept('extends') ? cursor.name() : undefined;
  const attributes: Attributes = {};
  if (cursor.accept('attributes')) cursor.accept(':');
  while (!cursor.at('when') && !cursor.at('then') && !cursor.at('end')) {
    const annotated = annotations(cursor, true);
    if (annotated.size > 0) attributes.metadata = [...(attributes.metadata ?? []), ...annotated];
    if (annotated.size > 0 || cursor.accept(',') || cursor.accept(';')) continue;
    const given = attribute(cursor);
    if (!given)
      throw cursor.expected(`"when", or an attribute (${ATTRIBUTE_NAMES.slice(0, 7).join(', ')}, ...)`);
    Object.assign(attributes, given);
  }
  const dialect = (attributes.dialect ??= defaults.dialect ?? 'java');
  if (cursor.accept('when')) cursor.accept(':');
  const conditions = new ConditionParser(cursor, dialect).all();
  const consequences: Rule['consequences'] = new Map();
  if (!cursor.at('then') && !cursor.at('end')) throw cursor.expected('a pattern, or "then"');
  while (cursor.accept('then')) {
    const isNamed = cursor.at('[') && !cursor.peek().startsLine;
    const label = isNamed ? cursor.inside('[').rest() : '';
    const start = cursor.offset;
    consequences.set(label, {
      at: start,
      body: code(cursor.upTo(endOfCode(cursor, name, at), dialect === 'java'), dialect),
    });
  }
  cursor.expect('end');
  return { at, name, parent, attributes, conditions, consequences };
}

/** `end` may be a variable too, so only what follows tells that it closes the rule. */
function endOfCode(cursor: RuleCursor, name: string, at: number): number {
  for (let ahead = 0; cursor.peek(ahead).kind !== 'end'; ahead++) {
    const { text, startsLine } = cursor.peek(ahead);
    const next = cursor.peek(ahead + 1);
    if (text === 'rule' && startsLine && next.kind === 'literal') break;
    if (text === 'then' && next.text === '[') return cursor.position + ahead;
    if (text !== 'end' || cursor.at('.', ahead - 1)) continue;
    const after = next.text === ';' ? cursor.peek(ahead + 2) : next;
    const endsStatement = startsLine || [';', '}', 'then'].includes(cursor.peek(ahead - 1).text);
    if (
      after.kind === 'end' ||
      OPENERS.has(after.text) ||
      (endsStatement && (next.kind === 'word' || next.startsLine))
    )
      return cursor.position + ahead;
  }
  throw new ScriptSyntaxError(`The rule "${name}" has no "end"`, at);
}

function query(cursor: RuleCursor, at: number, { dialect = 'java' }: Attributes): Query {
  const name = cursor.name();
  const parameters =
    hasParameters(cursor) && cursor.accept('(') ? cursor.list(')', () => parameter(cursor)) : [];
  annotations(cursor);
  const conditions = new ConditionParser(cursor, dialect).all();
  cursor.expect('end');
  return { at, name, parameters, conditions };
}

/** The body may begin with a parenthesis too. */
function hasParameters(cursor: RuleCursor): boolean {
  if (!cursor.at('(')) return false;
  return cursor.lexemes.slice(cursor.position + 1, cursor.closing()).every(({ text }) => text !== '(');
}

function parameter(cursor: RuleCursor): Query['parameters'][number] {
  const isTyped = !cursor.at(',', 1) && !cursor.at(')', 1);
  const declared = isTyped ? tryType(cursor) : undefined;
  return { type: declared && simpleName(declared.name), name: cursor.word() };
}
