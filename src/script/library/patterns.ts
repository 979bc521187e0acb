/** Java's regular expressions, translated to JavaScript's. */
import { JavaArray, type Value } from '../../model/values';
import { toInt } from '../conversion';
import { javaException } from '../errors';
import { Handle, type HandleClass } from '../handle';
import { text, type LibraryClass } from './arguments';

const POSIX_CLASSES = new Map(
  Object.entries({
    Alpha: 'a-zA-Z',
    Lower: 'a-z',
    Upper: 'A-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    Space: '\\s',
    Blank: ' \\t',
    Punct: '!-\\/:-@\\[-`{-~',
    XDigit: '0-9a-fA-F',
  }),
);
const ANCHORS = new Map(Object.entries({ A: '(?<![^])', z: '(?![^])', Z: '(?=\\n?(?![^]))' }));

function literally(characters: string): string {
  return characters.replace(
    /[^\p{L}\p{N}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16) ?? ''}}`,
  );
}

/** Java's classes can hold others, and be intersected by `&&`. Lookaheads can say the same. */
function withPlainClasses(pattern: string): string {
  const pieces = pattern.match(/\\Q.*?(?:\\E|$)|\\.|&&|\[\^?|./gs) ?? [];
  let at = 0;
  const classAfter = (opening: string): string => {
    const sides = [{ plain: '', nested: [] as string[] }];
    for (let piece; (piece = pieces[at++]) !== ']';) {
      const side = sides[0] as (typeof sides)[number];
      if (piece === undefined) return opening;
      if (piece === '&&') sides.unshift({ plain: '', nested: [] });
      else if (piece.startsWith('[')) side.nested.push(classAfter(piece));
      else side.plain += piece === '^' ? '\\^' : piece;
    }
    if (sides.length === 1 && sides[0]?.nested.length === 0) return `${opening}${sides[0].plain}]`;
    const tests = sides.map(({ plain, nested }) => `(?=${[`[${plain}]`, ...nested].join('|')})`).join('');
    return `(?:${opening === '[' ? tests : `(?!${tests})`}[^])`;
  };
  let plain = '';
  for (let piece; (piece = pieces[at++]) !== undefined;)
    plain += piece.startsWith('[') ? classAfter(piece) : piece;
  return plain;
}

function translate(pattern: string): string {
  let inClass = false;
  return pattern.replace(
    /\\Q(.*?)(?:\\E|$)|\\p\{(\w+)\}|\\(.)|\{\d+(?:,\d*)?\}|[[\]}]/gs,
    (piece, quoted?: string, property?: string, escaped?: string) => {
      if (quoted !== undefined) return literally(quoted);
      const posix = POSIX_CLASSES.get(property ?? '');
      if (posix !== undefined) return inClass ? posix : `[${posix}]`;
      if (escaped !== undefined)
        return ANCHORS.get(escaped) ?? (/[a-z\d]/i.test(escaped) ? piece : literally(escaped));
      // Java takes a closing bracket that closes nothing as itself.
      if (piece === '}' || (piece === ']' && !inClass)) return literally(piece);
      if (piece === '[' || piece === ']') inClass = piece === '[';
      return piece;
    },
  );
}

export function regex(pattern: string, { whole = false, global = false } = {}): RegExp {
  const [prefix = '', modes = ''] = /^(?:\(\?([ims]+)\))?/.exec(pattern) ?? [];
  const source = translate(withPlainClasses(pattern.slice(prefix.length)));
  try {
    return new RegExp(
      whole ? `(?<![^])(?:${source})(?![^])` : source,
      `u${[...new Set(modes)].join('')}${global ? 'g' : ''}`,
    );
  } catch {
    throw javaException(
      'java.util.regex.PatternSyntaxException',
      `Tokenway cannot read the pattern ${pattern}`,
    );
  }
}

export function replaceMatches(
  subject: string,
  pattern: string,
  replacement: string,
  global: boolean,
): string {
  const template = replacement.replace(/\\(.)|\$0|\$\{(\w+)\}/gs, (_, escaped?: string, group?: string) =>
    escaped === '$' ? '$$' : (escaped ?? (group ? `$<${group}>` : '$&')),
  );
  return subject.replace(regex(pattern, { global }), template);
}

/** Unlike JavaScript's, it drops empty pieces at the end and never includes groups. */
export function split(subject: string, pattern: string, limit: Value = 0): JavaArray {
  const most = toInt(limit);
  const pieces: string[] = [];
  let start = 0;
  for (const { index, 0: separator } of subject.matchAll(regex(pattern, { global: true }))) {
    if (most > 0 && pieces.length === most - 1) break;
    if (index === 0 && separator === '') continue;
    pieces.push(subject.slice(start, index));
    start = index + separator.length;
  }
  pieces.push(subject.slice(start));
  while (most === 0 && subject !== '' && pieces.at(-1) === '') pieces.pop();
  return new JavaArray('String', pieces);
}

interface Matcher {
  pattern: string;
  subject: string;
  finder: RegExp;
  match: RegExpExecArray | null;
}

function lastMatch({ match }: Matcher): RegExpExecArray {
  if (!match) throw javaException('IllegalStateException', 'No match found');
  return match;
}

const MATCHER: HandleClass<Matcher> = {
  type: 'java.util.regex.Matcher',
  methods: {
    matches: (self) => (self.match = regex(self.pattern, { whole: true }).exec(self.subject)) !== null,
    find: (self) => {
      if (self.match?.[0] === '') self.finder.lastIndex += 1;
      return (self.match = self.finder.exec(self.subject)) !== null;
    },
    group: (self, [group = 0]) =>
      typeof group === 'string' ? lastMatch(self).groups?.[group] : lastMatch(self)[toInt(group)],
    start: (self) => lastMatch(self).index,
    end: (self) => lastMatch(self).index + lastMatch(self)[0].length,
    replaceAll: (self, [replacement]) => replaceMatches(self.subject, self.pattern, text(replacement), true),
  },
};

const PATTERN: HandleClass<string> = {
  type: 'java.util.regex.Pattern',
  describe: (pattern) => pattern,
  methods: {
    matcher: (pattern, [subject]) =>
      new Handle(MATCHER, {
        pattern,
        subject: text(subject),
        finder: regex(pattern, { global: true }),
        match: null,
      }),
    split: (pattern, [subject, limit]) => split(text(subject), pattern, limit),
    pattern: (pattern) => pattern,
  },
};

const FLAGS = { CASE_INSENSITIVE: 2, MULTILINE: 8, DOTALL: 32 };

export const patternClass: LibraryClass = {
  name: PATTERN.type,
  constants: FLAGS,
  methods: {
    compile: (_, [source, flags = 0]) => {
      const modes = Object.values(FLAGS).flatMap((bit, index) =>
        toInt(flags) & bit ? 'ims'.charAt(index) : [],
      );
      const pattern = (modes.length > 0 ? `(?${modes.join('')})` : '') + text(source);
      regex(pattern);
      return new Handle(PATTERN, pattern);
    },
    matches: (_, [pattern, subject]) => regex(text(pattern), { whole: true }).test(text(subject)),
    quote: (_, [subject]) => `\\Q${text(subject)}\\E`,
  },
};
