import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Worker } from '@temporalio/worker';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { workflowBundle } from '../../src/worker/bundle';
import { trailExporter } from '../../src/worker/trail-files';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const counter = (name: string) =>
  jpdl(
    `<state name="a"><transition name="again" to="a"><script>executionContext.setVariable("n", n + 1);</script></transition>
    <transition name="out" to="end"/></state>`,
    name,
  );

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install(
    {},
    {
      'limit.historyCount.suggestContinueAsNew': 30,
      'history.workflowIdReuseMinimalInterval': '0s',
      // A run is deleted only once its last tasks are known to be done.
      'history.transferProcessorUpdateAckInterval': '200ms',
      'history.visibilityProcessorUpdateAckInterval': '200ms',
    },
  );
  gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  await site.deploy(counter('p'), counter('q'), counter('kept'));
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

const upTo = (count: number, from = 1) =>
  Array.from({ length: count - from + 1 }, (_, index) => from + index);
const parsed = (text: string) => text.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
const shell = (...args: string[]) => tokenway(args, { env: { TEMPORAL_ADDRESS: site.address } });
const get = (url: string) => send('GET', `${gateway.url}/api/v1${url}`);

async function turned(process: string, id: string, turns: number) {
  await site.client.start(process, { id, variables: { n: 0 } });
  for (let turn = 0; turn < turns; turn++) await site.client.as('ann').signal(id, { transition: 'again' });
}

/** Oldest first. */
async function runsOf(id: string) {
  const runs = [];
  for (let runId: string | undefined; ;) {
    const run = await site.temporal.workflow.getHandle(id, runId).describe();
    runs.unshift(run);
    runId = (run.memo?.earlier as { run: string } | undefined)?.run;
    if (runId === undefined) return runs;
  }
}

test('a trail is whole across runs, in pages of any size, and says what retention has taken', async () => {
  await turned('p', 'long', 20);
  const runs = await runsOf('long');
  expect(runs.length).toBeGreaterThan(3);
  const whole = await site.client.trail('long', { limit: 1_000 });
  expect(whole).toMatchObject({ next: null, last: 106, expired: 0 });
  expect(whole.items.map(({ number }) => number)).toEqual(upTo(106));
  expect(whole.items.flatMap((entry) => (entry.kind === 'variable' ? entry.value : []))).toEqual(upTo(20, 0));

  const paged = [];
  for (let cursor: string | null = '0'; cursor !== null;) {
    const { body } = await get(`/instances/long/trail?limit=7&kind=node&kind=flow&cursor=${cursor}`);
    paged.push(...body.items);
    cursor = body.next;
  }
  expect(paged).toEqual(whole.items.filter(({ kind }) => kind === 'node' || kind === 'flow'));

  const { historyLength } = await site.temporal.workflow.getHandle('long').describe();
  expect(await site.client.trail('long', { after: 106 })).toEqual({
    items: [],
    next: null,
    last: 106,
    expired: 0,
  });
  expect(await site.temporal.workflow.getHandle('long').describe()).toMatchObject({ historyLength });
  await site.client.signal('long', { transition: 'out' });
  await site.temporal.workflow.result('long');
  const rest = await site.client.trail('long', { after: 106 });
  expect(rest.items.map(({ kind }) => kind)).toEqual(['command', 'left', 'flow', 'node', 'left', 'ended']);

  // That is what retention does to a run.
  await site.temporal.workflowService.deleteWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId: 'long', runId: runs[0].runId },
  });
  const expired = (runs[1].memo?.earlier as { entries: number }).entries;
  await eventually(async () => expect(await site.client.trail('long')).toMatchObject({ expired }));
  expect((await site.client.trail('long', { limit: 1 })).items).toEqual([whole.items[expired]]);
  expect((await shell('trail', 'long')).stdout).toMatch(
    new RegExp(
      `^Temporal's retention has taken the first ${expired} [^]*n = 20, by ann[^]*112 .* ended +completed`,
    ),
  );
  expect(parsed((await shell('export-trails', 'long')).stdout).slice(0, 2)).toMatchObject([
    { instance: 'long', kind: 'expired', number: expired, count: expired },
    { instance: 'long', number: expired + 1 },
  ]);
});

test('a run whose part has grown large hands over, with nothing lost and nothing of it carried', async () => {
  await site.deploy(
    jpdl(
      `<node name="a"><transition to="b"><script>executionContext.setVariable("n", n + 1); executionContext.setVariable("text", n + pad);</script></transition></node>
      <decision name="b"><transition to="wait"/><transition name="again" to="a" condition="#{n != 3500}"/></decision><state name="wait"/>`,
      'busy',
    ),
  );
  await site.client.start('busy', { id: 'busy', variables: { n: 0, pad: 'x'.repeat(2_000) } });
  await eventually(async () => expect(await runsOf('busy')).toHaveLength(2));
  const { events } = await site.temporal.workflow.getHandle('busy').fetchHistory();
  expect(events![0].workflowExecutionStartedEventAttributes!.input!.payloads![0].data!.length).toBeLessThan(
    10_000,
  );
  const { items, next } = await site.client.trail('busy', { after: 28_000 });
  expect([items[0].number, items.at(-1), next]).toMatchObject([28_001, { kind: 'node', node: 'wait' }, null]);
});

test('the trails of a filter are JSON lines, over HTTP and in the shell', async () => {
  await Promise.all([turned('q', 'q1', 1), turned('q', 'q2', 2)]);
  await site.temporal.workflow.getHandle('q2').terminate();
  const { headers, body } = await eventually(async () => {
    const answer = await get('/trails?process=q');
    expect(parsed(answer.body)).toHaveLength(11 + 16);
    return answer;
  });
  expect(headers.get('content-type')).toMatch(/^application\/x-ndjson/);
  expect(parsed(body)).toContainEqual(
    expect.objectContaining({ format: 1, instance: 'q1', process: 'q', number: 1, kind: 'started' }),
  );
  const { stdout } = await shell(
    'export-trails',
    '--process',
    'q',
    '--state',
    'active',
    '--kind',
    'variable',
  );
  expect(parsed(stdout)).toEqual(
    parsed(body).filter(({ instance, kind }) => instance === 'q1' && kind === 'variable'),
  );
});

test("an operator's repairs are there, and a migration leaves the earlier entries as they were", async () => {
  const version = (node: string) =>
    jpdl(
      `<node name="a"><transition to="${node}"/></node><state name="${node}"/><state name="other"/>`,
      'mended',
    );
  await site.deploy(version('old'));
  const { id } = await site.client.start('mended');
  const before = await site.client.trail(id);
  await site.deploy(version('new'));
  const client = site.client.as({ actor: 'op', isAdministrator: true });
  await client.migrate(id, { version: 2, nodes: { old: 'new' } });
  await client.moveToken(id, 'other');
  expect((await site.client.trail(id)).items).toMatchObject([
    ...before.items,
    { command: 'migrate', by: 'op' },
    { kind: 'left', node: 'old' },
    { kind: 'node', node: 'new' },
    { command: 'moveToken', by: 'op' },
    { kind: 'left', node: 'new' },
    { kind: 'node', node: 'other' },
  ]);
});

test('what cannot be asked for is refused', async () => {
  const { client } = site;
  await expect(client.trail('nobody')).rejects.toMatchObject({ code: 'not-found' });
  await expect(client.trail('tokenway/tokenway/catalog')).rejects.toMatchObject({ code: 'not-found' });
  await expect(client.trail('q1', { after: -1 })).rejects.toThrow('"after" must be');
  await expect(client.trail('q1', { cursor: 'x' })).rejects.toThrow('"cursor" must be');
  await expect(client.trail('q1', { kinds: ['nodes' as 'node'] })).rejects.toThrow('The kinds of entry are');
  const first = (options: object) => client.exportTrails(options)[Symbol.asyncIterator]().next();
  await expect(first({ instances: ['q1'], process: 'q' })).rejects.toThrow('not both');
  await expect(first({ instances: ['nobody'] })).rejects.toThrow('There is no instance nobody');
});

test('the exporter writes every entry, across runs and an outage, and the histories replay', async () => {
  const folder = path.join(folderWith({}), 'audit');
  const written = () =>
    readdirSync(folder)
      .flatMap((name) => parsed(readFileSync(path.join(folder, name), 'utf8')))
      .filter(({ instance }) => instance === 'kept');
  site.worker.reconfigure({ audit: { folder } });
  rmSync(folder, { recursive: true });
  writeFileSync(folder, 'in the way');
  expect(() => site.worker.reconfigure({ audit: { folder } })).toThrow('"audit.folder"');
  await turned('kept', 'kept', 1);
  rmSync(folder);
  for (let turn = 0; turn < 5; turn++) await site.client.signal('kept', { transition: 'again' });
  await site.client.signal('kept', { transition: 'out' });
  await site.temporal.workflow.result('kept');

  const lines = [];
  for await (const line of site.client.exportTrails({ instances: ['kept'] })) lines.push(line);
  const timeless = (all: object[]) => all.map((line) => ({ ...line, at: '', seconds: 0 }));
  expect(lines).toHaveLength(42);
  expect(timeless([...new Map(written().map((line) => [line.number, line])).values()])).toEqual(
    timeless(lines),
  );
  const runs = await runsOf('kept');
  expect(runs.length).toBeGreaterThan(1);
  const histories = await Promise.all(
    runs.map(async ({ runId }) => ({
      workflowId: 'kept',
      history: await site.temporal.workflow.getHandle('kept', runId).fetchHistory(),
    })),
  );
  for await (const { error } of Worker.runReplayHistories({ workflowBundle: workflowBundle() }, histories))
    expect(error).toBeUndefined();
});

test('a listener gets all that one script notes, though that is more than a run can carry over', async () => {
  const numbers: number[] = [];
  site.worker.reconfigure({
    listeners: [{ onTrail: (records) => numbers.push(...records.map(({ number }) => number)) }],
  });
  const script = '<script>for (i = 1; i != 12001; i++) executionContext.setVariable("n", i);</script>';
  await site.deploy(jpdl(`<node name="a"><transition to="end">${script}</transition></node>`, 'flood'));
  await site.temporal.workflow.result((await site.client.start('flood')).id);
  expect([...new Set(numbers)]).toEqual(upTo(12_010));
});

test('exporters that share a folder write files of their own, in whole lines', async () => {
  const folder = folderWith({});
  const exporters = [trailExporter(folder), trailExporter(folder)];
  const value = 'line\nbreak '.repeat(90);
  await Promise.all(upTo(400).map((number) => exporters[number % 2].onTrail!([{ number, value } as never])));
  const files = readdirSync(folder).map((name) => parsed(readFileSync(path.join(folder, name), 'utf8')));
  expect(files.length).toBeGreaterThan(1);
  expect(files.flat().sort((a, b) => a.number - b.number)).toEqual(
    upTo(400).map((number) => ({ number, value })),
  );
});
