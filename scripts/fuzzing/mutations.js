/** Seeded changes to a text: the slips of people and of tools, and a piece that is repeated until it tries the limits. */

const ODDITIES = [
  ...'( ) [ ] { } < > " \' \\ / * ; , . : = ! ? # $ & | - @ % ~'.split(' '),
  ...'#{ ${ /* */ // <!-- --> <![CDATA[ ]]> &amp; &#0; &#x110000; \\u \\Q *a &a << ---'.split(' '),
  ...'__proto__ constructor toString null this new end rule when then not or from accumulate extends'.split(
    ' ',
  ),
  ...['0', '-1', '1e999', '99999999999999999999', '0x', '\n', '\t', ' ', '\0', '\ud800', '😀', ''],
];
const PIECE = /[\p{L}\p{N}_$]+|\s+|[^]/gu;
const QUOTED = /(?<=")[^"\n<>=]*(?=")/g;
const LINE = /[^\n]*\n|[^\n]+/g;
const ELEMENT = /<([\w:.-]+)[^<>]*(?:\/>|>[^<]*<\/\1>)/g;
const NAME = /[\p{L}_$][\w$-]*/gu;

/** Mulberry32. It gives a whole number below the bound. */
function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
}

function change(text, random) {
  const pick = (items) => items[random(items.length)];
  const parts = [...text.matchAll(pick([PIECE, PIECE, NAME, NAME, QUOTED, QUOTED, LINE, ELEMENT]))];
  if (parts.length === 0) return text + pick(ODDITIES);
  const { index, 0: part } = pick(parts);
  const [other, oddity] = [pick(parts)[0], pick(ODDITIES)];
  if (random(40) === 0) return text.slice(0, index);
  const replacement = pick(['', part + part, other, other, other + part, oddity, oddity + part]);
  return text.slice(0, index) + replacement + text.slice(index + part.length);
}

/** Repeats a piece, with a number in it or without, or wraps one in brackets, until that has so many characters. */
function swell(text, random, size) {
  const pick = (items) => items[random(items.length)];
  const pattern = pick([PIECE, PIECE, PIECE, LINE, ELEMENT, QUOTED]);
  const parts = [...text.matchAll(pattern)];
  if (parts.length === 0) return text;
  const first = random(parts.length);
  const last = parts[Math.min(first + (pattern === PIECE ? random(6) : 0), parts.length - 1)];
  const [start, end] = [parts[first].index, last.index + last[0].length];
  const piece = (random(4) === 0 ? pick(ODDITIES) : text.slice(start, end)) || ' ';
  const count = Math.ceil(size / (piece.length + 2));
  const numbered = (_, index) => piece.replace(/(?<=(id|name)="|rule ")|(?<=\w)(?=:)/, `n${index}`);
  const [opening, closing] = pick(['()', '[]', '{}']);
  const swollen = pick([
    () => piece.repeat(count),
    () => piece.repeat(count),
    () => Array.from({ length: count }, numbered).join(''),
    () => (piece + opening).repeat(count) + closing.repeat(count),
  ])();
  return text.slice(0, start) + swollen + text.slice(start);
}

/** The same seed gives the same text. With a `size`, one of the changes adds about that many characters. */
exports.mutate = (text, seed, size = 0) => {
  const random = randomFrom(seed);
  if (size > 0) return swell(text, random, size);
  let changed = text;
  for (let count = 1 + random(3); count > 0; count--) changed = change(changed, random);
  return changed;
};
