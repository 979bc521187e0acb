/** Breaks labels into lines. No font is at hand, so widths are reckoned for a wide sans-serif one. */
import type { Size } from './geometry';

export const FONT_SIZE = 12;
const MAX_LENGTH = 400;

/** In ems. Any other letter is 0.62. */
const WIDTHS: [RegExp, number][] = [
  [/[\p{M}\p{Cf}]/u, 0],
  [/[ijlI.,:;'|! ]/, 0.31],
  [/[ftr()[\]/\\J"-]/, 0.41],
  [/[csz_?]/, 0.53],
  [/[mwMW@%…]/, 0.94],
  [/[\p{Lu}&#+<=>]/u, 0.72],
  [/[\u1100-\u11ff\u2e80-\u{10ffff}]/u, 1.05],
];
const known = new Map<string, number>();

function emsOf(character: string): number {
  const ems = known.get(character) ?? WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? 0.62;
  if (character < '\u0500') known.set(character, ems);
  return ems;
}

export function widthOf(text: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) ems += emsOf(character);
  return ems * size;
}

export function lineHeight(size: number): number {
  return Math.round(size * 1.22);
}

export function sizeOf(lines: readonly string[], size: number): Size {
  return {
    width: Math.max(0, ...lines.map((line) => widthOf(line, size))),
    height: lines.length * lineHeight(size),
  };
}

/** Where a word may be broken: after punctuation, between the humps of camel case, and between ideographs. */
const JOINTS = /(?<=[._/-])(?=[^._/-])|(?<=\p{Ll})(?=\p{Lu})|(?<=[\u2e80-\ud7ff])/u;

function wordsOf(text: string): string[] {
  return text.slice(0, MAX_LENGTH).split(/\s+/).filter(Boolean);
}

/** The least width at which no word has to be broken, or with `atJoints`, none but at a joint. */
export function leastWidth(text: string, size: number, atJoints = false): number {
  return sizeOf(
    wordsOf(text).flatMap((word) => (atJoints ? word.split(JOINTS) : word)),
    size,
  ).width;
}

/** What does not fit in `most` lines gives way to an ellipsis. */
export function wrap(text: string, width: number, size: number, most = Infinity): string[] {
  const fits = (line: string): boolean => widthOf(line, size) <= width;
  const lines: string[] = [];
  for (const word of wordsOf(text)) {
    const pieces = fits(word)
      ? [word]
      : word.split(JOINTS).flatMap((piece) => (fits(piece) ? piece : Array.from(piece)));
    pieces.forEach((piece, index) => {
      const longer = `${lines.at(-1) ?? ''}${index === 0 ? ' ' : ''}${piece}`;
      if (lines.length > 0 && fits(longer) && (index > 0 || pieces.length === 1))
        lines[lines.length - 1] = longer;
      else lines.push(piece);
    });
  }
  if (lines.length <= most && text.length <= MAX_LENGTH) return lines;
  const kept = lines.slice(0, Math.max(most, 1));
  const last = Array.from(kept.pop() ?? '');
  while (last.length > 1 && !fits(`${last.join('')}…`)) last.pop();
  return [...kept, `${last.join('')}…`];
}
