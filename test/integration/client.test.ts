import { setTimeout as delay } from 'node:timers/promises';
import { connect } from 'tokenway/client';
import { Instances } from '../../src/client/instances';
import { openLink } from '../../src/client/link';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl, say } from '../support/jpdl';

let site: Installation;
let release: () => void;
beforeAll(async () => {
  site = await install({
    handlers: {
      Slow: async (context) => (
        await new Promise<void>((resolve) => (release = resolve)),
        context.leaveNode()
      ),
    },
  });
});
afterAll(() => site.stop());

const WAITS = '<state name="a"><transition name="on" to="end"/></state>';
const taskFor = (assignment: string) =>
  `<task-node name="a"><task name="t"><assignment ${assignment}/></task><transition name="on" to="end"/></task-node>`;

test('an instance is created, signalled, read and awaited', async () => {
  await site.deploy(
    jpdl(
      `<state name="a"><transition name="on" to="end">${say('when.getTime() + " " + big * 2')}</transition></state>`,
      'plain',
    ),
  );
  const variables = { when: new Date(5), big: 2n ** 60n };
  const { id, waiting } = await site.client.create('plain', { key: 'order 7', variables });
  expect(waiting).toEqual(['start']);
  const result = site.client.result(id);
  expect((await site.client.signal(id)).waiting).toEqual(['a']);
  await site.client.setVariables(id, { note: 'hi' });
  await expect(site.client.signal(id, { transition: 'off' })).rejects.toMatchObject({
    code: 'unknown-transition',
  });
  await expect(site.client.result(id, { timeoutSeconds: 0.1 })).rejects.toMatchObject({ code: 'timeout' });
  await site.client.signal(id, { transition: 'on' });

  expect(await result).toMatchObject({ id, state: 'completed', key: 'order 7' });
  expect(await site.client.getVariables(id)).toEqual({ ...variables, note: 'hi' });
  expect(site.logged).toContain(`5 ${2n ** 61n}`);
  await expect(site.client.signal(id)).rejects.toMatchObject({ code: 'conflict' });
});

test('what does not exist is named', async () => {
  await expect(site.client.start('nothing')).rejects.toMatchObject({
    code: 'not-found',
    message: expect.stringContaining('"nothing" is not deployed'),
  });
  const calls = [
    site.client.get('nobody'),
    site.client.cancel('nobody'),
    site.client.completeTask('nobody:1'),
    site.client.completeTask('1'),
    site.client.get('tokenway/tokenway/catalog'),
  ];
  expect(await Promise.all(calls.map((call) => call.catch((error) => error.code)))).toEqual(
    Array(5).fill('not-found'),
  );
});

test('the same id starts nothing again, even after the end, and a command with the same id acts once', async () => {
  await site.deploy(
    jpdl(
      '<state name="a"><transition to="b"/></state><state name="b"><transition to="end"/></state>',
      'once',
    ),
    jpdl(WAITS, 'other'),
  );
  const [first, second] = await Promise.all(
    [1, 2].map((n) => site.client.start('once', { id: 'one/ü 1', variables: { n } })),
  );
  expect(second!.variables).toEqual(first!.variables);
  await site.client.signal('one/ü 1', { id: 'x' });
  expect((await site.client.signal('one/ü 1', { id: 'x' })).waiting).toEqual(['b']);
  await site.client.signal('one/ü 1');
  expect((await site.client.start('once', { id: 'one/ü 1' })).state).toBe('completed');
  await expect(site.client.start('other', { id: 'one/ü 1' })).rejects.toMatchObject({ code: 'conflict' });
});

test('a running instance keeps its version, and another client starts the new one at once', async () => {
  const other = await connect({ address: site.address });
  const version = (n: number) =>
    jpdl(`<state name="a"><transition to="v${n}"/></state><state name="v${n}"/>`, 'versioned');
  await site.deploy(version(1));
  const old = await other.start('versioned');
  expect((await site.deploy(version(1))).processes).toEqual([
    { process: 'versioned', version: 1, isNew: false },
  ]);
  await site.deploy(version(2));
  expect((await other.start('versioned')).version).toBe(2);
  expect((await other.start('versioned', { version: 1 })).version).toBe(1);
  expect((await other.signal(old.id)).waiting).toEqual(['v1']);
  await other.close();
});

test('a deployment with one bad file deploys none', async () => {
  await expect(site.deploy(jpdl(WAITS, 'good'), jpdl('', 'bad'))).rejects.toMatchObject({
    code: 'invalid-definition',
    diagnostics: [{ file: 'p1.xml', code: 'unknown-target' }],
  });
  expect((await site.client.listProcesses()).map(({ process }) => process)).not.toContain('good');
});

test.each(['toString', 'tokenwayCatalog', "请假 / o'brien"])('a process can be called %s', async (name) => {
  await site.deploy(jpdl(WAITS, name));
  const { id, waiting } = await site.client.start(name);
  expect(waiting).toEqual(['a']);
  await eventually(async () =>
    expect((await site.client.listInstances({ process: name })).items).toMatchObject([
      { id, process: name, state: 'active', waiting: ['a'] },
    ]),
  );
});

test('a start answers while its handler is still running', async () => {
  await site.deploy(jpdl('<node name="a"><action class="Slow"/><transition to="end"/></node>', 'slow'));
  const { id, running } = await site.client.start('slow');
  expect(running).toMatchObject([{ kind: 'activity', summary: 'Slow', node: 'a' }]);
  await expect(site.client.signal(id)).rejects.toThrow(/busy with Slow/);
  await eventually(() => release());
  expect((await site.client.idle(id)).state).toBe('completed');
});

test('a missing handler is an incident, which a retry gets past once the worker has it', async () => {
  await site.deploy(jpdl('<node name="a"><action class="Late"/><transition to="end"/></node>', 'mended'));
  const { id } = await site.client.start('mended');
  expect((await site.client.idle(id)).incidents).toMatchObject([{ code: 'handler-missing' }]);
  await eventually(async () =>
    expect((await site.client.listInstances({ incidents: true })).items).toMatchObject([
      { id, incidents: 1 },
    ]),
  );

  let calls = 0;
  site.worker.reconfigure({
    handlers: {
      Late: {
        attempts: 2,
        execute: (context) => (++calls === 1 ? Promise.reject(new Error('flaky')) : context.leaveNode()),
      },
    },
  });
  await site.client.retry(id);
  expect([(await site.client.result(id)).state, calls]).toEqual(['completed', 2]);
});

test('of eight who race for a task, one wins', async () => {
  await site.deploy(
    jpdl('<task-node name="a"><task name="t"/><transition to="b"/></task-node><state name="b"/>', 'race'),
  );
  const { id, tasks } = await site.client.start('race');
  const outcomes = await Promise.allSettled(
    [...Array(8).keys()].map((n) => site.client.completeTask(tasks[0]!.id, { results: { n } })),
  );
  expect(outcomes.map((each) => (each.status === 'fulfilled' ? 'won' : each.reason.code)).sort()).toEqual([
    ...Array(7).fill('conflict'),
    'won',
  ]);
  expect((await site.client.get(id)).variables).toEqual({
    n: outcomes.findIndex(({ status }) => status === 'fulfilled'),
  });
});

test('the result does not wait for a task that outlives its instance', async () => {
  await site.deploy(
    jpdl(
      '<task-node name="a" signal="unsynchronized"><task name="later"/><transition to="end"/></task-node>',
      'outlived',
    ),
  );
  const { id, tasks } = await site.client.start('outlived');
  expect((await site.client.result(id)).state).toBe('completed');
  expect((await site.temporal.workflow.getHandle(id).describe()).status.name).toBe('RUNNING');
  await eventually(async () =>
    expect((await site.client.listInstances({ process: 'outlived', state: 'completed' })).items).toHaveLength(
      1,
    ),
  );
  await site.client.completeTask(tasks[0]!.id);
  expect(await site.temporal.workflow.result(id)).toMatchObject({ state: 'completed', tasks: [] });
});

test('a timer fires, and one that is moved fires at its new time', async () => {
  await site.deploy(
    jpdl(
      '<state name="a"><timer name="t" duedate="#{due}" transition="on"/><transition name="on" to="end"/></state>',
      'timed',
    ),
  );
  const soon = await site.client.start('timed', { variables: { due: new Date(Date.now() + 1_000) } });
  const postponed = await site.client.start('timed', { variables: { due: new Date(Date.now() + 2_000) } });
  const hastened = await site.client.start('timed', { variables: { due: new Date('2999-01-01') } });
  await site.client.moveTimer(postponed.id, 't', '1 year');
  await site.client.moveTimer(hastened.id, 't', '2 seconds');
  expect(Date.parse((await site.client.result(soon.id)).endedAt!)).toBeGreaterThanOrEqual(
    Date.parse(soon.timers[0]!),
  );
  await site.client.result(hastened.id);
  await delay(200);
  expect((await site.client.get(postponed.id)).waiting).toEqual(['a']);
});

test('a retry reads the calendar as the worker has it then', async () => {
  await site.deploy(
    jpdl('<task-node name="a"><task duedate="#{from} + 1 business hour"/></task-node>', 'calendared'),
  );
  const { id } = await site.client.start('calendared');
  site.worker.reconfigure({ timeZone: 'Asia/Tokyo', calendar: { 'holiday.1': '03/03/2026' } });
  await site.client.setVariables(id, { from: new Date('2026-03-02T12:00Z') });
  expect((await site.client.retry(id)).tasks).toMatchObject([{ due: '2026-03-04T01:00:00.000Z' }]);
});

describe('task lists', () => {
  const namesOf = async (filter: object) =>
    (await site.client.listTasks({ process: 'inbox', ...filter })).items
      .map(({ instance }) => instance)
      .sort();

  test('find tasks by actor and by group, exactly, whatever the names hold', async () => {
    await site.deploy(jpdl(taskFor('actor-id="#{actor}" pooled-actors="#{pool}"'), 'inbox'));
    const people = {
      lower: ['ann', ''],
      upper: ['Ann', ''],
      odd: ['o"b\\r\'♡', ''],
      pooled: ['', 'sales,ann'],
      taken: ['bob', 'sales'],
    };
    for (const [id, [actor, pool]] of Object.entries(people))
      await site.client.start('inbox', { id, variables: { actor, pool } });
    await eventually(async () => expect(await namesOf({})).toHaveLength(5));
    expect(await namesOf({ actor: 'ann' })).toEqual(['lower', 'pooled']);
    expect(await namesOf({ actor: people.odd[0] })).toEqual(['odd']);
    expect(await namesOf({ groups: ['sales'] })).toEqual(['pooled']);
    expect(await namesOf({ actor: 'bob', groups: ['sales'] })).toEqual(['pooled', 'taken']);
  });

  test('page through an instance with more tasks than its memo or its index can hold', async () => {
    const tasks = Array.from(
      { length: 150 },
      (_, n) => `<task name="t${n}"><assignment actor-id="user ${n}"/></task>`,
    );
    await site.deploy(jpdl(`<task-node name="a">${tasks.join('')}</task-node>`, 'crowded'));
    await site.client.start('crowded');
    await eventually(async () =>
      expect((await site.client.listTasks({ actor: 'user 149' })).items).toMatchObject([{ name: 't149' }]),
    );
    const seen = new Set<string>();
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await site.client.listTasks({ process: 'crowded', limit: 40, cursor });
      page.items.forEach(({ id }) => seen.add(id));
      cursor = page.next;
    }
    expect(seen.size).toBe(150);
  });
});

describe('called processes', () => {
  const caller = (binding: string) =>
    `<process-state name="a"><sub-process name="callee" ${binding}/><variable name="n"/><transition to="b"/></process-state><state name="b"/>`;
  const callee = (node: string) =>
    jpdl(`<state name="${node}"><transition to="end"/></state>`, 'callee').replace('to="a"', `to="${node}"`);

  test('are bound early or late, and are driven through their caller', async () => {
    await site.deploy(callee('old'), jpdl(caller(''), 'early'), jpdl(caller('binding="late"'), 'late'));
    await site.deploy(callee('new'));
    expect((await site.client.start('late')).waiting).toEqual(['a', 'new']);
    const { id, waiting } = await site.client.start('early', { variables: { n: 1 } });
    expect(waiting).toEqual(['a', 'old']);
    expect(await site.client.signal(id, { node: 'old', variables: { n: 2 } })).toMatchObject({
      id,
      waiting: ['b'],
      variables: { n: 2 },
      children: [],
    });
  });

  test('are cancelled with their caller', async () => {
    const { id, children } = await site.client.start('early');
    await site.client.cancel(id);
    expect((await site.client.result(children[0]!)).state).toBe('aborted');
  });

  test('that are terminated raise an incident in the caller, and a retry calls again', async () => {
    const { id, children } = await site.client.start('early');
    await site.temporal.workflow.getHandle(children[0]!).terminate();
    await eventually(async () =>
      expect((await site.client.get(id)).incidents).toMatchObject([{ code: 'call-failed' }]),
    );
    expect((await site.client.get(children[0]!)).state).toBe('aborted');
    expect(await site.client.retry(id)).toMatchObject({ waiting: ['a', 'old'], children: [`${id}~2`] });
  });
});

test('a look that comes just before an instance starts does not wait for its end', async () => {
  await site.deploy(jpdl('<state name="a"><transition to="end"/></state>', 'late'));
  const link = await openLink({ address: site.address });
  const { workflowService } = link.temporal;
  const update = workflowService.updateWorkflowExecution.bind(workflowService);
  jest
    .spyOn(workflowService, 'updateWorkflowExecution')
    .mockImplementationOnce((request) =>
      update(request).finally(() => site.client.start('late', { id: 'late' })),
    );
  const view = await link
    .call(() => new Instances(link).ownView('late'))
    .finally(() => link.connection.close());
  expect(view.waiting).toEqual(['a']);
});

describe('with only Temporal', () => {
  test('an operator sees where an instance waits, completes its task, and learns why a signal was refused', async () => {
    await site.deploy(jpdl(taskFor('actor-id="ann"'), 'operated'));
    const handle = site.temporal.workflow.getHandle((await site.client.start('operated', { id: 'op' })).id);
    expect(await handle.describe()).toMatchObject({
      type: 'operated',
      memo: { waiting: ['a'], tasks: [{ id: 'op:1', actor: 'ann' }] },
    });

    await handle.signal('completeTask', { transition: 'off' });
    await handle.signal('completeTask', 'garbage');
    await handle.signal('tokenway.relative', { kind: 'report' });
    const { currentDetails } = await handle.query<{ currentDetails: string }>('__temporal_workflow_metadata');
    expect(currentDetails).toContain('`{"task":"op:1","transition":"on"}`');
    expect(currentDetails).toContain('"a" has no transition "off"');

    await handle.signal('completeTask', { task: 'op:1', transition: 'on' });
    expect(await handle.result()).toMatchObject({ state: 'completed', refusals: { length: 3 } });
  });

  test("Temporal's own cancellation cancels the instance", async () => {
    const handle = site.temporal.workflow.getHandle((await site.client.start('operated')).id);
    await handle.cancel();
    expect(await handle.result()).toMatchObject({ state: 'aborted', tasks: [] });
  });

  test('a workflow that is started without a definition fails, and says why', async () => {
    await expect(
      site.temporal.workflow.execute('operated', { taskQueue: 'tokenway', workflowId: 'by hand' }),
    ).rejects.toMatchObject({ cause: { type: 'NotAProcess' } });
  });

  test('nodes that wait for nothing cost no history', async () => {
    const chain = (length: number) =>
      Array.from(
        { length },
        (_, n) => `<node name="${n || 'a'}"><transition to="${n + 1 < length ? n + 1 : 'end'}"/></node>`,
      ).join('');
    await site.deploy(jpdl(chain(1), 'short'), jpdl(chain(200), 'long'));
    const [short, long] = await Promise.all(
      ['short', 'long'].map(
        async (name) =>
          (await site.temporal.workflow.getHandle((await site.client.start(name)).id).fetchHistory()).events!
            .length,
      ),
    );
    expect(long).toBe(short);
  });
});
