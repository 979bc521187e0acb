import { Tag } from './tag';

/** Why a file is opened as text. */
export class Undrawable extends Error {}

const MAX_DEPTH = 200;
const NAME = /[^\s<>/="'!?&]+/.source;
const ATTRIBUTE = `(\\s+(${NAME})\\s*=\\s*)("[^"]*"|'[^']*')`;
const PIECES = [
  /(?<kept>[^<]+|<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<!DOCTYPE[^[>]*>)/.source,
  `</(?<closed>${NAME})(?<closing>\\s*)>`,
  `<(?<opened>${NAME})(?<attributes>(?:${ATTRIBUTE})*)(?<space>\\s*)(?<empty>/?)>`,
].join('|');

/** Gives a tag with no name, which holds the root element and what is around that. */
export function parseTags(text: string): Tag {
  const top = new Tag('');
  const pieces = new RegExp(PIECES, 'y');
  let [open, depth, at] = [top, 0, 0];
  const malformed = (): Undrawable =>
    new Undrawable(`Its XML is malformed in line ${text.slice(0, at).split('\n').length}.`);
  for (; at < text.length; at = pieces.lastIndex) {
    if (/^<!DOCTYPE[^>]*\[/.test(text.slice(at, at + 500)))
      throw new Undrawable('It declares entities of its own.');
    const { kept, closed, closing, opened, attributes = '', space, empty } = pieces.exec(text)?.groups ?? {};
    if (kept !== undefined) open.content.push(kept);
    else if (opened !== undefined) {
      const written = [...attributes.matchAll(new RegExp(ATTRIBUTE, 'g'))];
      const tag = new Tag(
        opened,
        written.map(([, lead = '', name = '', quoted = '']) => ({ lead, name, quoted })),
        space,
      );
      tag.parent = open;
      open.content.push(tag);
      if (!empty) [open, depth] = [tag, depth + 1];
      if (depth > MAX_DEPTH) throw new Undrawable('Its elements are nested too deeply.');
    } else if (closed === open.qualifiedName && open.parent) {
      open.closing = closing;
      [open, depth] = [open.parent, depth - 1];
    } else throw malformed();
  }
  if (open !== top || top.children().length !== 1) throw malformed();
  return top;
}
