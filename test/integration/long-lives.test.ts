import { Worker } from '@temporalio/worker';
import { workflowBundle } from '../../src/worker/bundle';
import { boundary, bpmn, catching, ending, flows, on, output, script, undoneBy, user } from '../support/bpmn';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
const keys: string[] = [];
beforeAll(async () => {
  const Count = (context) => {
    keys.push(context.idempotencyKey);
    context.setVariable('handled', context.getVariable('handled') + 1);
  };
  site = await install(
    { handlers: { Count } },
    { 'limit.historyCount.suggestContinueAsNew': 25, 'history.workflowIdReuseMinimalInterval': '0s' },
  );
});
afterAll(() => site.stop());

async function runsOf(id: string) {
  const runs = [];
  for await (const run of site.temporal.workflow.list({ query: `WorkflowId = '${id}'` })) runs.push(run);
  return runs;
}

test('an instance, with its child, timer, task and values, carries on across continue-as-new, and each run replays', async () => {
  await site.deploy(
    jpdl(`<event type="process-start"><script>l = new ArrayList(); executionContext.setVariable("one", l); executionContext.setVariable("same", l);</script></event>
      <fork name="a"><transition name="call" to="call"/><transition name="loop" to="loop"/><transition name="task" to="task"/></fork>
      <process-state name="call"><sub-process name="child"/><variable name="answer"/><transition to="j"/></process-state>
      <task-node name="task"><task name="t"><assignment actor-id="ann"/></task><timer name="late" duedate="1 year" transition="late"/><transition name="late" to="j"/></task-node>
      <state name="loop">
        <transition name="again" to="loop"><script>one.add(half / 2);</script><action class="Count"/></transition>
        <transition name="out" to="j"/>
      </state>
      <join name="j"><transition to="end"/></join>`),
    jpdl('<state name="a"><transition to="end"/></state>', 'child'),
  );
  const { id, startedAt, timers } = await site.client.start('p', {
    variables: { handled: 0, half: { $double: 1 } },
  });
  for (let turn = 0; turn < 15; turn++) {
    await site.client.signal(id, { node: 'loop', transition: 'again', id: `turn ${turn}` });
    await site.client.idle(id);
  }
  await site.client.signal(id, { node: 'loop', transition: 'again', id: 'turn 0' });
  await eventually(async () => expect((await runsOf(id)).length).toBeGreaterThan(3));

  expect(await site.client.idle(id)).toMatchObject({
    startedAt,
    timers,
    variables: { handled: 15, same: Array(15).fill(0.5) },
  });
  expect(new Set(keys).size).toBe(15);
  await eventually(async () => {
    expect((await site.client.listInstances({ process: 'p' })).items).toMatchObject([
      { id, startedAt, state: 'active' },
    ]);
    expect((await site.client.listTasks({ actor: 'ann' })).items).toMatchObject([{ id: `${id}:1` }]);
  });

  await site.client.signal(id, { node: 'loop', transition: 'out' });
  await site.client.signal(`${id}~1`, { variables: { answer: 42 } });
  await site.client.moveTimer(id, 'late', '1 second');
  expect(await site.client.result(id)).toMatchObject({ state: 'completed', variables: { answer: 42 } });

  const histories = site.temporal.workflow.list({ query: `WorkflowId STARTS_WITH '${id}'` }).intoHistories();
  const errors = [];
  for await (const { error } of Worker.runReplayHistories({ workflowBundle: workflowBundle() }, histories))
    errors.push(error);
  expect(errors.length).toBeGreaterThan(3);
  expect(errors.filter(Boolean)).toEqual([]);
});

test('signals that arrive while runs hand over are neither lost nor doubled', async () => {
  await site.deploy(
    jpdl(
      '<state name="a"><transition to="a"><script>executionContext.setVariable("n", n + 1);</script></transition></state>',
      'counter',
    ),
  );
  const { id } = await site.client.start('counter', { variables: { n: 0 } });
  await Promise.all(
    [...Array(4)].map(async () => {
      for (let count = 0; count < 30; count++) await site.temporal.workflow.getHandle(id).signal('signal');
    }),
  );
  expect(await site.client.idle(id)).toMatchObject({ variables: { n: 120 }, refusals: [] });
});

test('a long loop finishes, and an endless one becomes an incident, without holding up other instances', async () => {
  const loop = (
    limit: number,
  ) => `<node name="a"><transition to="b"><script>executionContext.setVariable("n", n + 1);</script></transition></node>
    <decision name="b"><transition to="end"/><transition name="again" to="a" condition="#{n != ${limit}}"/></decision>`;
  const script =
    '<state name="a"><event type="node-enter"><script>while (true) n = ("" + n).length();</script></event></state>';
  await site.deploy(
    jpdl(loop(100_000), 'long'),
    jpdl(loop(-1), 'endless'),
    jpdl(script, 'stuck'),
    jpdl('<state name="a"/>', 'bystander'),
  );
  const begin = async (name: string) =>
    site.client.idle((await site.client.start(name, { id: name, variables: { n: 0 } })).id);

  let isOver = false;
  const endless = begin('endless').finally(() => (isOver = true));
  await eventually(() => site.temporal.workflow.getHandle('endless').describe());
  await begin('bystander');
  expect(isOver).toBe(false);
  expect((await endless).incidents).toMatchObject([{ code: 'limit' }]);
  expect(await begin('long')).toMatchObject({ state: 'completed', variables: { n: 100_000 } });
  expect((await begin('stuck')).incidents).toMatchObject([{ code: 'limit' }]);
});

test("variables that together pass Temporal's payload limit raise an incident, and the instance stays readable", async () => {
  const grow =
    '<script>for (i : new int[] { 1, 2, 3, 4, 5 }) executionContext.setVariable("v" + i, "x".repeat(450000));</script>';
  await site.deploy(
    jpdl(
      `<state name="a"><event type="node-enter">${grow}<action class="Count"/></event><transition to="end"/></state>`,
      'heavy',
    ),
  );
  const { id } = await site.client.start('heavy', { variables: { small: 1 } });
  expect(await site.client.idle(id)).toMatchObject({
    incidents: [{ code: 'limit' }],
    variables: { small: 1, v1: { $omitted: 'too large' } },
  });
  for (let n = 0; n < 8; n++) await site.client.setVariables(id, { small: n });
  await site.client.skip(id);
  expect((await site.client.signal(id)).state).toBe('completed');
});

test('a BPMN instance keeps its subscriptions, kept messages, timers and what it could undo', async () => {
  await site.deploy(
    bpmn(
      `<task id="done"/>${script('undo', 'kcontext.setVariable("undone", true);')}${undoneBy('done', 'undo')}
      ${user('a')}${boundary('ping', 'a', on.signal('ping'), false)}${boundary('late', 'a', on.timer('P1D'))}
      ${script('count', 'kcontext.setVariable("n", n + 1);')}${catching('c', on.message('m') + output('data', 'got'))}${ending('back', on.compensate)}
      ${flows('start done a c back', 'ping count', 'late end')}`,
      'enduring',
    ),
  );
  const { id, tasks, timers } = await site.client.start('enduring', { variables: { n: 0 } });
  await site.client.sendEvent({ message: 'm', instance: id, data: { $ref: 'kept' } });
  for (let sent = 0; sent < 12; sent++) await site.client.sendEvent({ signal: 'ping', instance: id });
  await site.client.sendEvent({ signal: 'ping' });
  await eventually(async () =>
    expect(await site.client.get(id)).toMatchObject({ timers, variables: { n: 13 } }),
  );
  await eventually(async () => expect((await runsOf(id)).length).toBeGreaterThan(2));
  expect(await site.client.completeTask(tasks[0].id)).toMatchObject({
    state: 'completed',
    variables: { got: { $ref: 'kept' }, undone: true },
  });
});
