/** For mail whose text may be HTML. */

const ENTITIES = new Map([
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
  ["'", '&#39;'],
]);

/** A stretch of text: as a definition has it, or a value that has been put into it. */
export interface Piece {
  text: string;
  isValue: boolean;
}

/** It is HTML if what the definition has written is, whatever the values in it hold. Those stay text. */
export function mailBodyOf(pieces: readonly Piece[]): { text: string; html?: string } {
  const joined = (value: (text: string) => string): string =>
    pieces.map(({ text, isValue }) => (isValue ? value(text) : text)).join('');
  if (!/<\/?[a-z][a-z0-9]*(\s[^<>]*)?\/?>|&(#\d+|[a-z]+);/i.test(joined(() => ' ')))
    return { text: joined((text) => text) };
  const html = joined((text) => text.replace(/[&<>"']/g, (each) => ENTITIES.get(each) ?? each));
  return { html, text: textIn(html) };
}

/** For readers that show no HTML. */
function textIn(html: string): string {
  const text = html
    .replace(/<(style|script|head)\b[^]*?<\/\1>/gi, '')
    .replace(/<(br|\/(p|div|li|tr|h\d))\b[^<>]*>/gi, '\n')
    .replace(/<[^<>]*>/g, '')
    .replaceAll('&nbsp;', ' ');
  return [...ENTITIES]
    .reduceRight((rest, [character, entity]) => rest.replaceAll(entity, character), text)
    .trim();
}
