import path from 'node:path';
import { triggersOf } from '../../src/model/graph';
import { readSources } from '../../src/readers';
import { readDefinitionFiles } from '../../src/readers/files';
import { folderWith } from '../support/files';
import {
  act,
  action,
  composite,
  connect,
  constraint,
  inPort,
  outPort,
  ruleflow,
  timer,
  variable,
  waits,
  work,
} from '../support/ruleflow';

const read = (content: string) => readSources([{ name: 'p.rf', content }]);
const passing = (node: string, header = '') => ruleflow(node, connect('start a end'), header);
const withHeader = (header: string) => passing(work('a'), header);
const DUMP =
  '<org.drools.ruleflow.core.impl.RuleFlowProcessImpl id="1"><nodes/></org.drools.ruleflow.core.impl.RuleFlowProcessImpl>';

function placeOf(text: string, part: string) {
  const lines = text.slice(0, text.indexOf(part)).split('\n');
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

test.each([
  ['error', 'unknown-node', passing('<acme:log id="a" level="1"><text/></acme:log>'), '<acme:log'],
  ['error', 'duplicate-node', passing(`${work('a')}<end  id="a"/>`), 'id="a"/>'],
  ['error', 'unknown-reference', ruleflow('', connect('start end', 'start gone')), 'to="gone"'],
  [
    'error',
    'unknown-reference',
    passing(composite('a', work('w'), inPort('gone') + outPort('w'))),
    'nodeId="gone"',
  ],
  [
    'error',
    'unknown-reference',
    ruleflow('', connect('<connection from="start" to="end" toType="B"/>')),
    'toType',
  ],
  ['error', 'misplaced-transition', ruleflow('', connect('start end start')), '<connection from="end"'],
  ['error', 'missing-attribute', passing('<subProcess id="a"/>'), '<subProcess'],
  ['error', 'missing-attribute', passing('<ruleSet id="a"/>'), '<ruleSet'],
  ['error', 'missing-attribute', passing('<workItem id="a"/>'), '<workItem'],
  ['error', 'missing-attribute', passing('<eventNode id="a"/>'), '<eventNode'],
  ['error', 'invalid-value', passing('<split id="a" type="XOR"/>'), 'type="XOR"'],
  ['error', 'invalid-value', passing('<join id="a" type="4" n="two"/>'), 'n="two"'],
  ['error', 'invalid-value', withHeader(variable('n', 'Integer', '1.5')), '<value'],
  ['error', 'invalid-value', withHeader(variable('n', 'java.util.List', '<list>')), '<value'],
  ['error', 'no-conditions', passing('<split id="a" type="2"/>'), '<split'],
  ['error', 'no-conditions', passing('<milestone id="a"/>'), '<milestone'],
  ['error', 'invalid-timer', passing('<timerNode id="a" delay="soon"/>'), 'delay'],
  ['error', 'invalid-timer', passing(work('a', timer('period="1s"', ''))), '<timer '],
  ['error', 'unknown-language', passing(act('a', action('1', 'groovy'))), 'dialect'],
  ['error', 'script-syntax', passing(act('a', action('int x = 1 < 2;\nx = );'))), ');'],
  ['error', 'unsupported-dialect', DUMP, '<org'],
  ['warning', 'invalid-value', withHeader(variable('b', 'Boolean', 'yes')), '<value'],
  ['warning', 'dead-end', ruleflow(work('a'), connect('start end', 'start a')), '<workItem'],
  ['warning', 'unreachable', ruleflow(work('a'), connect('start end', 'a end')), '<workItem'],
  ['warning', 'no-start', passing(composite('a', '', '')), '<composite'],
  [
    'warning',
    'unknown-reference',
    passing(`<state id="a">${constraint('gone', 1, 'true')}</state>`),
    'toNodeId',
  ],
  ['warning', 'unknown-swimlane', passing('<humanTask id="a" swimlane="x"/>'), 'swimlane'],
  [
    'warning',
    'unknown-class',
    withHeader('<functionImports><functionImport name="acme.Tax.of"/></functionImports>'),
    'name="acme',
  ],
  ['warning', 'ignored', passing('<ruleSet id="a" ruleFlowGroup="g" parallel="true"/>'), 'parallel'],
  ['warning', 'ignored', passing(act('a', '<onEntry/>')), '<onEntry'],
])('%s %s, case %#', (severity, code, content, place) => {
  expect(read(content).diagnostics).toMatchObject([{ severity, code, ...placeOf(content, place) }]);
});

test('all errors come in one pass', () => {
  const { diagnostics, definitions } = read(
    passing('<timerNode id="a"/><fault id="f"/>', variable('n', 'Float', 'x')),
  );
  expect(diagnostics.map(({ code }) => code)).toEqual([
    'invalid-value',
    'invalid-timer',
    'missing-attribute',
  ]);
  expect(definitions).toEqual([]);
});

test('the XStream form is named, with a remedy', () => {
  expect(read(DUMP).diagnostics).toMatchObject([
    {
      message: expect.stringContaining('XStream') as string,
      hint: expect.stringContaining('Convert') as string,
    },
  ]);
});

test('rule constraints become DRL conditions, in the order of their priorities and each with its place', () => {
  const content = ruleflow(
    `<split id="s" type="2">${constraint('m', 2, 'Claim()', 'rule')}${constraint('t', 1, '\n  Order(total < 5)', 'rule')}</split>
    <milestone id="m">Payment()</milestone>
    <state id="t">${constraint('a', 2, 'Refund()', 'rule')}${constraint('b', 1, 'Fraud()')}</state>${waits('a', 'b')}`,
    connect('start s m end', 's t a end', 't b end'),
  );
  const { definitions, diagnostics } = read(content);
  const conditions = definitions[0].definition.nodes.flatMap((node) =>
    [...node.outgoing, ...triggersOf(node)].flatMap((each) => ('condition' in each && each.condition) || []),
  );
  expect(diagnostics).toEqual([]);
  expect(conditions).toEqual(
    ['Order(total < 5)', 'Claim()', 'Payment()', 'Fraud()', 'Refund()'].map((source) => ({
      language: 'drl',
      source,
      at: placeOf(content, source.slice(0, 6)),
    })),
  );
});

test('a folder gives each process once', () => {
  const named = (id: string) => ruleflow('', connect('start end'), '', id);
  const folder = folderWith({
    'alone.rfm': named('alone'),
    'differ.rf': named('one'),
    'differ.rfm': named('two'),
    'dumps.rf': DUMP,
    'dumps.rfm': DUMP,
    'flow.xml': named('flow'),
    'jpdl4.xml': '<process xmlns="http://jbpm.org/4.4/jpdl"/>',
    'old.rf': '<org.drools.eclipse.flow.ruleflow.core.RuleFlowProcessWrapper/>',
    'old.rfm': named('old'),
    'same.rf': named('same'),
    'same.rfm': named('same'),
  });
  const found = (target: string) => readDefinitionFiles([target]).map(({ name }) => path.basename(name));
  expect(found(folder)).toEqual([
    'alone.rfm',
    'differ.rf',
    'differ.rfm',
    'dumps.rf',
    'flow.xml',
    'old.rfm',
    'same.rf',
  ]);
  expect(found(path.join(folder, 'same.rfm'))).toEqual(['same.rfm']);
});
