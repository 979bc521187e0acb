import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from '@temporalio/worker';
import { connect, type InstanceView } from 'tokenway/client';
import { startWorker, type Config, type ProcessEvent, type WorkItem } from 'tokenway/worker';
import { workflowBundle } from '../../src/worker/bundle';
import examples from '../../tokenway.config';
import { boundary, bpmn, constant, flow, flows, item, on, rescue, script, user, work } from '../support/bpmn';
import { launch } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { install, type Installation } from '../support/installation';
import { hang, httpService, reply, soapService } from '../support/services';

let site: Installation;
let count = 0;
beforeAll(async () => void (site = await install()));
afterAll(() => site.stop());

const LINE = flows('start a end');
const STOPPABLE = boundary('stop', 'a', on.signal('stop')) + user('b') + flows('stop b');

async function start(body: string, config: Config = {}, variables = {}) {
  site.worker.reconfigure(config);
  const name = `p${++count}`;
  await site.deploy(bpmn(body, name));
  return site.client.start(name, { id: name, variables });
}
const idle = ({ id }: { id: string }) => site.client.idle(id, { timeoutSeconds: 60 });
const historyOf = async ({ id }: { id: string }) =>
  (await site.temporal.workflow.getHandle(id).fetchHistory()).events!;
const ofKind = async (view: { id: string }, kind: string) =>
  (await historyOf(view)).flatMap((event) => event[`${kind}EventAttributes`] ?? []);

describe('calls', () => {
  test('Retry-After is honoured, and the credentials are in neither the history nor the log', async () => {
    const { url, received, scripts } = await httpService();
    scripts.push((response, { headers }) =>
      response.writeHead(429, { 'retry-after': '3' }).end(`Slow down, ${headers.authorization}`),
    );
    const view = await idle(
      await start(item('Rest', { Url: url, Credentials: 'shop' }, { Result: 'r' }) + LINE, {
        credentials: { shop: { token: 's3cret' } },
      }),
    );
    expect(view.variables.r).toBe('fine');
    expect(received[1].at - received[0].at).toBeGreaterThanOrEqual(3_000);
    expect(received[1].headers).toMatchObject({
      authorization: 'Bearer s3cret',
      'idempotency-key': received[0].headers['idempotency-key'],
    });
    const recorded = (await historyOf(view))
      .map((event) => Buffer.from(event.constructor.encode(event).finish()).toString())
      .join();
    expect(recorded).toContain('Slow down, Bearer ***');
    expect(recorded + site.logged.join()).not.toContain('s3cret');
  });

  test('a declared fault reaches its boundary; another, and a time-out, end as an incident that can be retried', async () => {
    const { wsdlUrl, scripts, received } = await soapService();
    const greet = (Parameter: string) =>
      item('WebService', { Url: wsdlUrl, Operation: 'greet', Parameter, ReceiveTimeout: '500' }) +
      rescue() +
      LINE;
    const config = { workItems: { WebService: { attempts: 2 } } };
    expect((await idle(await start(greet('thief'), config))).waiting).toEqual(['mend']);
    expect((await idle(await start(greet('crash'), config))).incidents[0].message).toMatch(
      /NullPointerException/,
    );
    expect(received).toHaveLength(3);
    scripts.push(hang, hang);
    const late = await idle(await start(greet('Ann'), config));
    expect(late.incidents[0].message).toMatch(/nothing came for 500 ms/);
    expect((await idle(await site.client.retry(late.id))).state).toBe('completed');
  });

  test('a one-way call lets the token go on while the service is still silent', async () => {
    const { wsdlUrl, scripts, calls } = await soapService();
    let answer: () => void;
    scripts.push((response) => (answer = () => reply(503)(response, null!)));
    const view = await start(
      item('WebService', { Url: wsdlUrl, Operation: 'greet', Parameter: 'Ann', Mode: 'ONEWAY' }) +
        user('b') +
        flows('start a b'),
    );
    await eventually(async () =>
      expect([(await site.client.get(view.id)).waiting, scripts]).toEqual([['b'], []]),
    );
    answer!();
    expect((await idle(view)).tasks).toMatchObject([{ node: 'b' }]);
    expect(calls).toHaveLength(1);
  });

  test('an abort in flight closes the connection, and nothing is tried again', async () => {
    const { url, received } = await httpService(hang);
    const view = await start(item('Rest', { Url: url }) + STOPPABLE + LINE);
    await eventually(() => expect(received).toHaveLength(1));
    await site.client.sendEvent({ instance: view.id, signal: 'stop' });
    expect(await idle(view)).toMatchObject({ waiting: ['b'], incidents: [] });
    await eventually(() => expect(received).toMatchObject([{ isClosed: true }]), 5);
  });
});

describe('handlers', () => {
  test('a long one hears of a cancellation, and then has its abort called', async () => {
    const heard: string[] = [];
    const Encode = {
      execute: ({ abortSignal }: WorkItem) => (
        heard.push('began'),
        delay(60_000, null, { signal: abortSignal }).finally(() => heard.push('stopped'))
      ),
      abort: () => heard.push('abort'),
      attempts: 3,
    };
    const { id } = await start(work('a', 'Encode') + LINE, { workItems: { Encode } });
    await eventually(() => expect(heard).toEqual(['began']));
    await site.client.cancel(id);
    await site.temporal.workflow.result(id);
    expect(heard).toEqual(['began', 'stopped', 'abort']);
  });

  test('completing an item by hand ends its retries, and is no abort', async () => {
    const Ship = {
      execute: jest.fn(() => Promise.reject(new Error('No'))),
      abort: jest.fn(),
      attempts: 9,
      retryDelaySeconds: 30,
    };
    const { id, tasks } = await start(work('a', 'Ship') + LINE, { workItems: { Ship } });
    await eventually(() => expect(Ship.execute).toHaveBeenCalled());
    await site.client.completeTask(tasks[0].id);
    await site.temporal.workflow.result(id);
    expect([Ship.execute.mock.calls.length, Ship.abort.mock.calls.length]).toEqual([1, 0]);
  });

  test('a huge error is cut, and counts as the one attempt that it is', async () => {
    const Ship = jest.fn(() => Promise.reject(new Error('x'.repeat(5e6))));
    expect(
      (await idle(await start(work('a', 'Ship') + LINE, { workItems: { Ship } }))).incidents,
    ).toHaveLength(1);
    expect(Ship).toHaveBeenCalledTimes(1);
  });

  test('an item is listed once its handler has left it open, and anyone can complete it', async () => {
    const view = await idle(
      await start(item('Ship', {}, { Receipt: 'r' }) + LINE, {
        workItems: { Ship: (item) => item.leaveOpen() },
      }),
    );
    await eventually(async () =>
      expect((await site.client.listTasks({ process: view.process })).items).toHaveLength(1),
    );
    expect(
      (await site.client.completeTask(view.tasks[0].id, { results: { Receipt: 'ok' } })).variables,
    ).toEqual({ r: 'ok' });
  });

  test('a short one is a local activity, so that the start answers with its results, and a second attempt is not', async () => {
    const execute = ({ attempt, parameters }: WorkItem) =>
      attempt < Number(parameters.From) ? Promise.reject(new Error('No')) : { Result: attempt };
    const config = { workItems: { Look: { short: true, attempts: 3, retryDelaySeconds: 0.1, execute } } };
    const look = (From: string) => start(item('Look', { From }, { Result: 'r' }) + LINE, config);
    const view = await look('1');
    expect(view).toMatchObject({ state: 'completed', variables: { r: 1 } });
    expect(await ofKind(view, 'activityTaskScheduled')).toEqual([]);
    expect((await idle(await look('3'))).variables).toEqual({ r: 3 });
    expect((await idle(await look('4'))).incidents).toHaveLength(1);
  });

  test('short ones that run side by side replay as they ran, in whatever order they finish', async () => {
    const branch = (id: string, wait: number, next: string) =>
      work(id, 'Look', constant('Wait', String(wait))) +
      next.replace('next', `${id}2`) +
      flows(`g ${id} ${id}2`);
    const body = `<parallelGateway id="g"/>${flows('start g')}${branch('x', 300, user('next'))}${branch('y', 0, work('next', 'Slow'))}
      ${branch('z', 150, work('next', 'Look'))}${branch('w', 75, user('next'))}`;
    const Look = {
      short: true,
      execute: ({ parameters }: WorkItem) => delay(Number(parameters.Wait ?? 200)),
    };
    const { id } = await idle(
      await start(body, { workItems: { Look, Slow: () => undefined }, listeners: [{ onEvents() {} }] }),
    );
    await Worker.runReplayHistory(
      { workflowBundle: workflowBundle() },
      await site.temporal.workflow.getHandle(id).fetchHistory(),
      id,
    );
  });

  test('a loop of short ones with large results never overfills a workflow task', async () => {
    const loop = `${item('Look', {}, { Result: 'r' })}${script('s', 'kcontext.setVariable("n", n + 1);')}<exclusiveGateway id="g" default="g-end"/>
      ${flows('start a s g end')}${flow('g', 'a', 'return n < 30;', 'http://www.java.com/java')}`;
    const Look = { short: true, execute: () => ({ Result: 'x'.repeat(200_000) }) };
    expect((await idle(await start(loop, { workItems: { Look } }, { n: 0 }))).variables.n).toBe(30);
  });

  test('one with a task queue of its own waits for a worker that serves that', async () => {
    const configOf = (Result: string) => ({
      taskQueue: 'split',
      workItems: { Render: { taskQueue: 'gpu', execute: () => ({ Result }) } },
    });
    const { address, log } = site;
    const main = await startWorker({ address, log, config: configOf('main'), queues: ['split'] });
    const client = await connect({ address, taskQueue: 'split' });
    await client.deploy({
      name: 'r.bpmn',
      content: bpmn(item('Render', {}, { Result: 'by' }) + LINE, 'render'),
    });
    const { id } = await client.start('render');
    const gpu = await startWorker({ address, log, config: configOf('gpu'), queues: ['gpu'] });
    try {
      expect((await client.result(id, { timeoutSeconds: 30 })).variables).toEqual({ by: 'gpu' });
      await expect(startWorker({ address, log, config: configOf(''), queues: ['cpu'] })).rejects.toThrow(
        /no task queue "cpu". It has "split", "gpu"/,
      );
    } finally {
      await Promise.all([main.stop(), gpu.stop(), client.close()]);
    }
  });

  test('a worker that is killed during a call leaves it to the next, with the same key', async () => {
    const { url, received, scripts } = await httpService();
    scripts.push(hang);
    const where = {
      cwd: folderWith({ 'tokenway.config.json': '{ "taskQueue": "killed" }' }),
      env: { TEMPORAL_ADDRESS: site.address },
    };
    let worker = await launch(['worker'], /worker is running/, where);
    const client = await connect({ address: site.address, taskQueue: 'killed' });
    try {
      await client.deploy({
        name: 'k.bpmn',
        content: bpmn(item('Rest', { Url: url, Method: 'POST' }, { Result: 'r' }) + LINE, 'killed'),
      });
      const { id } = await client.start('killed');
      await eventually(() => expect(received).toHaveLength(1));
      await worker.end('SIGKILL');
      worker = await launch(['worker'], /worker is running/, where);
      expect((await client.result(id, { timeoutSeconds: 60 })).variables).toEqual({ r: 'fine' });
      expect(received.map(({ headers }) => headers['idempotency-key'])).toEqual(
        Array(2).fill(expect.stringContaining(id)),
      );
      expect(received[1].headers['idempotency-key']).toBe(received[0].headers['idempotency-key']);
    } finally {
      await Promise.all([worker.end('SIGKILL'), client.close()]);
    }
  });
});

describe("another team's worker", () => {
  let theirs: ReturnType<typeof spawn>;
  beforeAll(
    () =>
      void (theirs = spawn(
        process.execPath,
        [path.join(ROOT, 'test/support/foreign-worker.js'), site.address],
        { stdio: 'ignore' },
      )),
  );
  afterAll(() => void theirs.kill('SIGKILL'));
  const config = {
    workItems: {
      Quote: { activity: 'Price', taskQueue: 'theirs', attempts: 2 },
      Deliver: { workflow: 'Ship', taskQueue: 'theirs' },
    },
  };
  const shipment = () =>
    eventually(async () => {
      for await (const { workflowId } of site.temporal.workflow.list({
        query: "WorkflowType = 'Ship' AND ExecutionStatus = 'Running'",
      }))
        if (workflowId.startsWith(`p${count}/`)) return site.temporal.workflow.getHandle(workflowId);
      throw new Error('It has not started.');
    });

  test('runs an activity, with plain JSON, its retries and its errors', async () => {
    const quote = (Article: string) =>
      item('Quote', { Article, For: '$buyer' }, { Result: 'r' }) + rescue('com.acme.Unlisted') + LINE;
    const buyer = { $type: 'Person', since: new Date(0) };
    expect(
      JSON.parse((await idle(await start(quote('tea'), config, { buyer }))).variables.r as string),
    ).toEqual({
      Article: 'tea',
      For: { since: '1970-01-01T00:00:00.000Z' },
    });
    expect((await idle(await start(quote('none'), config))).waiting).toEqual(['mend']);
  });

  test('runs a workflow, whose result completes the item, and whose failure is an error', async () => {
    const { id } = await start(item('Deliver', { Parcel: 'tea' }, { Receipt: 'r' }) + LINE, config);
    await (await shipment()).signal('delivered');
    expect((await site.client.result(id, { timeoutSeconds: 30 })).variables).toEqual({ r: 'tea delivered' });
    const refused = await start(
      item('Deliver', { Parcel: 'bomb' }) + rescue('com.acme.Refused') + LINE,
      config,
    );
    await eventually(async () => expect((await site.client.get(refused.id)).waiting).toEqual(['mend']));
  });

  test('has its workflow cancelled with the item', async () => {
    const { id } = await start(item('Deliver', { Parcel: 'tea' }) + LINE, config);
    const handle = await shipment();
    await site.client.abortTask(`${id}:1`);
    await eventually(async () => expect((await handle.describe()).status.name).toBe('CANCELLED'));
  });
});

describe('listeners', () => {
  const counting = (turns: number) =>
    `${script('s', 'kcontext.setVariable("n", n + 1);')}<exclusiveGateway id="g" default="g-a"/>${user('a')}
     ${flows('start s g a end')}${flow('g', 's', `return n < ${turns};`, 'http://www.java.com/java')}`;

  test('get every event in order, in batches, and again what they failed on', async () => {
    const batches: ProcessEvent[][] = [];
    const onEvents = (batch: ProcessEvent[]) =>
      batches.push(batch) === 2 ? Promise.reject(new Error('The broker is down')) : null;
    const view = await start(counting(1_000), { listeners: [{ onEvents }] }, { n: 0 });
    await eventually(() => site.client.completeTask(`${view.id}:1`));
    await site.temporal.workflow.result(view.id);
    expect(batches[2]).toEqual(batches[1]);
    const events = batches.toSpliced(1, 1).flat();
    expect(events.map(({ sequence }) => sequence)).toEqual(events.map((_, index) => index + 1));
    expect([events[0].type, events.at(-1)!.type]).toEqual(['beforeProcessStarted', 'afterProcessCompleted']);
    expect(events.filter(({ type }) => type === 'afterVariableChanged')).toHaveLength(1_001);
    expect(batches.length).toBeLessThan(20);
  });

  test('that stay down hold the instance back, which says so and can be cancelled, and lose nothing', async () => {
    const heard: string[] = [];
    let isDown = true;
    const onEvents = (batch: ProcessEvent[]) =>
      isDown ? Promise.reject(new Error('Down')) : heard.push(...batch.map(({ type }) => type));
    const view = await start(counting(100_000), { listeners: [{ onEvents }] }, { n: 0 });
    expect(view.running).toMatchObject([{ summary: 'waiting for a listener that fails' }]);
    expect((await site.client.cancel(view.id)).state).toBe('aborted');
    isDown = false;
    await site.temporal.workflow.result(view.id);
    expect([heard[0], heard.at(-1)]).toEqual(['beforeProcessStarted', 'afterProcessCompleted']);
  });

  test('cost no event when there is none, and only what is wanted is sent', async () => {
    const unheard = await start(user('a') + LINE);
    expect([await ofKind(unheard, 'markerRecorded'), await ofKind(unheard, 'activityTaskScheduled')]).toEqual(
      [[], []],
    );
    const afterTaskAdded = jest.fn();
    const heard = await start(user('a') + LINE, { listeners: [{ afterTaskAdded }] });
    await eventually(() =>
      expect(afterTaskAdded.mock.calls).toMatchObject([[{ sequence: 1, task: { id: heard.tasks[0].id } }]]),
    );

    // A replay decides as the run did, whatever the worker has now.
    for (const { id } of [unheard, heard])
      await Worker.runReplayHistory(
        { workflowBundle: workflowBundle() },
        await site.temporal.workflow.getHandle(id).fetchHistory(),
        id,
      );
  });
});

describe('the examples', () => {
  let services: ReturnType<typeof spawn>;
  beforeAll(async () => {
    services = spawn(process.execPath, [path.join(ROOT, 'definitions/services/serve.js'), '0']);
    const [line] = await once(services.stdout!, 'data');
    site.worker.reconfigure({
      ...examples,
      http: { endpoints: { 'http://127.0.0.1:8088': /http:[\d/.:]*\d/.exec(String(line))![0] } },
    });
    await site.client.deploy(...['purchase', 'weather'].map((name) => path.join(ROOT, 'definitions', name)));
  });
  afterAll(() => void services.kill());

  test.each([
    ['T-shirt', 'VISA', 'The order A-1 for T-shirt is placed.'],
    ['T-shirt', 'MasterCard', 'MasterCard is not accepted, so nothing is ordered.'],
    ['Unicorn', 'VISA', 'Unicorn is sold out.'],
  ])('purchase: %s by %s', async (item, paymentType, line) => {
    expect(
      (await idle(await site.client.start('purchase', { variables: { item, paymentType } }))).state,
    ).toBe('completed');
    expect(site.logged.at(-1)).toBe(line);
  });

  test('weather asks again for a code that is unknown', async () => {
    const answer = async ({ tasks }: InstanceView, codes: string) =>
      idle(await site.client.completeTask(tasks[0].id, { results: { codes } }));
    const again = await answer(
      await site.client.start('weather', { variables: { mode: 'async' } }),
      '10001, 00000',
    );
    expect(again.waiting).toEqual(['ask']);
    expect((await answer(again, '60601 94105')).tasks).toMatchObject([
      { description: 'Chicago: windy, 6 C; San Francisco: foggy, 14 C' },
    ]);
  });
});
