import path from 'node:path';
import { TestEngine } from 'tokenway/testing';
import { bpmn, constant, flow, flows, input, output, property, script, started, work } from '../support/bpmn';
import { folderWith } from '../support/files';

const charging = `${property('total', 'Integer')}${work('w', 'Charge', input('Amount', 'amount') + constant('Note', '#{amount} for #{nobody}') + output('Total', 'total'))}${flows('start w end')}`;
const variables = { amount: 5, total: 1 };

test('a handler gets the inputs, and its results are read as the types of their variables', async () => {
  const seen: unknown[] = [];
  const { instance } = await started(charging, {
    variables,
    workItems: { Charge: ({ parameters }) => seen.push(parameters) && { Total: '41' } },
  });
  expect([seen, instance.variables.total]).toEqual([[{ Amount: 5, Note: '5 for #{nobody}' }], 41]);
});

test.each([
  ['no handler', {}],
  ['a handler that leaves it open', { Charge: (item: { leaveOpen(): void }) => item.leaveOpen() }],
])('with %s, an item waits for a command', async (_, workItems) => {
  const { instance } = await started(charging, { variables, workItems });
  expect([instance.waiting, instance.incidents]).toEqual([['w'], []]);
  await instance.complete('Charge');
  expect([instance.state, instance.variables.total]).toEqual(['completed', null]);
});

test('an aborted item stores nothing, and its token goes on', async () => {
  const { instance } = await started(charging, { variables });
  await instance.abort();
  expect([instance.state, instance.variables.total]).toEqual(['completed', 1]);
});

test('completing an item by hand clears the incident of its handler', async () => {
  const { instance } = await started(charging, { variables, workItems: { Charge: () => 'not an object' } });
  expect(instance.incidents[0].message).toContain('must return an object');
  await instance.complete('w', { results: { Total: 2 } });
  expect([instance.state, instance.incidents]).toEqual(['completed', []]);
});

test('a result that does not fit its variable is an incident', async () => {
  const { instance } = await started(charging, { variables });
  await instance.complete('w', { results: { Total: 'many' } });
  expect(instance.incidents[0].message).toBe('"many" is not of the type Integer');
});

test("a variable's value is never read as an expression", async () => {
  const { instance } = await started(charging, { variables: { amount: '#{secret}', secret: 'x' } });
  expect(instance.tasks[0].inputs.Amount).toBe('#{secret}');
});

test.each([
  [true, { Code: 7 }],
  [false, {}],
])('with passResults: %s, the next item gets %j', async (passResults, inputs) => {
  const next = work('b', 'Second', '<ioSpecification><dataInput id="in" name="Code"/></ioSpecification>');
  const { instance } = await started(`${work('a', 'First')}${next}${flows('start a b')}`, {
    passResults,
    workItems: { First: () => ({ Code: 7, Other: 8 }) },
  });
  expect(instance.tasks[0].inputs).toEqual(inputs);
});

test('whoever does a task of a lane gets the next', async () => {
  const task = (id: string) => `<userTask id="${id}">${constant('GroupId', 'clerks, leads')}</userTask>`;
  const { instance } = await started(
    `<laneSet><lane name="Office"><flowNodeRef>a</flowNodeRef><flowNodeRef>b</flowNodeRef></lane></laneSet>${task('a')}${task('b')}${flows('start a b')}`,
  );
  expect(instance.tasks).toMatchObject([{ name: 'Human Task', actor: null, pool: ['clerks', 'leads'] }]);
  await expect(instance.complete('a', { by: { actor: 'eve' } })).rejects.toMatchObject({ code: 'forbidden' });
  await instance.complete('a', { by: { actor: 'ann', groups: ['clerks'] } });
  expect(instance.tasks).toMatchObject([{ node: 'b', actor: 'ann', swimlane: 'Office' }]);
});

test("a rule file's declare blocks give records their fields and types", async () => {
  const folder = folderWith({
    'types.drl':
      'declare Named\n name : String @key\nend\n// declare Not end\ndeclare Person extends Named\n age : int\n id : Long\nend',
    'p.bpmn': bpmn(
      `${property('given', 'Person')}${script('s', 'System.out.println(given + " " + (given.getId() instanceof Long) + " " + new Person("bob"));')}${flows('start s end')}`,
    ),
  });
  const engine = new TestEngine().deploy(path.join(folder));
  await engine.start('p', { variables: { given: { id: 6 } } });
  expect([engine.printed, engine.warnings]).toEqual([
    ['Person( name=null, age=0, id=6 ) true Person( name=bob, age=0, id=null )'],
    [],
  ]);
});

test("in another tool's file, results are kept, and a drawn data object goes by its reference's name", async () => {
  const instance = await new TestEngine()
    .deployXml(
      `<definitions><process id="p"><dataObject id="DO"/><dataObjectReference id="DR" name="order" dataObjectRef="DO"/><startEvent id="start"/>
      <userTask id="a"><dataOutputAssociation><targetRef>DR</targetRef></dataOutputAssociation></userTask><userTask id="b"/>
      ${flows('start a')}${flow('a', 'b', '${execution.getVariable("approved")}')}</process></definitions>`,
    )
    .start('p', { variables: { order: 5 } });
  await instance.complete('a', { results: { approved: true } });
  expect([instance.waiting, instance.variables]).toEqual([['b'], { order: 5, approved: true }]);
});
