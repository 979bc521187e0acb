import { each, flows, input, output, script, started, work } from '../support/bpmn';

const collecting = '<loopDataOutputRef>answers</loopDataOutputRef><outputDataItem id="answer"/>';
const asking = (loop: string) =>
  `<userTask id="a">${input('Item', 'item')}${input('All', 'items')}${output('Answer', 'answer')}${loop}</userTask>${flows('start a end')}`;

test('outputs are collected in the order of completion, until the condition holds', async () => {
  const { instance } = await started(
    asking(each('items', `${collecting}<completionCondition>answers.size() == 2</completionCondition>`)),
    { variables: { items: ['x', 'y', 'z'] } },
  );
  for (const index of [2, 0])
    await instance.complete(instance.tasks[index].id, {
      results: { Answer: instance.tasks[index].inputs.Item },
    });
  expect([instance.state, instance.tasks, instance.variables.answers]).toEqual(['completed', [], ['z', 'x']]);
});

test('a sequential loop has one iteration at a time, and an empty one none', async () => {
  const body = asking(each('items', '', 'isSequential="true"'));
  expect((await started(body, { variables: { items: [1, 2] } })).instance.tasks).toMatchObject([
    { inputs: { Item: 1, All: [1, 2] } },
  ]);
  expect((await started(body, { variables: { items: [] } })).instance.state).toBe('completed');
});

test('what is no collection is an incident', async () => {
  const { instance } = await started(asking(each('items')), { variables: { items: 'x' } });
  expect(instance.incidents[0].message).toContain('was given a String');
});

test('a loop over more items than the limit on endless work allows handler calls completes', async () => {
  const items = Array.from({ length: 11_000 }, (_, index) => index);
  const { instance } = await started(
    `${work('w', 'Twice', input('N', 'item') + output('N', 'answer') + each('items', collecting))}${flows('start w end')}`,
    {
      variables: { items },
      workItems: { Twice: ({ parameters }) => ({ N: 2 * (parameters.N as number) }) },
    },
  );
  expect(instance.variables.answers).toEqual(items.map((item) => 2 * item));
});

test.each([
  [
    '<standardLoopCharacteristics><loopCondition>loopCounter &lt; 3</loopCondition></standardLoopCharacteristics>',
    ['0', '1', '2'],
  ],
  ['<standardLoopCharacteristics><loopCondition>false</loopCondition></standardLoopCharacteristics>', ['0']],
  [
    '<standardLoopCharacteristics testBefore="true"><loopCondition>false</loopCondition></standardLoopCharacteristics>',
    [],
  ],
  [
    '<standardLoopCharacteristics loopMaximum="2"><loopCondition>true</loopCondition></standardLoopCharacteristics>',
    ['0', '1'],
  ],
  [
    '<multiInstanceLoopCharacteristics><loopCardinality>1 + 1</loopCardinality></multiInstanceLoopCharacteristics>',
    ['0', '1'],
  ],
])('%s', async (loop, printed) => {
  const { engine, instance } = await started(
    `${script('s', 'System.out.println(loopCounter);', 'java', loop)}${flows('start s end')}`,
  );
  expect([engine.printed, instance.state]).toEqual([printed, 'completed']);
});
