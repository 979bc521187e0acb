import { TestEngine } from 'tokenway/testing';
import {
  act,
  action,
  connect,
  mapping,
  parameter,
  print,
  ruleflow,
  started,
  variable,
  waits,
  work,
} from '../support/ruleflow';

test.each([
  ['Integer', '41', 'v + 1', '42'],
  ['Float', '2', 'v', '2.0'],
  ['Boolean', 'TRUE', '!v', 'false'],
  ['String', ' <b> ', 'v', '<b>'],
  ['java.lang.Long', '<long>3000000000</long>', 'v + 1', '3000000001'],
  ['java.util.Date', '<date>1970-01-01 00:00:01.0 UTC</date>', 'v.getTime()', '1000'],
  ['java.util.List', '<list><string>a</string><int>2</int><null/></list>', 'v', '[a, 2, null]'],
  ['java.util.Map', '<map><entry><string>k</string><double>2</double></entry></map>', 'v', '{k=2.0}'],
  [
    'acme.Person',
    '<acme.Person><name>Ann</name><age>7</age></acme.Person>',
    'v.getName() + (v.getAge() + 1)',
    'Ann8',
  ],
])('a variable of the type %s begins as %s', async (type, value, expression, printed) => {
  const { engine } = await started(act('a', print(expression)), connect('start a end'), {
    header: variable('v', type, value),
  });
  expect(engine.printed).toEqual([printed]);
});

test('a given value wins over the initial one, of which each instance has its own', async () => {
  const { engine } = await started(
    act('a', action('v.add(1); System.out.println(v);')),
    connect('start a end'),
    {
      header: variable('v', 'java.util.List', '<list/>'),
    },
  );
  await engine.start('p');
  await engine.start('p', { variables: { v: [0] } });
  expect(engine.printed).toEqual(['[1]', '[1]', '[0, 1]']);
});

test('a work item gets typed parameters, and mappings that are not null', async () => {
  const parameters =
    parameter('Count', 'Integer', '4') +
    parameter('Text', 'String', 'n is #{n}') +
    parameter('Urgent', 'Boolean', 'false');
  const mappings =
    mapping('in', 'unset', 'Text') + mapping('in', 'n > 1', 'Urgent') + mapping('out', 'Total', 'n');
  const actions = `<onEntry>${action('kcontext.setVariable("n", 2);')}</onEntry><onExit>${print('n + 1')}</onExit>`;
  const { engine, instance } = await started(
    work('w', mappings + actions, parameters),
    connect('start w end'),
    {
      header: variable('n', 'Integer') + variable('unset'),
    },
  );
  expect(instance.tasks[0].inputs).toEqual({ Count: 4, Text: 'n is 2', Urgent: true });
  await instance.complete('w', { results: { Total: '41' } });
  expect(engine.printed).toEqual(['42']);
});

test('whoever has a task of a swimlane gets the next', async () => {
  const task = (id: string, parameters = '') =>
    `<humanTask id="${id}" swimlane="clerk"><work name="Human Task">${parameters}</work></humanTask>`;
  const { instance } = await started(
    task('a', parameter('ActorId', 'String', 'ann')) + task('b'),
    connect('start a b end'),
    {
      header: '<swimlanes><swimlane name="clerk"/></swimlanes>',
    },
  );
  await instance.complete('a');
  expect(instance.tasks).toMatchObject([{ node: 'b', actor: 'ann' }]);
});

test('a called process is given variables, expressions and text', async () => {
  const mappings =
    mapping('in', 'n', 'a') +
    mapping('in', 'n + 1', 'b') +
    mapping('in', 'hello', 'c') +
    mapping('out', 'b * 2', 'n');
  const engine = new TestEngine()
    .deployXml(
      ruleflow(
        `<subProcess id="s" processId="child">${mappings}</subProcess>${waits('w')}`,
        connect('start s w end'),
        variable('n', 'Integer', '1'),
      ),
    )
    .deployXml(
      ruleflow(
        act('a', print('a + " " + b + " " + c')),
        connect('start a end'),
        variable('b', 'Integer', '9'),
        'child',
      ),
    );
  const instance = await engine.start('p');
  expect([engine.printed, instance.variables.n]).toEqual([['1 2 hello'], 4]);
});

test.each(['java.lang.Math.max', 'java.lang.Math.*'])(
  'the function import %s needs no class',
  async (name) => {
    const { engine } = await started(
      act('a', print('max(1, Math.max(0, 2)) + " max(3)"')),
      connect('start a end'),
      {
        header: `<functionImports><functionImport name="${name}"/></functionImports>`,
      },
    );
    expect(engine.printed).toEqual(['2 max(3)']);
  },
);

test('the 4.0 spellings run', async () => {
  const engine = new TestEngine().deployXml(`<process xmlns="http://drools.org/drools-4.0/process" id="old">
    <header>${variable('who', 'String', 'Ann')}</header>
    <nodes>
      <start id="1"/><timer id="2" delay="100"/>
      <workItem id="3">
        <work name="Greet"><parameter name="Times" type="org.drools.process.core.datatype.impl.type.IntegerDataType">2</parameter></work>
        <mapping type="in" parameterName="Name" variableName="who"/><mapping type="out" parameterName="Reply" variableName="who"/>
      </workItem>
      <action id="4" dialect="java">System.out.println(who);</action><end name="the end"/>
    </nodes>${connect('1 2 3 4', '<connection from="4" to="the end"/>')}</process>`);
  const instance = await engine.start('old');
  await engine.advance('PT1S');
  expect(instance.tasks[0].inputs).toEqual({ Times: 2, Name: 'Ann' });
  await instance.complete('3', { results: { Reply: 'hi' } });
  expect([engine.printed, instance.state, engine.warnings]).toEqual([['hi'], 'completed', []]);
});
