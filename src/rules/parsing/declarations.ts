/** `declare` blocks: types, enums, windows and entry points. */
import type { RecordField, RecordType } from '../../model/data';
import { simpleName } from '../../model/values';
import { type as typeName } from '../../script/parsing/java-types';
import { annotations } from './annotations';
import { ConditionParser } from './conditions';
import { plainExpression } from './constraints';
import type { RuleSource } from './syntax';
import { duration, type RuleCursor } from './tokens';

/** Reads from after `declare`. */
export function declaration(cursor: RuleCursor, source: RuleSource): void {
  const modifies = (word: string): boolean =>
    cursor.peek(1).kind === 'word' &&
    !cursor.at(':', 2) &&
    !cursor.at('extends', 1) &&
    !cursor.at('end', 1) &&
    cursor.accept(word);
  if (cursor.acceptPhrase('entry-point')) {
    cursor.name();
    annotations(cursor);
  } else if (modifies('window')) {
    const name = cursor.word();
    annotations(cursor);
    if (cursor.at(':', 1)) cursor.position += 2;
    source.windows.push({ name, pattern: new ConditionParser(cursor, 'java').pattern() });
  } else if (modifies('trait')) {
    throw cursor.error('Traits are not supported. Declare a type, and insert a fact of it');
  } else {
    const isEnum = modifies('enum');
    modifies('type');
    const at = cursor.offset;
    const type: RecordType = { name: simpleName(cursor.dotted()), fields: [] };
    if (cursor.accept('extends')) type.supertypes = [simpleName(cursor.dotted())];
    const annotated = annotations(cursor);
    const expires = annotated.get('expires');
    if (expires !== undefined) duration(expiryText(expires), at);
    if (isEnum) type.values = enumValues(cursor);
    while (cursor.at(':', 1)) type.fields.push(field(cursor));
    // With no fields, it only adds annotations to a class of the application.
    if (type.fields.length === 0 && !isEnum && !type.supertypes) type.isOpen = true;
    source.types.push({ at, type, annotations: annotated });
  }
  if (!cursor.accept('end')) throw cursor.expected('a field such as "name : String", or "end"');
}

/** From `10m`, or from `value = "10m", policy = TIME_SOFT`. */
export function expiryText(annotation: string): string {
  return /value\s*=\s*"?([^",]+)/.exec(annotation)?.[1] ?? annotation;
}

function field(cursor: RuleCursor): RecordField {
  const name = cursor.word();
  cursor.next();
  const { name: type, dimensions } = typeName(cursor);
  const initial = cursor.accept('=') ? written(cursor) : undefined;
  const annotated = annotations(cursor);
  cursor.accept(';');
  const position = annotated.get('position');
  return {
    name,
    type: type + '[]'.repeat(dimensions),
    ...(annotated.has('key') && { isKey: true }),
    ...(position !== undefined && { position: Number(position) }),
    ...(initial !== undefined && { initial }),
  };
}

/** Reads an expression, and gives its text. The next line may begin with a field whose name is also an operator. */
function written(cursor: RuleCursor): string {
  const start = cursor.offset;
  let end = 1;
  for (let open = Number(cursor.at('(')); open >= 0 && cursor.peek(end).kind !== 'end'; end++) {
    if (cursor.peek(end).startsLine && cursor.at(':', end + 1)) break;
    open += Number(cursor.at('(', end)) - Number(cursor.at(')', end));
  }
  const from = cursor.position;
  const inner = cursor.upTo(from + end, false);
  plainExpression(inner);
  cursor.position = from + inner.position;
  const last = cursor.peek(-1);
  return cursor.text.slice(start, last.offset + last.text.length);
}

function enumValues(cursor: RuleCursor): RecordType['values'] {
  const values: NonNullable<RecordType['values']> = [];
  do {
    const name = cursor.word();
    values.push(cursor.accept('(') ? { name, args: cursor.list(')', () => written(cursor)) } : { name });
  } while (cursor.accept(','));
  cursor.accept(';');
  return values;
}
