import type { RuleCursor } from './tokens';

/** Reads any number of `@name( text )`. The names come back without their package and, unless `keepsCase`, in lower case. */
export function annotations(cursor: RuleCursor, keepsCase = false): Map<string, string> {
  const found = new Map<string, string>();
  while (cursor.peek().kind === 'symbol' && cursor.peek().text.startsWith('@')) {
    let name = cursor.next().text.slice(1) || cursor.word();
    while (cursor.accept('.')) name = cursor.word();
    const hasText = cursor.at('(') && !cursor.peek().startsLine;
    found.set(
      keepsCase ? name : name.toLowerCase(),
      hasText
        ? cursor
            .inside('(')
            .rest()
            .replace(/^"([^"]*)"$/, '$1')
        : '',
    );
  }
  return found;
}
