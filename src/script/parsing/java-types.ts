import type { TypeName } from '../syntax';
import type { Cursor } from './cursor';

const RESERVED = new Set(
  'break case catch class continue default do else enum false final finally for if import instanceof interface new null return switch throw true try while'.split(
    ' ',
  ),
);

export function isName(cursor: Cursor, ahead = 0): boolean {
  const { kind, text } = cursor.peek(ahead);
  const { extension } = cursor;
  if (kind !== 'word' || extension?.reserved.has(text)) return false;
  return !RESERVED.has(text) || (extension?.unreserved.has(text) ?? false);
}

/** Reads a type such as `Map<String, int[]>[]`, or reads nothing if there is none. Type arguments are erased. */
export function tryType(cursor: Cursor): TypeName | undefined {
  if (!isName(cursor)) return undefined;
  const start = cursor.position;
  let name = cursor.word();
  while (cursor.at('.') && isName(cursor, 1)) name += cursor.next().text + cursor.word();
  if (cursor.at('<') && !skipTypeArguments(cursor)) {
    cursor.position = start;
    return undefined;
  }
  const dimensions = emptyBrackets(cursor);
  return cursor.grammar.longsHoldIds && /(^|\.)[Ll]ong$/.test(name)
    ? { name, dimensions, holdsIds: true }
    : { name, dimensions };
}

export function type(cursor: Cursor): TypeName {
  const found = tryType(cursor);
  if (!found) throw cursor.expected('a type');
  return found;
}

export function emptyBrackets(cursor: Cursor): number {
  let count = 0;
  for (; cursor.at('[') && cursor.at(']', 1); count++) cursor.position += 2;
  return count;
}

function skipTypeArguments(cursor: Cursor): boolean {
  let open = 0;
  do {
    const { kind, text } = cursor.next();
    if (text === '<') open += 1;
    else if (/^>+$/.test(text)) open -= text.length;
    else if (kind !== 'word' && !/^[,.?[\]]$/.test(text)) return false;
  } while (open > 0);
  return open === 0;
}
