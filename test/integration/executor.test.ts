import { setTimeout as delay } from 'node:timers/promises';
import { startGateway } from 'tokenway/gateway';
import type { CommandContext } from 'tokenway/worker';
import { bpmn, flows, item, rescue } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';

let site: Installation;
const interrupted: string[] = [];
const commands = {
  Divide({ data: { by }, attempt }: CommandContext) {
    if (Number(by) === 0)
      throw Object.assign(new Error(`By zero, try ${attempt}`), { name: 'java.lang.ArithmeticException' });
    return { Result: 12 / Number(by) };
  },
  Sleep: ({ job, abortSignal }: CommandContext) =>
    delay(60_000, null, { signal: abortSignal }).finally(() => interrupted.push(job)),
};
beforeAll(async () => void (site = await install({ commands })));
afterAll(() => site.stop());

const outcome = (id: string) => site.client.executor.result(id, { timeoutSeconds: 30 });

test('a job keeps the error of each attempt, and can be requeued with other data', async () => {
  const { executor } = site.client;
  const { id } = await executor.create('Divide', {
    data: { by: 0 },
    retries: 1,
    retryDelay: '100ms',
    businessKey: 'naïve "key"',
  });
  expect(await outcome(id)).toMatchObject({
    state: 'error',
    attempts: [1, 2].map((n) => ({
      number: n,
      error: { type: 'java.lang.ArithmeticException', message: `Divide failed: By zero, try ${n}` },
    })),
  });
  await eventually(async () =>
    expect((await executor.list({ state: 'error', businessKey: 'naïve "key"' })).items).toMatchObject([
      { id },
    ]),
  );
  await executor.requeue(id, { data: { by: 4 } });
  expect(await outcome(id)).toMatchObject({ state: 'done', results: { Result: 3 }, attemptCount: 3 });
  await expect(executor.requeue(id)).rejects.toMatchObject({ code: 'conflict' });
  await expect(executor.cancel(id)).rejects.toMatchObject({ code: 'conflict' });
  await eventually(async () =>
    expect((await executor.list({ command: 'Divide' })).items).toMatchObject([{ id, state: 'done' }]),
  );
  expect((await site.client.listInstances()).items).toEqual([]);
});

test('a job that is running is interrupted by its cancellation', async () => {
  const { executor } = site.client;
  const { id } = await executor.create('Sleep', { priority: 9 });
  await eventually(async () =>
    expect(
      (await site.temporal.workflow.getHandle(`tokenway/tokenway/job/${id}`).describe()).raw
        .pendingActivities,
    ).toMatchObject([{ lastStartedTime: {} }]),
  );
  await expect(executor.requeue(id)).rejects.toThrow(/is running/);
  expect((await executor.cancel(id)).state).toBe('cancelled');
  await eventually(() => expect(interrupted).toEqual([id]));
});

test("a work item's job ends in its results, at its boundary, or in an incident that a requeue resolves", async () => {
  const divide = (name: string, more = '') =>
    bpmn(
      item(
        'async',
        { CommandClass: 'Divide', by: '$by', Retries: '1', RetryDelay: '10ms' },
        { Result: 'r' },
      ) +
        more +
        flows('start a end'),
      name,
    );
  await site.deploy(divide('bare'), divide('guarded', rescue('java.lang.ArithmeticException')));
  const { client } = site;
  const [fine, caught, stuck] = await Promise.all(
    [
      ['bare', 3],
      ['guarded', 0],
      ['bare', 0],
    ].map(([name, by]) => client.start(name as string, { variables: { by } })),
  );
  expect((await client.result(fine.id, { timeoutSeconds: 30 })).variables.r).toBe(4);
  await eventually(async () => expect((await client.get(caught.id)).waiting).toEqual(['mend']));
  await eventually(async () =>
    expect((await client.get(stuck.id)).incidents[0].message).toMatch(/try 2 \(Job .*:1, tried 2 times/),
  );
  const { items } = await client.executor.list({ instance: stuck.id });
  await client.executor.requeue(items[0].id, { data: { by: 2 } });
  expect(await client.result(stuck.id, { timeoutSeconds: 30 })).toMatchObject({
    variables: { r: 6 },
    incidents: [],
  });
  expect((await client.executor.get(`${caught.id}:1`)).state).toBe('error');
});

test('cancelling an instance cancels its job, and cancelling the job is an incident', async () => {
  await site.deploy(
    bpmn(item('async', { CommandClass: 'Divide', Delay: '2d' }) + flows('start a end'), 'later'),
  );
  const { client } = site;
  const [one, two] = [
    await client.idle((await client.start('later')).id),
    await client.idle((await client.start('later')).id),
  ];
  await client.cancel(one.id);
  expect((await outcome(`${one.id}:1`)).state).toBe('cancelled');
  await client.executor.cancel(`${two.id}:1`);
  await eventually(async () =>
    expect((await client.get(two.id)).incidents).toMatchObject([
      { message: `The job ${two.id}:1 was cancelled.` },
    ]),
  );
});

test('a job that was terminated shows as cancelled, and cancelling it tells its item', async () => {
  const { client } = site;
  const { id } = await client.idle((await client.start('later')).id);
  await site.temporal.workflow.getHandle(`tokenway/tokenway/job/${id}:1`).terminate();
  await eventually(async () =>
    expect((await client.executor.list({ instance: id })).items).toMatchObject([{ state: 'cancelled' }]),
  );
  await client.executor.cancel(`${id}:1`);
  await eventually(async () => expect((await client.get(id)).incidents[0].message).toMatch(/was terminated/));
});

test('the gateway schedules, lists, shows, cancels and requeues', async () => {
  const gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  const call = async (route: string, body?: object) => {
    const response = await fetch(
      `${gateway.url}/api/v1/executor/jobs${route}`,
      body && { method: 'POST', body: JSON.stringify(body) },
    );
    return [response.status, await response.json()];
  };
  try {
    const order = {
      id: 'a/b',
      command: 'Divide',
      data: { by: 6 },
      due: '2099-01-01T00:00:00Z',
      businessKey: 'http',
    };
    for (let again = 0; again < 2; again++)
      expect(await call('', order)).toMatchObject([
        201,
        { state: 'queued', due: '2099-01-01T00:00:00.000Z' },
      ]);
    await eventually(async () =>
      expect(await call('?businessKey=http&state=queued')).toMatchObject([200, { items: [{ id: 'a/b' }] }]),
    );
    expect(await call('/a%2Fb/cancel', {})).toMatchObject([200, { state: 'cancelled' }]);
    expect((await call('/a%2Fb/requeue', {}))[0]).toBe(200);
    await eventually(async () =>
      expect(await call('/a%2Fb')).toMatchObject([200, { state: 'done', results: { Result: 2 } }]),
    );
    expect(await call('/nothing')).toMatchObject([404, { detail: 'There is no job nothing.' }]);
    expect(await call('', { command: 'Divide', retryDelay: 'often' })).toMatchObject([
      400,
      { detail: expect.stringMatching(/"retryDelay": "often" is not a duration/) },
    ]);
  } finally {
    await gateway.stop();
  }
});

test('so does the command line', async () => {
  const run = (...args: string[]) =>
    tokenway(['executor', ...args], { cwd: folderWith(), env: { TEMPORAL_ADDRESS: site.address } });
  expect(
    (await run('create', 'Divide', '--id', 'cli', '--data', '{"by": 0}', '--retries', '0', '--due', '1h'))
      .stdout,
  ).toMatch(/State +queued/);
  await run('requeue', 'cli');
  await outcome('cli');
  expect((await run('show', 'cli')).stdout).toMatch(/Attempts:\n +1 +\S+ +Divide failed: By zero, try 1/);
  expect((await run('list', '--state', 'error')).stdout).toMatch(/cli +error +1 +Divide/);
  expect(JSON.parse((await run('cancel', 'cli', '--json')).stdout).state).toBe('cancelled');
  expect(await run('list', '--state', 'broken')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"state" must be one of'),
  });
});
