import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { connect } from 'tokenway/client';
import { EmbeddedServer } from '../../src/worker/embedded/server';
import { launch } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { topology } from '../support/tosca';

const TYPES = `
node_types:
  Job:
    derived_from: org.alien4cloud.nodes.Job
    interfaces:
      Runnable: { inputs: { RUN: { get_input: run } }, submit: submit.sh, run: run.sh, cancel: cancel.sh }`;
const FILES = {
  'pair.yaml': topology('first: { type: Job }\nsecond: { type: Job, requirements: [dependency: first] }', {
    types: TYPES,
    rest: 'inputs: { run: { type: string } }',
  }),
  // The scheduler has the job as soon as it is in `calls`. Those that are slow then keep its id back.
  'submit.sh': `echo "submit $RUN $NODE" >> calls
while [[ $RUN == slow* && ! -f answer ]]; do sleep .1; [ -f calls ] || exit 1; done
TOSCA_JOB_ID="$RUN $NODE"`,
  'run.sh':
    'TOSCA_JOB_STATUS=RUNNING; if [[ -f finish && $RUN != *cancelled ]]; then TOSCA_JOB_STATUS=COMPLETED; fi',
  'cancel.sh': 'echo "cancel $TOSCA_JOB_ID" >> calls',
  'tokenway.config.json': JSON.stringify({
    batch: { locations: { here: { backend: 'script', stateDirectory: 'state', pollInterval: '1s' } } },
  }),
};

test('batch jobs are neither missed nor doubled by kill -9 of the worker and of the server', async () => {
  const cwd = folderWith(FILES);
  const at = (name: string) => path.join(cwd, name);
  const calls = () =>
    existsSync(at('calls')) ? readFileSync(at('calls'), 'utf8').trim().split('\n').sort() : [];
  const said: string[] = [];
  const server = await EmbeddedServer.start({
    data: folderWith(),
    port: 0,
    say: (message) => said.push(message),
  });
  const startWorker = () =>
    launch(['worker'], /worker is running/, { cwd, env: { TEMPORAL_ADDRESS: server.address } });
  let worker = await startWorker();
  const client = await connect({ address: server.address });
  const [completing, cancelled] = [
    ['quick-1', 'quick-2', 'slow-1', 'slow-2'],
    ['quick-cancelled', 'slow-cancelled'],
  ];
  try {
    await client.deploy(at('pair.yaml'));
    for (const run of [...completing, ...cancelled])
      await client.start('pair.run', { id: run, variables: { run } });
    await eventually(
      async () => expect((await client.batch.list({ state: 'running' })).items).toHaveLength(3),
      60,
    );
    await eventually(() => expect(calls()).toHaveLength(6), 60);
    for (const run of cancelled) await client.cancel(run);

    // Three submissions have reached the scheduler, and their ids have not come back.
    await worker.end('SIGKILL');
    process.kill(server.pid, 'SIGKILL');
    // They go on, and the running jobs end, while nothing is there to see it.
    for (const name of ['answer', 'finish']) writeFileSync(at(name), '');
    await eventually(() => expect(said).toHaveLength(1));
    await eventually(() => client.listInstances());
    worker = await startWorker();
    // And once more, as the jobs that depend on those are being submitted.
    await eventually(() => expect(calls().join()).toContain('second'), 90);
    process.kill(server.pid, 'SIGKILL');

    for (const run of completing)
      await eventually(
        async () =>
          expect(await client.get(run)).toMatchObject({
            state: 'completed',
            variables: {
              batchJobs: { first: { JobId: `${run} first` }, second: { JobId: `${run} second` } },
            },
          }),
        120,
      );
    for (const run of cancelled)
      await eventually(async () => expect((await client.batch.get(`${run}:1`)).state).toBe('cancelled'), 120);
    expect(calls()).toEqual(
      [
        ...completing.flatMap((run) => [`submit ${run} first`, `submit ${run} second`]),
        ...cancelled.flatMap((run) => [`submit ${run} first`, `cancel ${run} first`]),
      ].sort(),
    );
  } finally {
    writeFileSync(at('answer'), '');
    await client.close();
    await worker.end('SIGKILL');
    await server.stop();
  }
}, 300_000);
