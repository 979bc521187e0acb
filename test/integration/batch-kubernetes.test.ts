import { connect, type BatchJobSpec, type TokenwayClient } from 'tokenway/client';
import { checkConfig } from '../../src/worker/configuration/schema';
import { EmbeddedServer } from '../../src/worker/embedded/server';
import { texts } from '../support/batch';
import { launch } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { startKubernetes } from '../support/kubernetes';
import { topology } from '../support/tosca';

let cluster: Awaited<ReturnType<typeof startKubernetes>>;
let server: EmbeddedServer;
let worker: Awaited<ReturnType<typeof launch>>;
let client: TokenwayClient;

// The worker is a process of its own, since jest cannot load Kubernetes' client, which is an ES module.
beforeAll(async () => {
  [cluster, server] = await Promise.all([
    startKubernetes(),
    EmbeddedServer.start({ port: 0, say: console.log }),
  ]);
  const any = { backend: 'kubernetes', pollInterval: '100ms' };
  const locations = {
    shared: { ...any, ...cluster.byKubeconfig, namespace: 'default', default: true },
    apart: { ...any, ...cluster.byServer },
    barred: { ...any, ...cluster.byServer, token: 'expired' },
    astray: { ...any, ...cluster.byKubeconfig, context: 'other' },
  };
  const cwd = folderWith({ 'tokenway.config.json': JSON.stringify({ batch: { locations } }) });
  worker = await launch(['worker'], /worker is running/, { cwd, env: { TEMPORAL_ADDRESS: server.address } });
  client = await connect({ address: server.address });
});
afterAll(async () => {
  await Promise.all([worker.end('SIGKILL'), client.close(), cluster.stop()]);
  await server.stop();
});

const manifest = (metadata: object, spec = {}, container = {}) => ({
  metadata,
  spec: {
    ...spec,
    template: {
      spec: { restartPolicy: 'Always', containers: [{ name: 'main', image: 'acme/work', ...container }] },
    },
  },
});
const submit = (job: object) => client.batch.submit({ backend: 'kubernetes', ...job } as BatchJobSpec);
const shown = (id: string, fields: object) =>
  eventually(async () => expect(await client.batch.get(id)).toMatchObject(fields));

test.concurrent(
  'a Job is followed through a pod that fails to its end, with each line of its logs once',
  async () => {
    const container = { args: ['${DB}', '${HOME}'], env: [{ name: 'GIVEN', value: 'old' }] };
    const { id, schedulerId } = await submit({
      manifest: manifest({ name: 'fit' }, { ttlSecondsAfterFinished: 0 }, container),
      env: { GIVEN: '$(SECRET)' },
      services: { DB: 'store' },
    });
    const job = await cluster.job('fit');
    expect([schedulerId, job.spec]).toEqual([
      'fit',
      {
        template: {
          spec: {
            restartPolicy: 'Never',
            containers: [
              {
                name: 'main',
                image: 'acme/work',
                args: ['192.0.2.7', '${HOME}'],
                env: [{ name: 'GIVEN', value: '$$(SECRET)' }],
              },
            ],
          },
        },
      },
    ]);
    await shown(id, { state: 'queued', detail: 'No pods created' });
    job.addPod('Pending');
    await shown(id, { state: 'queued', detail: 'Pending' });
    job.pods[0].status.phase = 'Running';
    job.print('same', 'same');
    await shown(id, { state: 'running', log: [{}, {}] });
    job.pods[0].lines.push(job.pods[0].lines[0]);
    job.endPod('Failed');
    await shown(id, { state: 'running', detail: 'Unknown' });
    job.addPod('Running');
    job.print('again');
    job.endPod('Succeeded', { type: 'Complete' });
    const ended = await client.batch.result(id);
    expect([ended.state, texts(ended)]).toEqual(['completed', ['same', 'same', 'same', 'fit-1/main: again']]);
    await eventually(() => expect(cluster.deletions.fit).toBe('Foreground'));
  },
);

test.concurrent(
  'a Job whose creation gets no answer is created once, and another of its name is left alone',
  async () => {
    cluster.unanswered.add('quiet');
    const { id } = await submit({ manifest: manifest({ name: 'quiet' }) });
    await shown(id, { state: 'queued', trouble: null });
    expect(
      await submit({ manifest: manifest({ name: 'quiet' }) }).then((job) => client.batch.result(job.id)),
    ).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('There is another Job quiet'),
    });
    (await cluster.job('quiet')).addPod('Running');
    await shown(id, { state: 'running' });
    expect([cluster.created.filter((name) => name === 'quiet'), cluster.deletions.quiet]).toEqual([
      ['quiet'],
      undefined,
    ]);
  },
);

test.concurrent('a Job with no namespace has its own, which goes with it when it is cancelled', async () => {
  const { id } = await submit({ location: 'apart', manifest: manifest({ generateName: 'lone-' }) });
  const { namespace, name } = (await cluster.job('lone-')).metadata;
  expect(namespace).toMatch(/^tokenway-\w{10}$/);
  await client.batch.cancel(id);
  await shown(id, { state: 'cancelled' });
  expect(cluster.jobs.has(`${namespace}/${name}`)).toBe(false);
  await eventually(() => expect(cluster.namespaces).not.toContain(namespace));
});

test.concurrent('a Job that somebody deletes is no success', async () => {
  const { id } = await submit({ manifest: manifest({ name: 'gone' }) });
  await shown(id, { state: 'queued' });
  cluster.jobs.delete('default/gone');
  await shown(id, { state: 'failed', error: expect.stringContaining('was deleted') });
});

test.concurrent(
  "a topology's jobs can follow each other under one name, and a failure has its reason",
  async () => {
    const node = (more: string) =>
      `{ type: yorc.nodes.kubernetes.api.types.JobResource, properties: { resource_spec: '${JSON.stringify(manifest({ name: 'step' }))}' }${more} }`;
    await client.deploy({
      name: 'steps.yaml',
      content: topology(`a: ${node('')}\nb: ${node(', requirements: [dependency: a]')}`),
    });
    await client.start('steps.run', { id: 'steps' });
    const first = await cluster.job('step');
    first.addPod('Running');
    first.endPod('Succeeded', { type: 'Complete' });
    await eventually(() => expect(cluster.created.filter((name) => name === 'step')).toHaveLength(2));
    const second = await cluster.job('step');
    second.addPod('Running');
    second.endPod('Failed', {
      type: 'Failed',
      reason: 'BackoffLimitExceeded',
      message: 'Job has reached the specified backoff limit',
    });
    expect((await client.result('steps')).variables.batchJobs).toMatchObject({
      a: { State: 'completed', JobId: 'step' },
      b: { State: 'failed', Error: expect.stringContaining('has failed with BackoffLimitExceeded') },
    });
  },
);

test.concurrent.each([
  [
    { manifest: manifest({}, { backofLimit: 1 }) },
    {
      state: 'failed',
      error: expect.stringContaining('400: strict decoding error: unknown field "spec.backofLimit"'),
    },
  ],
  [
    { manifest: manifest({ namespace: 'none' }) },
    { state: 'failed', error: expect.stringContaining('"none" not found') },
  ],
  [
    { manifest: manifest({}), services: { DB: 'none' } },
    { state: 'failed', error: expect.stringContaining('no service "none"') },
  ],
  [
    { manifest: manifest({}), location: 'astray' },
    { state: 'failed', error: expect.stringContaining('context "other". It has "stand-in"') },
  ],
  [
    { manifest: manifest({}), location: 'barred' },
    { trouble: expect.stringMatching(/^Kubernetes answers 401: .*credentials/) },
  ],
])('what the cluster turns down is told: %#', async (job, fields) => {
  await shown((await submit(job)).id, fields);
});

test('no cluster is taken by default', () => {
  expect(() => checkConfig({ batch: { locations: { k: { backend: 'kubernetes' } } } }, 'It')).toThrow(
    /one of kubeconfig, server and inCluster/,
  );
});
