import { readSources } from '../../src/readers';
import {
  boundary,
  bpmn,
  catching,
  definitions,
  ending,
  flow,
  flows,
  on,
  script,
  throwing,
  user,
} from '../support/bpmn';

const read = (content: string) => readSources([{ name: 'p.bpmn', content }]);
const passing = (node: string) => bpmn(`${node}${flows('start a end')}`);
const withMessageFlow = (target: string) =>
  passing(user('a')).replace(
    '<process',
    `<collaboration><messageFlow sourceRef="a" targetRef="${target}"/></collaboration><process`,
  );

test.each([
  ['error', 'unknown-reference', passing(`${user('a')}${flow('a', 'nowhere')}`), 'targetRef="nowhere"'],
  [
    'error',
    'unknown-reference',
    passing(`${user('a')}${boundary('b', 'nowhere', on.error())}`),
    'attachedToRef',
  ],
  ['error', 'unknown-reference', passing(catching('a', on.message('nowhere'))), 'messageRef'],
  [
    'error',
    'unknown-reference',
    passing(throwing('a', '<linkEventDefinition name="L"/>')),
    '<intermediateThrow',
  ],
  ['error', 'invalid-timer', passing(catching('a', on.timer('1w'))), '<timeDuration'],
  ['error', 'invalid-timer', passing(catching('a', on.timer('0 0 25 * * ?', 'Cycle'))), '<timeCycle'],
  ['error', 'unknown-language', passing(script('a', 'x', 'groovy')), 'scriptFormat'],
  ['error', 'script-syntax', passing(script('a', 'int x = ;')), ';<'],
  ['error', 'misplaced-event', passing(catching('a', on.error())), '<errorEvent'],
  ['error', 'misplaced-transition', passing(`${user('a')}${flow('end', 'a')}`), '<sequenceFlow id="end-a"'],
  ['error', 'misplaced-event', bpmn(`${ending('a', on.cancel)}${flows('start a')}`), '<endEvent id="a"'],
  [
    'warning',
    'uncaught-cancel',
    passing(`<transaction id="a">${ending('c', on.cancel)}</transaction>`),
    '<transaction',
  ],
  ['warning', 'unknown-reference', withMessageFlow('nowhere'), 'targetRef="nowhere"'],
  ['warning', 'ignored', withMessageFlow('end'), '<messageFlow'],
  ['warning', 'unreachable', passing(user('a', 'lost')), '<userTask id="lost"'],
  ['warning', 'unsupported', passing('<complexGateway id="a"/>'), '<complex'],
  ['warning', 'ignored', passing(`${user('a')}<usertask id="b"/>`), '<usertask'],
  [
    'warning',
    'vendor-extension',
    passing(
      '<userTask id="a" xmlns:c="http://camunda.org/schema/1.0/bpmn" c:assignee="ann" c:exclusive="true"/>',
    ),
    'c:assignee',
  ],
])('%s %s, number %#', (severity, code, content, place) => {
  const found = read(content).diagnostics.filter((each) => each.code === code);
  expect(found).toMatchObject([{ severity }]);
  const line = content.split('\n')[found[0].line - 1];
  expect(line.slice(found[0].column - 1).slice(0, place.length)).toBe(place);
});

test('all faults come in one pass', () => {
  const { diagnostics } = read(
    bpmn(`${script('a', '(')}\n${catching('b', on.timer('soon'))}\n${flows('start a b end', 'b x')}`),
  );
  expect(diagnostics.map(({ code }) => code)).toEqual([
    'script-syntax',
    'invalid-timer',
    'unknown-reference',
  ]);
});

test('a file with no process is refused', () => {
  expect(read(definitions('')).diagnostics).toMatchObject([{ code: 'no-process' }]);
});

test('oddities load: no namespace, an unbound prefix, odd and repeated ids, empty parts, an unresolved item', () => {
  const inner = (
    id: string,
  ) => `<b:subProcess id="${id}"><b:startEvent id="1 a"/><b:scriptTask id="x"><b:script/></b:scriptTask>
    <b:sequenceFlow sourceRef="1 a" targetRef="x"><b:conditionExpression/></b:sequenceFlow></b:subProcess>`;
  const { definitions: found, diagnostics } =
    read(`<definitions><process id="p"><property id="v" itemSubjectRef="gone"/><startEvent id="s"/>${inner('one')}${inner('two')}
    <task id="w" drools:taskName="Log"><dataInputAssociation><targetRef>in</targetRef></dataInputAssociation></task>${flows('s one two w')}</process></definitions>`);
  expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'unknown-reference' }]);
  expect(found[0].definition.nodes.map(({ id, kind }) => `${id}: ${kind}`)).toEqual([
    's: origin',
    'one: sub-process',
    '1 a: origin',
    'x: script',
    'two: sub-process',
    '1 a#2: origin',
    'x#2: script',
    'w: work',
  ]);
});
