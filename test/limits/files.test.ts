import { parseValues } from '../../src/model/json';
import { readSources } from '../../src/readers';
import { bpmn, script } from '../support/bpmn';

const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('');
const rule = (when: string) => ({ 'r.drl': `declare A x : int end\nrule r when ${when} then end` });
const yaml = (rest: string) => ({ 't.yaml': `tosca_definitions_version: tosca_simple_yaml_1_3\n${rest}` });
const dsl = (entries: string, line: string) => ({
  'a.dsl': entries,
  'a.dslr': `rule r\nwhen\n${line}\nthen\nend`,
});
const errorsIn = (files: Record<string, string>) =>
  readSources(Object.entries(files).map(([name, content]) => ({ name, content }))).diagnostics.filter(
    ({ severity }) => severity === 'error',
  );

test.each<[string, () => Record<string, string>]>([
  ['more than 100,000 elements', () => ({ 'p.bpmn': bpmn('<a/>'.repeat(100_000)) })],
  ['nested more than 200 deep', () => ({ 'p.bpmn': bpmn('<a>'.repeat(10_000)) })],
  [
    'With its entities written out',
    () => ({ 'p.xml': `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(1000)}">]><a>${'&e;'.repeat(21_000)}</a>` }),
  ],
  [
    'The scripts of the file are larger than 1 MB',
    () => ({ 'p.bpmn': bpmn(times(3, (i) => script(`s${i}`, `/*${'x'.repeat(400_000)}*/`))) }),
  ],
  ['more than 300 levels deep', () => ({ 'p.bpmn': bpmn(script('a', `x = ${'('.repeat(10_000)}`)) })],
  [
    'more than 500 errors',
    () => ({ 'p.bpmn': bpmn('<sequenceFlow sourceRef="x" targetRef="y"/>'.repeat(2_000)) }),
  ],
  ['The rule file is larger than 1 MB', () => ({ 'r.drl': ';'.repeat(1_000_001) })],
  ['more than 200 conditions', () => rule('A() '.repeat(5_000))],
  ['is not bound here', () => rule(`eval( ${'a'.repeat(100_000)} )`)],
  ['but found "9"', () => rule(`A( x == ${'9'.repeat(100_000)} )`)],
  ['at most 500 constraints', () => rule(`A( ${'x > 1, '.repeat(600)} x > 2 )`)],
  ['more than 50,000 patterns', () => rule('( A() or A() ) '.repeat(9) + 'eval( true ) '.repeat(150))],
  [
    'more than 50 types',
    () => ({ 'r.drl': `declare T0 end\n${times(100, (i) => `declare T${i + 1} extends T${i} end\n`)}` }),
  ],
  ['takes too many steps', () => dsl('[when]{a} {b} {c} {d} {e} {f} z x=A()', `z x ${'a '.repeat(200)}`)],
  ['longer than 100,000 characters', () => dsl('[when]a=a a a a\n'.repeat(50), 'a')],
  ['more than 100 levels', () => yaml(`a: ${'['.repeat(10_000)}`)],
  [
    'With its aliases written out',
    () => yaml(`a0: &a0 [1]\n${times(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`)}`),
  ],
  ['With its aliases written out', () => yaml(`a: &a ${'x'.repeat(100_000)}\nb: [${'*a, '.repeat(200)}]`)],
  ['keys must be unique', () => yaml('a: 1\na: 2')],
])('refuses a file, saying "%s"', (reason, files) => {
  expect(errorsIn(files()).map(({ message }) => message)).toContainEqual(expect.stringContaining(reason));
});

test.each([
  ['deeply nested conditions', rule(`${'not( A() and '.repeat(60)}A()${')'.repeat(60)}`)],
  ['deeply nested collects', rule(`${'java.util.List() from collect( '.repeat(40)}A()${')'.repeat(40)}`)],
  [
    'a long line of queries',
    {
      'r.drl': `declare A end\nrule r when q0() then end\n${times(3_000, (i) => `query q${i} q${i + 1}() end\n`)}query q3000 A() end`,
    },
  ],
])('reads %s', (_, files) => {
  expect(errorsIn(files)).toEqual([]);
});

test('refuses JSON that is nested without end, and takes brackets in a text for text', () => {
  expect(() => parseValues('['.repeat(50_000) + ']'.repeat(50_000))).toThrow('nested more than 500 levels');
  expect(parseValues(JSON.stringify(['['.repeat(600)]))).toEqual(['['.repeat(600)]);
});
