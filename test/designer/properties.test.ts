/** What the properties panel writes is held against what the engine then reads. */
import { TestEngine } from 'tokenway/testing';
import { TEMPLATES } from '../../src/console/design/browser/templates';
import { Bpmn } from '../../src/console/design/document/bpmn';
import { collectionOf, setCollection, setItem, setLoop } from '../../src/console/design/document/loops';
import { addPort, mappingsOf, removeMapping, setMapping } from '../../src/console/design/document/mappings';
import * as settings from '../../src/console/design/document/settings';
import type { Tag } from '../../src/console/design/document/tag';
import { addVariable, renameVariable, setType, typeOf } from '../../src/console/design/document/variables';
import { readSources } from '../../src/readers';
import { bpmn, flows } from '../support/bpmn';
import { ODD } from '../support/designer';

function open(node: string) {
  const file = new Bpmn(bpmn(node + flows('start a end')));
  const at = (id: string) => file.part(id) as Tag;
  const read = () => {
    const { definitions, diagnostics } = readSources([{ name: 'p.bpmn', content: String(file) }]);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    return definitions[0].definition;
  };
  return { file, at, a: at('a'), read, node: () => read().nodes.find(({ id }) => id === 'a') };
}

test("a user task's people, mappings and multi-instance run", async () => {
  const { file, a } = open('<property id="names"/><property id="votes"/><userTask id="a"/>');
  settings.actors(file, a).set('#{name}');
  settings.parameter(file, a, 'GroupId').set('board');
  setMapping(file, a, addPort(file, a, 'Input', 'who'), 'variable', 'name');
  setMapping(file, a, addPort(file, a, 'Input', 'sum'), 'expression', '1 + 1');
  setMapping(file, a, addPort(file, a, 'Output', 'vote'), 'variable', 'one');
  setLoop(file, a, 'sequential');
  setCollection(file, a, 'Input', 'names');
  setCollection(file, a, 'Output', 'votes');
  setItem(file, a, 'Input', 'name');
  setItem(file, a, 'Output', 'one');
  expect([settings.actors(file, a).value, collectionOf(file, a, 'Input')]).toEqual(['#{name}', 'names']);

  const engine = new TestEngine().deployXml(String(file));
  const instance = await engine.start('p', { variables: { names: ['ann', 'bob'] } });
  for (const who of ['ann', 'bob']) {
    expect(instance.view.tasks).toMatchObject([{ inputs: { who, sum: 2, ActorId: who, GroupId: 'board' } }]);
    await instance.complete('Human Task', { results: { vote: `${who} agrees` } });
  }
  expect(instance.view).toMatchObject({
    state: 'completed',
    variables: { votes: ['ann agrees', 'bob agrees'] },
  });
});

test('what is set and then cleared leaves nothing', () => {
  const file = new Bpmn(ODD);
  const task = file.part('2') as Tag;
  for (const setting of [
    () => settings.actors(file, task),
    () => settings.metadata(file, task, 'customAsync'),
    () => settings.extension(file, task, 'ruleFlowGroup'),
  ]) {
    setting().set('a, b');
    expect(setting().value).toBe('a, b');
    setting().set('');
  }
  expect(String(file)).toBe(ODD);
  expect(mappingsOf(file, task, 'Input')).toMatchObject([
    { name: 'Message', source: 'variable', value: 'undeclared' },
  ]);
  removeMapping(file, task, mappingsOf(file, task, 'Input')[0]);
  expect(String(file)).not.toContain('2_in');
});

test('a variable is renamed with its mappings, and retyped without those that share its type', () => {
  const { file, at, a, read, node } = open(
    '<property id="x" itemSubjectRef="String"/><property id="y" itemSubjectRef="String"/><userTask id="a"/>',
  );
  const [x, y] = at('p').children('property');
  setMapping(file, a, addPort(file, a, 'Output', 'out'), 'variable', 'x');
  renameVariable(file, x, 'total');
  setType(file, x, 'Integer');
  addVariable(file, at('p'));
  expect(typeOf(file, y)).toBe('String');
  expect(read().scope?.variables).toEqual([
    { name: 'total', type: 'Integer' },
    { name: 'y', type: 'String' },
    { name: 'variable', type: 'String' },
  ]);
  expect(node()).toMatchObject({ outputs: [{ source: 'out', target: 'total' }] });
});

test('an indented script is edited without its margin', () => {
  const { file, a } = open('<scriptTask id="a"><script>\n    if (x)\n      y();\n  </script></scriptTask>');
  const script = settings.withoutMargin(settings.childText(file, a, 'script'));
  expect(script.value).toBe('if (x)\n  y();');
  script.set('if (x)\n  z();');
  expect(a.child('script')?.text).toBe('\n    if (x)\n      z();\n  ');
});

test('a new id reaches all that refers to the old one', () => {
  const file = new Bpmn(ODD);
  file.rename(file.part('2') as Tag, 'work');
  expect(String(file)).toBe(ODD.replaceAll('"2"', '"work"'));
});

test.each([
  ['signal', { name: ['paid in full'] }],
  ['message', { name: ['paid in full'] }],
  ['error', { codes: ['paid in full'] }],
  ['escalation', { codes: ['paid in full'] }],
] as const)('the %s is declared where jBPM finds it', (kind, trigger) => {
  const { file, at, read } = open(
    `<userTask id="a"/><boundaryEvent id="b" attachedToRef="a"><${kind}EventDefinition/></boundaryEvent>`,
  );
  settings.reference(file, at('b').children()[0], kind).set('paid in full');
  expect(read().nodes.find(({ id }) => id === 'b')).toMatchObject({ triggers: [{ kind, ...trigger }] });
});

test('timers, conditions and services are read as they were set', () => {
  const timed = open('<intermediateCatchEvent id="a"><timerEventDefinition/></intermediateCatchEvent>');
  settings.timer(timed.file, timed.a.children()[0]).time.set('R3/PT1H');
  settings.timer(timed.file, timed.a.children()[0]).kind.set('timeCycle');
  const condition = () => settings.expression(timed.file, timed.at('a-end'), 'conditionExpression');
  condition().text.set('1 < 2');
  condition().language.set(settings.LANGUAGES[2].uri);
  expect(timed.node()).toMatchObject({
    triggers: [{ kind: 'timer', timer: 'cycle' }],
    outgoing: [{ condition: { language: 'javascript', source: '1 < 2' } }],
  });

  const served = open('<serviceTask id="a"/>');
  settings.service(served.file, served.a).operation.set('charge');
  expect(served.node()).toMatchObject({ inputs: [{ target: 'Operation', text: ['charge'] }] });
});

test.each(Object.entries(TEMPLATES).filter(([kind]) => kind !== 'form'))(
  'a new %s file has no error',
  (_, { suffix, text }) => {
    const { diagnostics } = readSources([{ name: `new-one${suffix}`, content: text('new-one') }]);
    expect(
      diagnostics.filter(({ severity, code }) => severity === 'error' || code === 'work-definition'),
    ).toEqual([]);
  },
);
