/** The classes of characters and the places in a text that Java's regular expressions can name. */

export type CharacterTest = (code: number) => boolean;
export type PlaceTest = (text: string, at: number) => boolean;

/** JavaScript's engine has the Unicode tables, and cannot backtrack over one character. */
function among(members: string): CharacterTest {
  const pattern = new RegExp(`[${members}]`, 'u');
  const ascii: boolean[] = Array<boolean>(128);
  return (code) =>
    code < 128
      ? (ascii[code] ??= pattern.test(String.fromCharCode(code)))
      : pattern.test(String.fromCodePoint(code));
}

/** Each as it is in ASCII, and with the flag `U`. */
const POSIX = new Map<string, [string, string?]>(
  Object.entries({
    Lower: ['a-z', '\\p{Lowercase}'],
    Upper: ['A-Z', '\\p{Uppercase}'],
    Alpha: ['a-zA-Z', '\\p{Alphabetic}'],
    Digit: ['0-9', '\\p{Nd}'],
    Alnum: ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}'],
    Punct: ['!-\\/:-@\\[-`{-~', '\\p{P}'],
    Space: [' \\t-\\r', '\\p{White_Space}'],
    Blank: [' \\t', '\\t\\p{Zs}'],
    Cntrl: ['\\0-\\x1f\\x7f', '\\p{Cc}'],
    Graph: ['!-~', '^\\p{White_Space}\\p{Cc}\\p{Cs}\\p{Cn}'],
    Print: [' -~', '^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}'],
    XDigit: ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}'],
    ASCII: ['\\0-\\x7f'],
  }),
);
const SHORTHANDS = new Map<string, [string, string?]>(
  Object.entries({
    d: ['0-9', '\\p{Nd}'],
    s: [' \\t-\\r', '\\p{White_Space}'],
    w: ['\\w', '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'],
    h: ['\\t\\u180e\\p{Zs}'],
    v: ['\\n-\\r\\x85\\u2028\\u2029'],
  }),
);
/** By their names in lower case, without `Is` and underscores. */
const OTHERS = new Map(
  Object.entries({
    javalowercase: '\\p{Lowercase}',
    javauppercase: '\\p{Uppercase}',
    javaletter: '\\p{L}',
    javadigit: '\\p{Nd}',
    javaletterordigit: '\\p{L}\\p{Nd}',
    javawhitespace: '\\t-\\r\\x1c- \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000',
    whitespace: '\\p{White_Space}',
    inbasiclatin: '\\0-\\x7f',
    inlatin1supplement: '\\x80-\\xff',
    incombiningdiacriticalmarks: '\\u0300-\\u036f',
    ingreek: '\\u0370-\\u03ff',
    incyrillic: '\\u0400-\\u04ff',
    inhebrew: '\\u0590-\\u05ff',
    inarabic: '\\u0600-\\u06ff',
    inhiragana: '\\u3040-\\u309f',
    inkatakana: '\\u30a0-\\u30ff',
    incjkunifiedideographs: '\\u4e00-\\u9fff',
  }),
);
const CASED = /^(Lower|Upper|(Is)?L[lut]|(Is|java)(Lower|Upper)[cC]ase)$/;

/** What has been asked for. Only Unicode's own names get in, so it stays small. */
const known = new Map<string, CharacterTest>();

function classOf(members: string): CharacterTest | undefined {
  try {
    if (!known.has(members)) known.set(members, among(members));
  } catch {
    return undefined;
  }
  return known.get(members);
}

/** `\d`, `\W` and their kin, by the letter. */
export function shorthand(letter: string, isUnicode: boolean): CharacterTest | undefined {
  const members = SHORTHANDS.get(letter.toLowerCase());
  const test = members && classOf(members[Number(isUnicode)] ?? members[0]);
  return test && (letter < 'a' ? (code): boolean => !test(code) : test);
}

/** `\p{name}`. */
export function property(name: string, isUnicode: boolean, ignoresCase: boolean): CharacterTest | undefined {
  if (ignoresCase && CASED.test(name))
    return classOf(POSIX.has(name) && !isUnicode ? 'a-zA-Z' : '\\p{Cased}');
  const bare = name.replace(/^(Is|(gc|general_category|sc|script)=)/i, '');
  const posix = POSIX.get(bare);
  const listed = posix
    ? (posix[Number(isUnicode || bare !== name)] ?? posix[0])
    : OTHERS.get(bare.toLowerCase().replace(/[ _-]/g, ''));
  if (listed !== undefined) return classOf(listed);
  if (!/^\w+$/.test(bare)) return undefined;
  const capitalized = bare.toLowerCase().replace(/(?<![^_])./g, (first) => first.toUpperCase());
  return classOf(`\\p{${bare}}`) ?? classOf(`\\p{${capitalized}}`) ?? classOf(`\\p{sc=${capitalized}}`);
}

/** Java knows the cases of ASCII alone, unless it is told otherwise. */
export function inCase(code: number, to: 'upper' | 'lower', isUnicode: boolean): number {
  if (code < 128)
    return (code | 32) >= 97 && (code | 32) <= 122 ? (to === 'upper' ? code & ~32 : code | 32) : code;
  if (!isUnicode) return code;
  const given = String.fromCodePoint(code);
  const changed = to === 'upper' ? given.toUpperCase() : given.toLowerCase();
  return changed.length === given.length ? (changed.codePointAt(0) ?? code) : code;
}

export function folded(code: number, isUnicode: boolean): number {
  return inCase(inCase(code, 'upper', isUnicode), 'lower', isUnicode);
}

export function lineEnd(isUnix: boolean): CharacterTest {
  return (code) => code === 10 || (!isUnix && (code === 13 || code === 0x85 || (code | 1) === 0x2029));
}

function splitsPair(text: string, at: number, isUnix: boolean): boolean {
  return !isUnix && text[at - 1] === '\r' && text[at] === '\n';
}

export function startOfLine(isUnix: boolean): PlaceTest {
  const ends = lineEnd(isUnix);
  return (text, at) =>
    at < text.length && (at === 0 || (ends(text.charCodeAt(at - 1)) && !splitsPair(text, at, isUnix)));
}

export function endOfLine(isUnix: boolean, ofAnyLine: boolean): PlaceTest {
  const ends = lineEnd(isUnix);
  return (text, at) =>
    at === text.length ||
    (ends(text.charCodeAt(at)) &&
      !splitsPair(text, at, isUnix) &&
      (ofAnyLine || text.length === at + (splitsPair(text, at + 1, isUnix) ? 2 : 1)));
}

const isOfWord = among('\\p{L}\\p{Nd}\\p{Mn}_');

export const wordBoundary: PlaceTest = (text, at) =>
  isOfWord(text.codePointAt(stepBack(text, at)) ?? 0) !== isOfWord(text.codePointAt(at) ?? 0);

/** Where the character before a place begins. */
export function stepBack(text: string, at: number): number {
  return at - ((text.codePointAt(at - 2) ?? 0) > 0xffff ? 2 : 1);
}
