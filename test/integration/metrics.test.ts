import { connect } from 'tokenway/client';
import { startGateway } from 'tokenway/gateway';
import { Census } from '../../src/client/statistics/census';
import { Scanner } from '../../src/client/statistics/scanner';
import { Instances } from '../../src/client/instances';
import { openLink } from '../../src/client/link';
import { launch, tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const ODD = 'say "hi" \\ é';
const tasks = (count: number) =>
  `<task-node name="a">${'<task name="t" duedate="1 day"><assignment actor-id="ann"/></task>'.repeat(count)}<transition to="end"/></task-node>`;

let site: Installation;
let worker: Awaited<ReturnType<typeof launch>>;
let address: string;
const cwd = folderWith();

beforeAll(async () => {
  site = await install();
  await site.worker.stop();
  worker = await launch(['worker', '--metrics-port', '0'], /worker is running/, {
    cwd,
    env: { TEMPORAL_ADDRESS: site.address },
  });
  address = /http:\S+\/metrics/.exec(worker.output())![0];
  await site.deploy(
    jpdl(tasks(1)),
    jpdl(tasks(20), 'crowded'),
    jpdl('<state name="a"/>', 'unused'),
    jpdl('<node name="a"><transition to="end"/></node>', 'run'),
    jpdl('<node name="a"><action class="Missing"/></node>', ODD.replaceAll('"', '&quot;')),
  );
  const { client } = site;
  await client.idle((await client.start(ODD)).id);
  for (const id of ['done', 'cancelled', 'late', 'open']) await client.start('p', { id });
  await client.start('crowded');
  await client.completeTask('done:1');
  await client.cancel('cancelled');
  await client.updateTask('late:1', { due: new Date(0) });
  await client.windows.put('nightly', {
    workflow_name: 'run',
    cron_expression: '0 0 0 1 1 ? 2099',
    duration: '10m',
  });
  await client.windows.trigger('nightly');
  await eventually(async () => {
    expect((await client.windows.get('nightly')).windows).toMatchObject([{ state: 'succeeded' }]);
    expect((await client.listInstances({ state: 'active' })).items).toHaveLength(4);
    expect((await client.listInstances({ incidents: true })).items).toHaveLength(1);
    expect((await client.listTasks({ actor: 'ann' })).items.filter(({ due }) => due! < '2000')).toHaveLength(
      1,
    );
  });
});
afterAll(async () => {
  await worker.end();
  await site.stop();
});

/** Tokenway's samples, with the labels in order, and without those that Temporal adds. */
function samplesIn(text: string) {
  return Object.fromEntries(
    [...text.matchAll(/^tokenway_(\w+)(?:\{(.*)\})? (\S+)$/gm)].map(([, name, labels = '', value]) => [
      [
        name,
        ...(labels.match(/\w+="(\\.|[^"])*"/g) ?? [])
          .filter((each) => !/^(task_queue|service_name)/.test(each))
          .sort(),
      ].join(' '),
      Number(value),
    ]),
  );
}

async function throughGateway(path: string, config = {}, headers = {}) {
  const gateway = await startGateway({ client: site.client, config, log: site.log, port: 0 });
  return send('GET', gateway.url + path, { headers }).finally(() => gateway.stop());
}

test("a worker counts what happens beside Temporal's own metrics, and a replay counts nothing again", async () => {
  const { body } = await send('GET', address);
  expect(body).toMatch(/^temporal_workflow_completed/m);
  expect(samplesIn(body)).toMatchObject({
    'instances_started_total process="p"': 4,
    'instances_ended_total process="p" state="completed"': 1,
    'instances_ended_total process="p" state="aborted"': 1,
    'instance_duration_seconds_bucket le="86400" process="p" state="completed"': 1,
    'tasks_created_total node="a" process="crowded"': 20,
    'tasks_ended_total node="a" process="p" state="completed"': 1,
    'tasks_ended_total node="a" process="p" state="exited"': 1,
    'task_duration_seconds_count node="a" process="p"': 1,
    'incidents_total code="handler-missing" process="say \\"hi\\" \\\\ é"': 1,
    'windows_ended_total policy="nightly" state="succeeded"': 1,
    'window_runs_ended_total policy="nightly" state="succeeded"': 1,
    'window_run_duration_seconds_count policy="nightly"': 1,
  });

  // A new worker has nothing in its cache, and so replays whatever it is asked about.
  await worker.end();
  worker = await launch(['worker', '--metrics-port', '0'], /worker is running/, {
    cwd,
    env: { TEMPORAL_ADDRESS: site.address },
  });
  address = /http:\S+\/metrics/.exec(worker.output())![0];
  await Promise.all([site.client.trail('done'), site.client.get('open'), site.client.windows.list()]);
  await site.client.start('run');
  const counted = Object.keys(samplesIn((await send('GET', address)).body)).filter((each) =>
    each.includes('_total'),
  );
  expect(counted.sort()).toEqual([
    'instances_ended_total process="run" state="completed"',
    'instances_started_total process="run"',
  ]);
});

test('a port that is taken is named', async () => {
  const { port } = new URL(address);
  expect(
    await tokenway(['worker', '--metrics-port', port], { cwd, env: { TEMPORAL_ADDRESS: site.address } }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`The metrics cannot be served on port ${port}`),
  });
});

test('the gateway has gauges of what is open, which scrapes share', async () => {
  const { body, headers } = await throughGateway('/metrics');
  expect(headers.get('content-type')).toMatch(/^text\/plain;.*version=0.0.4/);
  expect(samplesIn(body)).toMatchObject({
    'instances_active process="p"': 2,
    'instances_active process="unused"': 0,
    'tasks_open process="p"': 2,
    'tasks_overdue process="p"': 1,
    'tasks_open process="crowded"': 20,
    'tasks_overdue process="crowded"': 0,
    'incidents_open process="say \\"hi\\" \\\\ é"': 1,
    'window_policy_state policy="nightly" state="idle"': 1,
    'window_policy_state policy="nightly" state="waiting"': 0,
    'gauges_complete of="instances"': 1,
    'gauges_complete of="windows"': 1,
  });
  const client = await connect({ address: site.address });
  const [one, other] = await Promise.all([client.gauges(), client.gauges()]).finally(() => client.close());
  expect(one.census).toBe(other.census);
});

test('the dashboard has throughput and durations, of what the caller may read', async () => {
  const { steps, items, isPartial } = await site.client.dashboard({ period: 'hour' });
  const sum = (counts: number[]) => counts.reduce((a, b) => a + b);
  const p = items.find(({ process }) => process === 'p')!;
  expect([isPartial, steps.length, sum(p.started), sum(p.completed), sum(p.aborted)]).toEqual([
    false,
    30,
    4,
    1,
    1,
  ]);
  expect(p).toMatchObject({ active: 2, tasks: 2, overdueTasks: 1, incidents: 0 });
  expect(p.durations!.median).toBeGreaterThan(0);
  const config = { authorization: { roles: { user: { permissions: ['read:crowded'] } } } };
  const { body } = await throughGateway('/api/v1/dashboard?period=hour', config, {
    'X-Tokenway-Actor': 'ann',
  });
  expect(body.items).toMatchObject([{ process: 'crowded', tasks: 20, durations: null }]);
  await expect(site.client.dashboard({ period: 'year' as 'day' })).rejects.toThrow('"period" must be one of');
});

test('with more instances than it goes through, a census says so, and still has instances and incidents right', async () => {
  const link = await openLink({ address: site.address });
  const { counts, isPartial } = await new Census(link, new Scanner(link, 2), new Instances(link))
    .take()
    .finally(() => link.connection.close());
  expect(isPartial).toBe(true);
  expect(Object.fromEntries(counts)).toMatchObject({
    p: { active: 2, tasks: 1 },
    [ODD]: { active: 1, incidents: 1 },
  });
});
