/** `Pattern`, `Matcher`, and the methods of `String` that take a regular expression. */
import { RegexLimitError, type Allowance } from '../../model/regex/machine';
import { quote, RegexSyntaxError } from '../../model/regex/reader';
import { Regex } from '../../model/regex/regex';
import { find, findAll, matchOf, type Match } from '../../model/regex/search';
import { JavaArray, type Value } from '../../model/values';
import { toInt } from '../conversion';
import { javaException, LimitError } from '../errors';
import { Handle, type HandleClass } from '../handle';
import { checkLength, type Runtime } from '../runtime';
import { position, text, type LibraryClass } from './arguments';

/** Of one call. They take a few tenths of a second. */
const MAX_STEPS = 20_000_000;
/** In characters of the patterns that stay compiled. */
const MAX_KEPT = 50_000;

const kept = { patterns: new Map<string, Regex>(), size: 0 };

/** A pattern costs the same whether it was kept or not, since a replay may find others kept. */
export function regex(source: string, runtime: Runtime, flags = ''): Regex {
  runtime.spend(2 + source.length / 2);
  const key = flags === '' ? source : `(?${flags})${source}`;
  let compiled = kept.patterns.get(key);
  if (compiled?.source === source) return compiled;
  try {
    compiled = new Regex(source, flags);
  } catch (error) {
    if (!(error instanceof RegexSyntaxError)) throw error;
    throw javaException(
      'java.util.regex.PatternSyntaxException',
      `${error.message}: ${source.slice(0, 200)}`,
    );
  }
  if (kept.size > MAX_KEPT) Object.assign(kept, { patterns: new Map(), size: 0 });
  kept.patterns.set(key, compiled);
  kept.size += key.length + 10;
  return compiled;
}

function searching<T>(runtime: Runtime, search: (allowance: Allowance) => T): T {
  const allowance = { steps: MAX_STEPS };
  try {
    return search(allowance);
  } catch (error) {
    throw error instanceof RegexLimitError ? new LimitError(error.message) : error;
  } finally {
    runtime.scan(MAX_STEPS - allowance.steps);
  }
}

export function matches(subject: string, pattern: Regex, runtime: Runtime): boolean {
  return searching(runtime, (allowance) => matchOf(pattern, subject, allowance)) !== undefined;
}

function groupIn(pattern: Regex, group: Value): number {
  const index = typeof group === 'string' ? pattern.names.get(group) : toInt(group);
  if (index === undefined)
    throw javaException('IllegalArgumentException', `No group with name <${text(group)}>`);
  if (index < 0 || index > pattern.groups)
    throw javaException('IndexOutOfBoundsException', `No group ${index}`);
  return index;
}

/** The texts and the numbers of groups that a replacement is made of. */
function partsOf(replacement: string, pattern: Regex): (string | number)[] {
  const pieces = replacement.matchAll(/[^\\$]+|\\(.)|\$(\d+)|\$\{(\w+)\}|(.)/gs);
  return [...pieces].flatMap(([piece, escaped, digits, name, stray]) => {
    if (stray === '$') throw javaException('IllegalArgumentException', 'Illegal group reference');
    if (stray) throw javaException('IllegalArgumentException', 'character to be escaped is missing');
    if (digits === undefined) return name === undefined ? (escaped ?? piece) : groupIn(pattern, name);
    // Further digits belong to the number as long as there is such a group.
    let length = 1;
    while (length < Math.min(digits.length, 9) && Number(digits.slice(0, length + 1)) <= pattern.groups)
      length++;
    return [groupIn(pattern, Number(digits.slice(0, length))), digits.slice(length)];
  });
}

export function replaceMatches(
  subject: string,
  pattern: Regex,
  replacement: Value | undefined,
  which: 'all' | 'first',
  runtime: Runtime,
): string {
  return searching(runtime, (allowance) => {
    let [result, end] = ['', 0];
    let parts: (string | number)[] | undefined;
    for (const match of findAll(pattern, subject, allowance)) {
      result += subject.slice(end, match.start);
      for (const part of (parts ??= partsOf(text(replacement), pattern)))
        checkLength((result += typeof part === 'string' ? part : (match.group(part) ?? '')).length);
      allowance.steps -= parts.length;
      end = match.end;
      if (which === 'first') break;
    }
    return result + subject.slice(end);
  });
}

/** Unlike JavaScript's, it drops empty pieces at the end and never includes groups. */
export function split(
  subject: string,
  pattern: Regex,
  limit: Value | undefined,
  runtime: Runtime,
): JavaArray {
  const most = toInt(limit ?? 0);
  const pieces: string[] = [];
  let start = 0;
  searching(runtime, (allowance) => {
    for (const match of findAll(pattern, subject, allowance)) {
      if (most > 0 && pieces.length === most - 1) break;
      if (match.end === 0) continue;
      pieces.push(subject.slice(start, match.start));
      start = match.end;
    }
  });
  runtime.spend(pieces.length / 2);
  pieces.push(subject.slice(start));
  while (most === 0 && subject !== '' && pieces.at(-1) === '') pieces.pop();
  return new JavaArray('String', pieces);
}

interface Matcher {
  pattern: Regex;
  subject: string;
  match?: Match;
  /** The latest that was found, which a failure does not forget. */
  last?: Match;
}

function attempt(
  self: Matcher,
  runtime: Runtime,
  search: (allowance: Allowance) => Match | undefined,
): boolean {
  self.match = searching(runtime, search);
  self.last = self.match ?? self.last;
  return self.match !== undefined;
}

function matchIn({ match }: Matcher): Match {
  if (!match) throw javaException('IllegalStateException', 'No match found');
  return match;
}

const MATCHER: HandleClass<Matcher> = {
  type: 'java.util.regex.Matcher',
  methods: {
    matches: (self, _, runtime) =>
      attempt(self, runtime, (left) => matchOf(self.pattern, self.subject, left)),
    lookingAt: (self, _, runtime) =>
      attempt(self, runtime, (left) => matchOf(self.pattern, self.subject, left, true)),
    find: (self, [from], runtime) => {
      const { pattern, subject, last } = self;
      const after = from === undefined ? last : position(from, subject.length, undefined, subject.length);
      return attempt(self, runtime, (left) => find(pattern, subject, left, after));
    },
    groupCount: (self) => self.pattern.groups,
    group: (self, [group = 0]) => matchIn(self).group(groupIn(self.pattern, group)),
    start: (self, [group = 0]) => matchIn(self).span(groupIn(self.pattern, group))[0],
    end: (self, [group = 0]) => matchIn(self).span(groupIn(self.pattern, group))[1],
    replaceAll: (self, [by], runtime) => replaceMatches(self.subject, self.pattern, by, 'all', runtime),
    replaceFirst: (self, [by], runtime) => replaceMatches(self.subject, self.pattern, by, 'first', runtime),
  },
};

const PATTERN: HandleClass<Regex> = {
  type: 'java.util.regex.Pattern',
  describe: ({ source }) => source,
  methods: {
    matcher: (pattern, [subject]) => new Handle(MATCHER, { pattern, subject: text(subject) }),
    split: (pattern, [subject, limit], runtime) => split(text(subject), pattern, limit, runtime),
    pattern: ({ source }) => source,
  },
};

const LITERAL = 16;
const FLAGS = {
  UNIX_LINES: [1, 'd'],
  CASE_INSENSITIVE: [2, 'i'],
  COMMENTS: [4, 'x'],
  MULTILINE: [8, 'm'],
  LITERAL: [LITERAL, ''],
  DOTALL: [32, 's'],
  UNICODE_CASE: [64, 'u'],
  UNICODE_CHARACTER_CLASS: [256, 'U'],
} as const;

export const patternClass: LibraryClass = {
  name: PATTERN.type,
  constants: Object.fromEntries(Object.entries(FLAGS).map(([name, [bit]]) => [name, bit])),
  methods: {
    compile: (_, [source, given = 0], runtime) => {
      const bits = toInt(given);
      const flags = Object.values(FLAGS).map(([bit, letter]) => (bits & bit ? letter : ''));
      // A script can keep what it compiles, so it pays for the memory.
      runtime.spend(text(source).length * 4);
      return new Handle(
        PATTERN,
        regex(bits & LITERAL ? quote(text(source)) : text(source), runtime, flags.join('')),
      );
    },
    matches: (_, [pattern, subject], runtime) =>
      matches(text(subject), regex(text(pattern), runtime), runtime),
    quote: (_, [subject]) => `\\Q${text(subject).replaceAll('\\E', '\\E\\\\E\\Q')}\\E`,
  },
};
