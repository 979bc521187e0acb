import fc from 'fast-check';
import { readEntry } from '../../src/forms/entries';
import { RegexSyntaxError } from '../../src/model/regex/reader';
import { Regex } from '../../src/model/regex/regex';
import { findAll } from '../../src/model/regex/search';
import RECORDED from '../fixtures/java-17-patterns.json';
import { failureOf, opened, rule } from '../support/rules';
import { run } from '../support/scripts';

/** Each match as the spans of its groups. */
function spansOf(pattern: string, text: string) {
  try {
    const regex = new Regex(pattern);
    const groups = Array.from({ length: regex.groups + 1 }, (_, group) => group);
    const matches = [...findAll(regex, text, { steps: 1_000_000 })];
    return matches.map((match) => groups.map((group) => match.span(group).join('-')).join(',')).join(' ');
  } catch (error) {
    if (error instanceof RegexSyntaxError) return 'invalid';
    throw error;
  }
}

test.each(RECORDED)('%j finds in %j what Java 17 does', (pattern, text, spans) => {
  expect(spansOf(pattern, text)).toBe(spans);
});

test("finds what JavaScript's engine does, where the two languages agree", () => {
  const { pattern } = fc.letrec<{ pattern: string; piece: string }>((tie) => ({
    pattern: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('')),
    // No piece that is repeated can be empty, since the two end such a loop differently.
    piece: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '.', '[^a]', 'a*b', 'b??a', '(?=a).', '(?<!b)a'),
      fc
        .tuple(tie('pattern'), tie('pattern'), fc.constantFrom('', '+', '+?', '{1,2}', '{2}', '*c'))
        .map(([one, other, times]) => `(?:${one}|${other})${times}`),
    ),
  }));
  fc.assert(
    fc.property(pattern, fc.stringMatching(/^[abc]{0,14}$/), (source, text) => {
      const spans = [...text.matchAll(new RegExp(source, 'g'))].map(
        ({ index, 0: found }) => `${index}-${index + found.length}`,
      );
      expect(spansOf(source, text)).toBe(spans.join(' '));
    }),
    { seed: 1, numRuns: 1_000 },
  );
});

test.each([
  ['"a".repeat(200).matches("(a+)+b")', 'false'],
  ['("a".repeat(200) + "!").matches("(\\\\w+\\\\s?)*")', 'false'],
  ['("a".repeat(200) + "c").matches("(a|aa)*b|(a|aa)*c")', 'true'],
  ['"ab".repeat(50000).matches("(a|b)*")', 'true'],
  ['"2026-01-05".replaceAll("(?<y>\\\\d+)-(\\\\d+)-(\\\\d+)", "$3.$20.${y} \\\\$")', '05.010.2026 $'],
  ['Arrays.asList(",a,,b,,".split(","))', '[, a, , b]'],
  [
    'Pattern.compile("a.c", Pattern.LITERAL | Pattern.CASE_INSENSITIVE).matcher("abc A.C").replaceFirst("!")',
    'abc !',
  ],
])('%s is %s', (expression, result) => {
  expect(run('beanshell', `return ${expression};`)).toBe(result);
});

const HOSTILE = { pattern: '(.*a){20}b', text: 'a'.repeat(50) };

test('a rule whose pattern backtracks fails, and names it', () => {
  const { fire } = opened(rule('r', `String( this matches "${HOSTILE.pattern}" )`));
  expect(failureOf(() => fire(HOSTILE.text)).message).toContain(`${HOSTILE.pattern} takes too many steps`);
});

test("an entry on which its field's pattern backtracks is refused", () => {
  expect(readEntry({ name: 'a', type: 'text', pattern: HOSTILE.pattern }, HOSTILE.text)).toEqual({
    error: expect.stringContaining('too many steps'),
  });
});
