import type { RuleCursor } from './tokens';

/** Reads any number of `@name( text )`. The names come back in lower case, without their package. */
export function annotations(cursor: RuleCursor): Map<string, string> {
  const found = new Map<string, string>();
  while (cursor.peek().kind === 'symbol' && cursor.peek().text.startsWith('@')) {
    let name = cursor.next().text.slice(1) || cursor.word();
    while (cursor.accept('.')) name = cursor.word();
    const hasText = cursor.at('(') && !cursor.peek().startsLine;
    found.set(
      name.toLowerCase(),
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
