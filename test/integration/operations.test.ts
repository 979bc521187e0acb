import { Worker } from '@temporalio/worker';
import { workflowBundle } from '../../src/worker/bundle';
import * as b from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
let release: () => void;
const released = new Promise<void>((resolve) => (release = resolve));

beforeAll(async () => {
  site = await install({ workItems: { Slow: () => released.then(() => ({})) } });
});
afterAll(() => site.stop());

const cli = (...args: string[]) => tokenway(args, { env: { TEMPORAL_ADDRESS: site.address } });
const ids = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}-${index}`);
const state = (name: string, to = 'end') => `<state name="${name}"><transition to="${to}"/></state>`;

async function replays(id: string) {
  const history = await site.temporal.workflow.getHandle(id).fetchHistory();
  await Worker.runReplayHistory({ workflowBundle: workflowBundle() }, history, id);
}

test('200 instances with an incident are migrated to a mended version and retried, in one command each', async () => {
  const { client } = site;
  const pricing = (node: string, source: string) =>
    b.bpmn(b.property('n', 'Integer') + b.script(node, source) + b.flows(`start ${node} end`), 'pricing');
  await site.deploy(pricing('price', 'throw new IllegalStateException("No rate for order " + n);'));
  const all = ids('order', 200);
  for (let next = 0; next < all.length; next += 20)
    await Promise.all(
      all.slice(next, next + 20).map((id, n) => client.start('pricing', { id, variables: { n } })),
    );
  await eventually(async () =>
    expect((await client.listIncidents({ process: 'pricing' })).items).toMatchObject([
      { node: 'price', code: 'script-failed', instances: 200, versions: [1] },
    ]),
  );

  await site.deploy(pricing('rate', 'kcontext.setVariable("n", -1);'));
  const migrated = await cli('migrate', '--process', 'pricing', '--map', 'price=rate');
  expect(migrated).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Of 200 instances: 200 done'),
  });
  expect(migrated.stderr).toMatch(/^\d+ of 200$/m);
  const retried = await cli('retry', '--process', 'pricing', '--process-version', '2', '--json');
  expect(JSON.parse(retried.stdout)).toMatchObject({ state: 'completed', total: 200, done: 200 });

  await eventually(async () => {
    const { items } = await client.listInstances({
      process: 'pricing',
      state: 'completed',
      version: 2,
      limit: 1_000,
    });
    expect(items.map(({ id }) => id).sort()).toEqual(all.toSorted());
  });
  expect(await client.get('order-7')).toMatchObject({ version: 2, variables: { n: -1 } });
  await replays('order-7');
}, 300_000);

test('a dry run says which instances would not fit, and a refusal leaves no trace', async () => {
  const { client, temporal } = site;
  await site.deploy(jpdl(state('a', 'b') + state('b'), 'moved'));
  for (const id of ids('moved', 3)) await client.start('moved', { id });
  await client.signal('moved-0');
  await site.deploy(jpdl(state('a', 'c') + state('c'), 'moved'));
  const length = async () => (await temporal.workflow.getHandle('moved-0').describe()).historyLength;
  const before = await length();

  const dryRun = await cli('migrate', '--process', 'moved', '--dry-run');
  expect(dryRun.status).toBe(1);
  expect(dryRun.stdout).toMatch(/2 would be done, 0 skipped, 1 refused[^]*A token is in "b".*\n\s+moved-0/);
  await expect(client.migrate('moved-0')).rejects.toMatchObject({ code: 'conflict' });
  expect(await length()).toBe(before);
  expect((await client.get('moved-1')).version).toBe(1);

  await expect(
    client.bulk.start({ action: 'migrate', filter: { process: 'moved' }, options: { nodes: { b: 'typo' } } }),
  ).rejects.toThrow(/no node "typo"/);
  expect(await client.migrate('moved-0', { nodes: { b: 'c' } })).toMatchObject({
    version: 2,
    waiting: ['c'],
  });
  await expect(client.checkMigration('nobody')).rejects.toMatchObject({ code: 'not-found' });
});

test('incidents are grouped by cause, and a cause is retried alone', async () => {
  const { client } = site;
  const dividing = (name: string) =>
    `<node name="${name}"><transition to="join"><script>int i = 1 / ${name};</script></transition></node>`;
  await site.deploy(
    jpdl(
      `<fork name="a"><transition name="l" to="x"/><transition name="r" to="y"/></fork>${dividing('x')}${dividing('y')}
       <join name="join"><transition to="end"/></join>`,
      'causes',
    ),
  );
  await client.start('causes', { id: 'both', variables: { x: 0, y: 0 } });
  await client.start('causes', { id: 'one', variables: { x: 0, y: 1 } });
  const [cause] = await eventually(async () => {
    const { items } = await client.listIncidents({ process: 'causes' });
    expect(items).toMatchObject([
      { node: 'x', instances: 2 },
      { node: 'y', examples: ['both'] },
    ]);
    return items;
  });

  const filter = { cause: cause.id };
  await client.bulk.run({ action: 'setVariables', filter, options: { variables: { x: 1, y: 1 } } });
  expect(await client.as('olga').bulk.run({ action: 'retry', filter })).toMatchObject({
    done: 2,
    startedBy: 'olga',
  });
  expect((await client.get('one')).state).toBe('completed');
  expect((await client.get('both')).incidents).toMatchObject([{ node: 'y' }]);
});

test('a suspended instance keeps the answer of a handler that was running, and is found by a filter', async () => {
  const { client } = site;
  await site.deploy(b.bpmn(b.work('a', 'Slow') + b.user('z') + b.flows('start a z end'), 'paused'));
  await client.start('paused', { id: 'paused' });
  await client.start('paused', { id: 'unpaused' });
  await client.suspend('paused');
  release();
  expect((await client.idle('unpaused')).waiting).toEqual(['z']);
  expect((await client.idle('paused')).waiting).not.toContain('z');
  await expect(client.completeTask('paused:1')).rejects.toThrow(/is suspended/);
  await eventually(async () =>
    expect((await client.listInstances({ suspended: true })).items).toMatchObject([
      { id: 'paused', isSuspended: true },
    ]),
  );

  expect(await client.bulk.run({ action: 'resume', filter: { process: 'paused' } })).toMatchObject({
    total: 1,
    done: 1,
  });
  expect((await client.get('paused')).waiting).toEqual(['z']);
  await replays('paused');
});

test('a filter that Temporal cannot apply is paged through without gaps', async () => {
  const { client } = site;
  await site.deploy(jpdl(state('a'), 'keyed'));
  for (const [index, id] of ids('keyed', 9).entries())
    await client.start('keyed', { id, key: index % 2 ? 'odd' : 'even' });
  await eventually(async () => {
    const pages: string[][] = [];
    let cursor: string | undefined;
    do {
      const { items, next } = await client.listInstances({ key: 'even', node: 'a', limit: 2, cursor });
      pages.push(items.map(({ id }) => id));
      cursor = next ?? undefined;
    } while (cursor);
    expect(pages).toEqual([['keyed-8', 'keyed-6'], ['keyed-4', 'keyed-2'], ['keyed-0']]);
  });
});

test('a process with quotes and a backslash in its name is found by a filter', async () => {
  const process = `the "A\\B" team's`;
  await site.deploy(jpdl(state('a'), process.replaceAll('"', '&quot;')));
  const { id } = await site.client.start(process);
  await eventually(async () =>
    expect((await site.client.listInstances({ process })).items).toMatchObject([{ id }]),
  );
});

test('a bulk operation refuses bad requests at once, is listed, and can be cancelled', async () => {
  const { bulk } = site.client;
  const filter = { process: 'nothing' };
  await expect(bulk.start({ action: 'cancel', filter: {} })).rejects.toThrow(/every instance/);
  await expect(bulk.start({ action: 'cancel', filter: { proces: 'p' } })).rejects.toThrow(
    /no option "proces"/,
  );
  await expect(bulk.start({ action: 'moveToken', filter })).rejects.toThrow('moveToken needs "to".');
  await expect(bulk.start({ action: 'moveTimer', filter, options: { due: 'soon' } })).rejects.toThrow(
    /"due" must/,
  );

  await bulk.start({ action: 'cancel', filter, id: 'second-thoughts' });
  expect((await bulk.cancel('second-thoughts')).state).toMatch(/cancelled|completed/);
  await expect(bulk.start({ action: 'retry', filter, id: 'second-thoughts' })).rejects.toThrow(/is taken/);
  await eventually(async () =>
    expect((await bulk.list()).items).toContainEqual(
      expect.objectContaining({ id: 'second-thoughts', total: 0 }),
    ),
  );
});
