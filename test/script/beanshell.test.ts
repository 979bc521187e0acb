import fc from 'fast-check';
import { simpleName } from '../../src/model/values';
import { exceptionOf, LimitError, ScriptError, ScriptSyntaxError } from '../../src/script/errors';
import { parseScript } from '../../src/script/program';
import recorded from '../fixtures/beanshell-1.3.0.json';
import { run, scopeWith } from '../support/scripts';

/** What `p(x)` printed, and then how the script failed, if it did. */
function transcript(script: string) {
  const lines: string[] = [];
  try {
    run(
      'beanshell',
      `p(x) { System.out.print("" + x); } ${script}`,
      {},
      scopeWith({}, (text) => lines.push(text)),
    );
  } catch (error) {
    const exception = exceptionOf(error);
    if (!exception && !(error instanceof ScriptError)) throw error;
    lines.push(exception ? `throws ${simpleName(exception.type)}` : 'halts');
  }
  return lines;
}

// The expectations are what BeanShell 1.3.0 printed on Java 17, in UTC.
test.each(recorded)('as BeanShell does: $topic $#', ({ script, prints }) => {
  expect(transcript(script)).toEqual(prints);
});

test("Java's later syntax works too", () => {
  const script = `
    Map<String, List<Integer>> byName = new HashMap<>();
    byName.put("a", new ArrayList<Integer>(Arrays.asList(7, 8, 9)));
    byName.get("a").remove(Integer.valueOf(8));
    outer: for (final int a : byName.get("a")) for (;;) { if (a < 9) continue outer; break outer; }
    try { throw new com.acme.CreditException("no"); } catch (IllegalStateException | CreditException e) { p(e); }
    p(byName);`;
  expect(transcript(script)).toEqual(['com.acme.CreditException: no', '{a=[7, 9]}']);
});

test("an application's object is a record, with getters and setters", () => {
  const script =
    'o = new com.acme.Order(); o.setTotal(person.getAge() + 1); o.paid = person.isAdult(); return o;';
  expect(run('beanshell', script, { person: { $type: 'Person', age: 17 } })).toBe(
    'Order( total=18, paid=false )',
  );
  expect(() => run('beanshell', 'person.promote();', { person: { $type: 'Person' } })).toThrow(
    /A Person has no method promote\(\)/,
  );
});

test('int and long arithmetic wrap as exact arithmetic does', () => {
  const exactly = {
    '+': (a: bigint, b: bigint) => a + b,
    '-': (a: bigint, b: bigint) => a - b,
    '*': (a: bigint, b: bigint) => a * b,
    '/': (a: bigint, b: bigint) => a / b,
    '%': (a: bigint, b: bigint) => a % b,
  };
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.entries(exactly)),
      fc.integer(),
      fc.integer().filter(Boolean),
      ([operator, compute], a, b) => {
        const exact = compute(BigInt(a), BigInt(b));
        expect(run('beanshell', `return a ${operator} b;`, { a, b })).toBe(String(BigInt.asIntN(32, exact)));
        expect(run('beanshell', `return (long) a ${operator} b;`, { a, b })).toBe(String(exact));
      },
    ),
  );
});

test('a printed double reads back as itself', () => {
  fc.assert(
    fc.property(
      fc.double({ noNaN: true }),
      (x) =>
        run('beanshell', 'return Double.parseDouble("" + x) == x;', { x: { $double: String(x) } }) === 'true',
    ),
  );
});

test.each([
  'return "".constructor;',
  'return "".__proto__;',
  'return new ArrayList().constructor();',
  'return Math.hasOwnProperty("abs");',
  'return System.out.of;',
  'return "".getClass().forName("java.lang.Runtime");',
  'Runtime.getRuntime().exec("id");',
  'new java.io.File("x");',
  'return process.env;',
])('reaches nothing of the host: %s', (script) => {
  expect(() => run('beanshell', script)).toThrow(ScriptError);
});

test('a field called __proto__ is just a field', () => {
  expect(
    run('beanshell', 'o = new Thing(); o.__proto__ = 1; return o.__proto__ + " " + o.constructor;'),
  ).toBe('1 null');
});

test.each([
  'while (true) {}',
  'while (true) try { throw new Exception(); } catch (Throwable t) {}',
  'try { for (;;); } catch (Throwable t) {} finally { return; }',
  'f() { f(); } f();',
  's = "x"; while (true) s += s;',
  'l = new ArrayList(); l.add(1); while (true) l.addAll(l);',
  'a = new int[2000000000];',
  'l = new ArrayList(); for (i = 0; i < 60; i++) l = Arrays.asList(l, l); "" + l;',
])('stops at a limit: %s', (script) => {
  expect(() => run('beanshell', script)).toThrow(LimitError);
});

test('text that is not a script gives a syntax error and nothing else', () => {
  const pieces = [
    '(',
    ')',
    '{',
    '}',
    '[',
    ']',
    ';',
    ',',
    '.',
    'new',
    'a',
    'int',
    'if',
    'for',
    ':',
    '=',
    '<',
    '>',
    '"',
    "'",
    '1',
    '0x',
    '09',
    '?',
    'try',
    'catch',
    'switch',
    'case',
    '++',
    '#{',
    '/*',
    'import',
    'void',
  ];
  fc.assert(
    fc.property(
      fc.constantFrom('el' as const, 'beanshell' as const),
      fc.array(fc.constantFrom(...pieces), { maxLength: 12 }),
      (language, parts) => {
        try {
          parseScript({ language, source: parts.join(' ') });
        } catch (error) {
          expect(error).toBeInstanceOf(ScriptSyntaxError);
        }
      },
    ),
    { numRuns: 5_000 },
  );
  for (const source of [
    '('.repeat(100_000),
    '1' + '+1'.repeat(100_000),
    '{'.repeat(100_000),
    'a' + '.a'.repeat(100_000),
  ]) {
    expect(() => parseScript({ language: 'beanshell', source })).toThrow(ScriptSyntaxError);
  }
});
