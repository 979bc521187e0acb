import { ImportError, type ImportProgress } from 'tokenway/client';
import { startGateway } from 'tokenway/gateway';
import { documents, folderStore } from 'tokenway/storage';
import * as b from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
const storage = [documents(folderStore(folderWith()))];
const heard: string[] = [];
const entered = '<event type="node-enter"><action class="Entered"/></event>';

beforeAll(async () => {
  site = await install({
    storage,
    handlers: { Entered: ({ processInstance }) => void heard.push(`${processInstance.id} entered`) },
    listeners: [
      { onEvents: (events) => events.forEach(({ instance, type }) => heard.push(`${instance} ${type}`)) },
    ],
  });
  await site.deploy(
    jpdl(
      `<state name="a">${entered}<timer duedate="9 days" transition="late"/><transition name="late" to="end"/></state>`,
      'wait',
    ),
    jpdl(`<task-node name="a">${entered}<task/><transition to="end"/></task-node>`, 'audit'),
    jpdl(
      '<process-state name="a"><sub-process name="audit"/><variable name="verdict"/><transition to="end"/></process-state>',
      'claim',
    ),
    b.bpmn(b.catching('a', b.on.message('m')) + b.flows('start a end'), 'paid'),
  );
});
afterAll(() => site.stop());

const waiting = (id: string) => ({ id, process: 'wait', tokens: [{ node: 'a' }] });
const exists = (id: string) =>
  site.client.get(id).then(
    () => true,
    () => false,
  );

test('a called process comes along, under the version that its caller is bound to, and returns', async () => {
  const { client } = site;
  const startedAt = new Date('2019-03-01T10:00:00Z');
  const called = {
    variables: { verdict: 'ok' },
    tokens: [{ node: 'a' }],
    tasks: [{ id: 77, node: 'a', actor: 'ann' }],
  };
  const report = await client.importInstances([
    { id: 4711, process: 'claim', startedAt, tokens: [{ node: 'a', called }] },
  ]);
  expect(report.instances).toMatchObject([{ id: '4711', outcome: 'imported', taskIds: { 77: '4711~1:1' } }]);
  await eventually(async () => {
    expect((await client.as('ann').listTasks()).items).toMatchObject([{ id: '4711~1:1' }]);
    expect((await client.listInstances({ process: 'claim' })).items).toMatchObject([
      { startedAt: startedAt.toISOString() },
    ]);
  });
  expect(heard.filter((each) => each.startsWith('4711'))).toEqual([]);
  await client.as('ann').completeTask('4711~1:1');
  expect(await client.result('4711')).toMatchObject({ state: 'completed', variables: { verdict: 'ok' } });
  await eventually(() => expect(heard).toContain('4711 afterProcessCompleted'));
});

test('timers fire, and messages find an instance by its key', async () => {
  const { client } = site;
  await client.importInstances([
    { ...waiting('timed'), timers: [{ due: new Date(Date.now() + 500) }] },
    { id: 'keyed', process: 'paid', key: 'order-9', tokens: [{ node: 'a' }] },
  ]);
  await client.sendEvent({ message: 'm', correlationKey: 'order-9' });
  expect(await Promise.all(['timed', 'keyed'].map(async (id) => (await client.result(id)).state))).toEqual([
    'completed',
    'completed',
  ]);
  expect((await client.importInstances([waiting('timed')])).instances).toMatchObject([{ outcome: 'exists' }]);
  expect((await client.get('timed')).state).toBe('completed');
});

test('one that does not fit keeps all from starting, and a dry run starts none', async () => {
  const { client } = site;
  await client.start('audit', { id: 'taken' });
  const refusal = await client
    .importInstances([
      waiting('sound'),
      waiting('sound'),
      waiting('taken'),
      waiting('x~1'),
      { ...waiting('y'), process: 'nope' },
      { id: 'z', process: 'claim', tokens: [{ node: 'a', called: { tokens: [{ node: 'b' }] } }] },
    ])
    .catch((error) => error);
  expect(refusal).toBeInstanceOf(ImportError);
  expect(refusal.problems.map(({ path }) => path.join('.'))).toEqual([
    '1.id',
    '2.id',
    '3.id',
    '4.process',
    '5.tokens.0.called.tokens.0.node',
  ]);
  expect(await client.importInstances([waiting('sound')], { dryRun: true })).toMatchObject({
    instances: [{ outcome: 'fits', waiting: ['a'] }],
    warnings: [{ path: [0, 'tokens', 0] }],
  });
  expect(await exists('sound')).toBe(false);
});

test('many are imported with progress, and importing them again starts only the rest', async () => {
  const all = Array.from({ length: 20 }, (_, index) => waiting(`many-${index}`));
  await site.client.importInstances(all.slice(0, 2));
  const progress: ImportProgress[] = [];
  const { instances } = await site.client.importInstances(all, { onProgress: (each) => progress.push(each) });
  expect(instances.map(({ id, outcome }) => [id, outcome])).toEqual(
    all.map(({ id }, index) => [id, index < 2 ? 'exists' : 'imported']),
  );
  expect([progress[19], progress.at(-1)]).toEqual([
    { phase: 'checking', done: 20, total: 20 },
    { phase: 'importing', done: 18, total: 18 },
  ]);
  expect(await exists('many-19')).toBe(true);
});

test('what a storage accepts goes there, and only its reference into the instance', async () => {
  const scan = { $type: 'Document', name: 'scan.txt', content: 'x'.repeat(600_000) };
  await site.client.importInstances([{ ...waiting('scanned'), variables: { scan, pages: 2 } }]);
  const view = await site.client.get('scanned');
  expect(view.variables).toMatchObject({ scan: { $stored: expect.any(String) }, pages: 2 });
  expect(await site.client.storage.download(view, 'scan')).toMatchObject({ size: 600_000 });
});

test('the gateway names the field that does not fit', async () => {
  const gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  const post = (node: string) =>
    send('POST', `${gateway.url}/api/v1/imports`, {
      body: { instances: [{ ...waiting('http'), tokens: [{ node }] }] },
    });
  try {
    expect(await post('b')).toMatchObject({
      status: 400,
      body: { errors: [{ field: 'instances[0].tokens[0].node' }] },
    });
    expect(await post('a')).toMatchObject({ status: 200, body: { instances: [{ outcome: 'imported' }] } });
  } finally {
    await gateway.stop();
  }
});

test('the command gives the file, line and column of what does not fit', async () => {
  const cwd = folderWith({
    'good.jsonl': `${JSON.stringify(waiting('cli-1'))}\n\n${JSON.stringify(waiting('cli-2'))}\n`,
    'bad.json': '[\n  { "id": "cli-3", "process": "wait",\n    "tokens": [{ "node": "b" }] }\n]',
  });
  const run = (...args: string[]) =>
    tokenway(['import', ...args], { cwd, env: { TEMPORAL_ADDRESS: site.address } });
  expect(await run('good.jsonl', 'bad.json')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(
      'bad.json:3:26: error: tokens[0].node: The process "wait" has no node "b".',
    ),
  });
  expect(await run('good.jsonl')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Imported 2 instances, 2 warnings.'),
    stderr: expect.stringContaining('good.jsonl:1:42: warning: tokens[0]: The timer "a"'),
  });
});
