import { plainValue } from '../../src/model/plain';
import { LimitError } from '../../src/script/errors';
import { flows, property, script, started, user } from '../support/bpmn';
import { run, scopeWith } from '../support/scripts';

const LARGE = 's = "x".repeat(900000); list = new ArrayList(); map = new HashMap();';

function fuelOf(source: string, variables = {}) {
  const scope = scopeWith(variables);
  run('beanshell', source, variables, scope);
  return scope.runtime.spent;
}

test.each([
  ['doubling a text', 'while (true) s = s + s;'],
  ['doubling a list', 'list.add(1); while (true) list.addAll(list);'],
  ['keeping long texts', 'for (i = 0; i < 200; i++) list.add(s + i);'],
  ['keeping long keys', 'for (i = 0; i < 200; i++) map.put(s + i, i);'],
  ['keeping long texts in an array', 'a = new String[200]; for (i = 0; i < 200; i++) a[i] = s + i;'],
  ['comparing long texts', 'for (i = 0; i < 200; i++) same = s == s;'],
  ['a huge array', 'new int[1000][1000][1000];'],
  ['a huge power', 'BigDecimal.ONE.pow(999999999);'],
  ['a huge width', 'String.format("%999999999d", 1);'],
  ['a format that repeats its argument', 'String.format("%1$s".repeat(1000), s);'],
  ['a huge join', 'String.join(s, s.split("", 1000));'],
  ['a huge replacement', 's.replaceAll("x", s);'],
  ['a search that compares again and again', 's.lastIndexOf("x".repeat(400000) + "y");'],
  ['a pattern that backtracks', '"a".repeat(50).matches("(.*a){20}b");'],
  ['deep calls in deep syntax', `f(n) { return ${'Math.abs('.repeat(90)}f(n + 1)${')'.repeat(90)}; } f(1);`],
])('%s meets a limit that no catch takes', (_, source) => {
  expect(() => run('beanshell', `${LARGE} try { ${source} } catch (Throwable e) {}`)).toThrow(LimitError);
});

test('a negative power gives no fuel back', () => {
  expect(fuelOf('try { BigDecimal.TEN.pow(-1000000); } catch (ArithmeticException e) {}')).toBeGreaterThan(0);
});

test('a long body costs more than a short one', () => {
  const looping = (statements: number) =>
    fuelOf(`n = 0; for (i = 0; i < 100; i++) { ${'n++;'.repeat(statements)} }`);
  expect(looping(1_000)).toBeGreaterThan(50 * looping(1));
});

test.each([
  'out = ""; for (i = 0; i < text.length(); i++) out += text.charAt(i);',
  'for (i = text.indexOf(","); i >= 0; i = text.indexOf(",", i + 1)) text.substring(i, i + 1);',
  'out = new StringBuilder(); for (part : text.split(",")) out.append(part).length();',
  'm = Pattern.compile("[a-z]+").matcher(text); while (m.find()) m.group();',
])('ten times the text costs ten times the fuel: %s', (source) => {
  const [small, large] = [500, 5_000].map((count) => fuelOf(source, { text: 'abc,'.repeat(count) }));
  expect(large / small).toBeCloseTo(10, 0);
});

test('a variable that is grown in place past its size is an incident', async () => {
  const growing = script('a', 'for (int i = 0; i < 10; i++) list.add("x".repeat(100000));');
  const { instance } = await started(
    property('list', 'java.util.List') + growing + user('b') + flows('start a b end'),
    {
      variables: { list: [] },
    },
  );
  expect(instance.incidents).toMatchObject([
    { message: expect.stringContaining('"list" is larger than the limit') },
  ]);
});

test('a text that is shared many times over is not written out without end', () => {
  const inner = ['x'.repeat(400_000)];
  const json = JSON.stringify(plainValue(Array.from({ length: 10_000 }, () => inner)));
  expect(json.length).toBeLessThan(21_000_000);
  expect(json).toContain('{"$omitted":"too large"}');
});
