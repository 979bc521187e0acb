import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { connect, type TokenwayClient } from 'tokenway/client';
import { launch, tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { jpdl } from '../support/jpdl';

const EXAMPLE = path.join(ROOT, 'definitions/nightly');
const policyFile = (name: string, condition = 'It is cold') =>
  `windows:\n  ${name}:\n    workflow_name: quick\n    cron_expression: 0 0 0 1 1 ? 2099\n    conditions: [${condition}]\n`;
const quick = jpdl('<node name="a"><transition to="end"/></node>', 'quick');

const config = JSON.parse(readFileSync(path.join(EXAMPLE, 'tokenway.config.json'), 'utf8'));
Object.assign(config.batch.locations.here, { workingDirectory: folderWith(), stateDirectory: folderWith() });
const cwd = folderWith({
  'tokenway.config.json': JSON.stringify(config),
  'own/quick.jpdl.xml': quick,
  'own/windows.yaml': policyFile('frost'),
  'own/weather.dsl': '[when]It is cold=Last known metric "degrees" is < 0',
});
let dev: Awaited<ReturnType<typeof launch>>;
let client: TokenwayClient;
let address: string;

beforeAll(async () => {
  dev = await launch(['dev', EXAMPLE, 'own', '--port', '0', '--temporal-port', '0'], /Ctrl-C stops it/, {
    cwd,
  });
  address = /TEMPORAL_ADDRESS=(\S+)/.exec(dev.output())![1];
  client = await connect({ address });
});
afterAll(async () => {
  await client.close();
  await dev.end();
});

const run = (...args: string[]) => tokenway(args, { cwd, env: { TEMPORAL_ADDRESS: address } });
const json = async (...args: string[]) => JSON.parse((await run(...args, '--json')).stdout);

test('the example waits until the cluster is quiet, and then runs its two jobs in order', async () => {
  const name = 'nightly.when-quiet';
  // Its own window may open while this runs.
  await client.windows.pause(name);
  await client.metrics.publishAll([
    { label: 'disk_free', value: 500 },
    { label: 'load', value: 9 },
  ]);
  await run('windows', 'trigger', name);
  await client.metrics.publishAll([1, 2].map((value) => ({ label: 'load', value })));
  expect((await run('windows', 'show', name)).stdout).toMatch(
    /NOT MET +The cluster is quiet \(it comes to 9; "load" was 2 /,
  );

  expect(await json('metrics', 'publish', 'load', '-0.5')).toEqual({ label: 'load', value: -0.5 });
  const { lastRun } = await eventually(async () => {
    const view = await client.windows.get(name);
    expect(view.lastRun).toMatchObject({ state: 'succeeded' });
    return view;
  }, 60);
  expect(await client.getVariables(lastRun!.id)).toMatchObject({ summary: 'A report on 1200 rows' });
});

test('dev follows the files, and refuses a DSL that would break a policy which is no longer in them', async () => {
  expect(dev.output()).toContain('Deployed the policy "frost".');
  writeFileSync(
    path.join(cwd, 'own/windows.yaml'),
    policyFile('thaw', `'Last known metric "degrees" is > 0'`),
  );
  await eventually(() => expect(dev.output()).toMatch(/once had "frost"[^]*Deployed the policy "thaw"/));
  writeFileSync(path.join(cwd, 'own/weather.dsl'), '[when]It is warm=Last known metric "degrees" is > 20');
  await eventually(() =>
    expect(dev.output()).toMatch(/weather.dsl:1:1: error: This would break the policy "frost"/),
  );
  expect(await client.windows.getDsl('weather.dsl')).toContain('It is cold');
});

test('a policy that is wrong keeps the processes beside it from being deployed', async () => {
  const files = {
    'other.xml': quick.replace('quick', 'other'),
    'w.yaml': policyFile('x').replace('quick', 'othr'),
  };
  await expect(
    client.deploy(...Object.entries(files).map(([name, content]) => ({ name, content }))),
  ).rejects.toMatchObject({
    diagnostics: [
      {
        file: 'w.yaml',
        line: 3,
        column: 20,
        code: 'unknown-process',
        hint: expect.stringContaining('The nearest is "other"'),
      },
    ],
  });
  expect((await client.listProcesses()).map(({ process }) => process)).not.toContain('other');
});

test('one CSAR deploys as a topology and as its policy', async () => {
  const file = (name: string) =>
    readFileSync(path.join(EXAMPLE, name), 'utf8').replace('name: nightly', 'name: packed');
  const names = ['nightly.yaml', 'cluster.dsl', 'extract.sh', 'report.sh'];
  const content = zipSync(Object.fromEntries(names.map((name) => [name, strToU8(file(name))])));
  expect(await client.deploy({ name: 'packed.csar', content })).toMatchObject({
    processes: [{ process: 'packed.run' }, { process: 'packed.cancel' }],
    windows: {
      policies: [{ name: 'packed.when-quiet', isNew: true }],
      dsls: [{ name: 'cluster.dsl', isNew: false }],
    },
  });
  expect((await client.windows.get('packed.when-quiet')).policy.workflow_name).toBe('packed.run');
});

test('check reads policies with no server', async () => {
  const folder = folderWith({ 'w.yaml': policyFile('x') });
  const [example, broken] = await Promise.all([json('check', EXAMPLE), tokenway(['check', folder])]);
  expect(example).toMatchObject({ policies: [{ policy: 'nightly.when-quiet' }], diagnostics: [] });
  expect(broken).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/w.yaml:5:18: error: .*\[unknown-sentence\][^]*w.yaml:3:20: warning/),
  });
});

test('a shell puts, lists and deletes a policy, and is told what is wrong', async () => {
  const options = [
    '--workflow',
    'quick',
    '--cron',
    '0 0 0 1 1 ? 2099',
    '--max-run',
    '2',
    '--retry-on-error',
    '--var',
    'n=1',
  ];
  expect(await json('windows', 'put', 'typed', ...options, '--condition', 'It is cold')).toMatchObject({
    policy: { max_run: 2, retry_on_error: true, inputs: { n: 1 }, conditions: ['It is cold'] },
  });
  const [list, notANumber, ttl] = await Promise.all([
    run('windows', 'list'),
    run('metrics', 'publish', 'load', '0x10'),
    json('metrics', 'ttl', '1h'),
  ]);
  expect(list.stdout).toMatch(/typed +quick +idle +The next window opens at 2099-01-01/);
  expect(notANumber).toMatchObject({ status: 1, stderr: '"0x10" is not a number, such as 12 or 0.75.\n' });
  expect(ttl).toEqual({ metricEventTtl: '1h' });
  expect(await json('windows', 'delete', 'typed')).toEqual({ name: 'typed', deleted: true });
  expect(await json('windows', 'show', 'thwa')).toMatchObject({
    error: { code: 'not-found', message: expect.stringContaining('The nearest is "thaw"') },
  });
});
