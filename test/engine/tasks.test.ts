import { TestEngine } from 'tokenway/testing';
import { echo, say, started } from '../support/jpdl';

const node = (attributes: string, tasks: string) =>
  `<task-node name="a" ${attributes}>${tasks}<transition to="b"/><transition name="other" to="end"/></task-node><state name="b"/>`;
const TWO = '<task name="one"/><task name="two"/>';

test.each([
  ['last', 'b', 'a a b'],
  ['last-wait', 'a', 'a a b'],
  ['first', 'b', 'a b b'],
  ['first-wait', 'a', 'a b b'],
  ['never', 'a', 'a a a'],
  ['unsynchronized', 'b', 'b b b'],
])('signal="%s" rests in %s with no task, and with two in %s', async (mode, withNone, withTwo) => {
  expect((await started(node(`signal="${mode}"`, ''))).instance.waiting).toEqual([withNone]);
  const { instance } = await started(node(`signal="${mode}"`, TWO));
  const seen = [...instance.waiting];
  for (const task of ['one', 'two']) {
    await instance.complete(task);
    seen.push(...instance.waiting);
  }
  expect(seen.join(' ')).toBe(withTwo);
});

test('a task outlives its instance, and still writes its results', async () => {
  const { instance } = await started(node('signal="first"', TWO));
  await instance.complete('one', { transition: 'other' });
  expect([instance.state, instance.tasks.map(({ name }) => name)]).toEqual(['completed', ['two']]);
  await instance.complete('two', { results: { late: true } });
  expect([instance.tasks, instance.variables]).toEqual([[], { late: true }]);
});

test('end-tasks ends the others before node-leave', async () => {
  const { engine, instance } = await started(
    node('signal="first" end-tasks="true"', `${TWO}${echo('a', 'task-end', 'node-leave')}`),
  );
  await instance.complete('one');
  expect([instance.tasks, engine.printed]).toEqual([[], ['a task-end', 'a task-end', 'a node-leave']]);
});

test('nothing can leave past a blocking task', async () => {
  const { instance } = await started(
    node('signal="first"', '<task name="one"/><task name="two" blocking="true"/>'),
  );
  await expect(instance.signal()).rejects.toThrow(/blocking task "two"/);
  await expect(instance.complete('one')).rejects.toThrow(/blocking task "two"/);
  expect([instance.tasks.length, instance.incidents]).toEqual([2, []]);
  await instance.complete('two');
  expect(instance.waiting).toEqual(['b']);
});

test('a task has its condition, description, priority, due date and pool', async () => {
  const { instance } = await started(
    node(
      '',
      `<task name="skipped" condition="#{n > 5}"/>
      <task priority="high" duedate="#{from} + 2 business hours" description="Count #{n}"><assignment pooled-actors="b, #{team}"/></task>`,
    ),
    { variables: { n: 3, team: 'a', from: new Date('2026-02-06T16:00Z') } },
  );
  expect(instance.tasks).toMatchObject([
    {
      name: 'a',
      description: 'Count 3',
      priority: 2,
      due: '2026-02-09T10:00:00.000Z',
      actor: null,
      pool: ['a', 'b'],
    },
  ]);
});

test('a controller copies in and out under its mapped names, and keeps the rest to itself', async () => {
  const { instance } = await started(
    node(
      '',
      `<task><controller><variable name="amount" access="read" mapped-name="sum"/><variable name="verdict" access="write"/><variable name="kept"/></controller></task>`,
    ),
    { variables: { amount: 5, kept: 'old' } },
  );
  expect(instance.tasks[0]?.variables).toEqual({ sum: 5, verdict: null, kept: 'old' });
  await instance.complete('a', { results: { sum: 6, verdict: 'yes', kept: null, extra: 1 } });
  expect(instance.variables).toEqual({ amount: 5, kept: 'old', verdict: 'yes', extra: 1 });
});

describe('swimlanes', () => {
  const body = `
    <swimlane name="desk"><assignment pooled-actors="clerks"/></swimlane>
    <task-node name="a"><task swimlane="desk">${echo('a', 'task-start')}</task><transition to="b"/></task-node>
    <task-node name="b"><task swimlane="desk" description="Again for #{desk}"/><transition to="end"/></task-node>`;

  test('a member of the pool claims and starts the task by completing it, and gets the next', async () => {
    const { engine, instance } = await started(body);
    await expect(instance.complete('a', { by: { actor: 'bob', groups: ['sales'] } })).rejects.toMatchObject({
      code: 'forbidden',
    });
    await instance.complete('a', { by: { actor: 'ann', groups: ['clerks'] } });
    expect([engine.printed, instance.tasks]).toMatchObject([
      ['a task-start'],
      [{ actor: 'ann', pool: ['clerks'], description: 'Again for ann' }],
    ]);
    await expect(instance.complete('b', { by: { actor: 'cleo', groups: ['clerks'] } })).rejects.toMatchObject(
      { code: 'forbidden' },
    );
  });

  test('a task can be reassigned, moved, ranked and started', async () => {
    const { engine, instance } = await started(body);
    await instance.updateTask('a', { actor: 'dev', due: '1 business day', priority: 1 });
    await instance.startTask('a');
    expect([engine.printed, instance.tasks]).toMatchObject([
      ['a task-start'],
      [{ actor: 'dev', due: '2026-01-05T17:00:00.000Z', priority: 1 }],
    ]);
    await expect(instance.updateTask('a', { due: 'soon' })).rejects.toMatchObject({ code: 'invalid' });
    await instance.updateTask('a', { actor: null, due: null });
    expect(instance.tasks).toMatchObject([{ actor: null, due: null, priority: 1 }]);
  });
});

test("the start task is the starter's, and so is its swimlane", async () => {
  const engine = new TestEngine().deployXml(`<process-definition>
    <swimlane name="author"/>
    <start-state><task name="draft" swimlane="author"><event type="task-end">${say('"by " + taskInstance.actorId')}</event></task><transition to="a"/></start-state>
    <task-node name="a"><task name="publish" swimlane="author"/></task-node>
  </process-definition>`);
  expect((await engine.start('process', { actor: 'ann' })).tasks).toMatchObject([
    { name: 'publish', actor: 'ann' },
  ]);
  const created = await engine.create('process', { actor: 'bob' });
  expect(created.tasks).toMatchObject([{ name: 'draft', actor: 'bob' }]);
  await created.complete('draft');
  expect([created.tasks, engine.printed]).toMatchObject([
    [{ name: 'publish', actor: 'bob' }],
    ['by ann', 'by bob'],
  ]);
});

test.each([
  ['user(ann)', { actor: 'ann' }],
  ['group(sales)', { actor: null, pool: ['sales'] }],
  ['variable(owner)', { actor: 'bob' }],
])('the assignment expression %s needs no directory', async (expression, task) => {
  const { instance } = await started(node('', `<task><assignment expression="${expression}"/></task>`), {
    variables: { owner: 'bob' },
  });
  expect(instance.tasks).toMatchObject([task]);
});

test('a script creates tasks, and the node waits for all of them', async () => {
  const { instance } = await started(
    node(
      'create-tasks="false"',
      `<task name="vote"/><event type="node-enter"><script>
      for (voter : voters) executionContext.taskMgmtInstance.createTaskInstance(node.getTask("vote"), token).setActorId(voter);
    </script></event>`,
    ),
    { variables: { voters: ['ann', 'bob'] } },
  );
  expect(instance.tasks.map(({ actor }) => actor)).toEqual(['ann', 'bob']);
  await instance.complete();
  expect(instance.waiting).toEqual(['a']);
  await instance.complete();
  expect(instance.waiting).toEqual(['b']);
});

test('cancelling fires process-end, and leaves no task or timer', async () => {
  const { engine, instance } = await started(
    echo('p', 'process-end') + node('', `${TWO}<timer duedate="1 day"/>`),
  );
  await instance.cancel();
  expect([instance.state, instance.tasks, instance.timers, engine.printed]).toEqual([
    'aborted',
    [],
    [],
    ['p process-end'],
  ]);
  await expect(instance.cancel()).rejects.toThrow(/has been cancelled/);
});
