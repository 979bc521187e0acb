import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { BatchJobSpec } from 'tokenway/client';
import { startGateway } from 'tokenway/gateway';
import { ODD, texts } from '../support/batch';
import { bpmn, flows, item, rescue } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { describeWith } from '../support/programs';
import { topology } from '../support/tosca';

/** A scheduler that is a folder. A job runs until its status file is written, and `calls` has what was asked of it. */
const SCHEDULER = {
  'submit.sh': 'echo submit >> "$NODE.calls"; echo "queued $NODE"; TOSCA_JOB_ID=$NODE',
  'run.sh': 'export TOSCA_JOB_STATUS=$(cat "$TOSCA_JOB_ID.status" 2> /dev/null || echo RUNNING)',
  'cancel.sh': 'echo cancel >> "$TOSCA_JOB_ID.calls"',
};
const work = folderWith(SCHEDULER);
const stateDirectory = folderWith();
const calls = (job: string) =>
  existsSync(path.join(work, `${job}.calls`))
    ? readFileSync(path.join(work, `${job}.calls`), 'utf8')
        .trim()
        .split('\n')
    : [];
const finish = (job: string, status = 'COMPLETED') => writeFileSync(path.join(work, `${job}.status`), status);
const scheduled = (NODE: string, more = {}): BatchJobSpec => ({
  backend: 'script',
  submit: 'submit.sh',
  run: 'run.sh',
  cancel: 'cancel.sh',
  env: { NODE },
  ...more,
});

let site: Installation;
beforeAll(async () => {
  process.env.WORKERS_SECRET = 'hush';
  const here = { backend: 'script', workingDirectory: work, stateDirectory, pollInterval: '400ms' } as const;
  site = await install(
    {
      batch: {
        locations: { here: { ...here, default: true }, apart: { ...here, taskQueue: 'near-the-cluster' } },
      },
    },
    {
      'limit.historyCount.suggestContinueAsNew': 100,
    },
  );
});
afterAll(() => site.stop());

async function ran(job: BatchJobSpec) {
  const { id } = await site.client.batch.submit(job);
  return site.client.batch.result(id, { timeoutSeconds: 60 });
}
const inState = (id: string, state: string) =>
  eventually(async () => expect(await site.client.batch.get(id)).toMatchObject({ state }));

describe('a job of scripts', () => {
  const passingOn = (suffix: string, submit: string, run: string): BatchJobSpec => ({
    backend: 'script',
    files: { [`submit.${suffix}`]: submit, [`run.${suffix}`]: run },
    submit: `submit.${suffix}`,
    run: { file: `run.${suffix}`, envFromOutputs: { EARLIER: 'FIRST' } },
    env: { GIVEN: ODD },
    outputs: ['FIRST', 'ID', 'SECOND'],
  });
  const PASSED = { state: 'completed', schedulerId: ODD, outputs: { FIRST: 'one', ID: ODD, SECOND: 'one' } };

  test.concurrent.each([
    [
      'in shell',
      'sh',
      'export TOSCA_JOB_ID=$GIVEN FIRST=one',
      'ID=$TOSCA_JOB_ID SECOND=$EARLIER TOSCA_JOB_STATUS=COMPLETED',
    ],
    [
      'in shell with its own traps and exits',
      'sh',
      'set -euo pipefail; IFS=:; trap "echo bye" EXIT; PATH=/nowhere; TOSCA_JOB_ID=$GIVEN FIRST=one; exit 0',
      'trap true EXIT; cd /; ID=$TOSCA_JOB_ID SECOND=$EARLIER TOSCA_JOB_STATUS=COMPLETED',
    ],
    [
      'in Python',
      'py',
      'import os\nos.environ["TOSCA_JOB_ID"] = os.environ["GIVEN"]\nFIRST = "one"',
      'import sys\nID, SECOND, TOSCA_JOB_STATUS = TOSCA_JOB_ID, EARLIER, "COMPLETED"\nsys.exit(0)',
    ],
  ])('%s gets values as they are, and passes them on', async (_, suffix, submit, run) => {
    expect(await ran(passingOn(suffix, submit, run))).toMatchObject(PASSED);
    expect(readdirSync(work)).not.toContain('owned');
  });

  describeWith('ansible-playbook', 'in Ansible', () => {
    const play = (facts: object) =>
      JSON.stringify([{ hosts: 'all', gather_facts: false, tasks: [{ set_fact: facts }] }]);
    test.concurrent('gets values as they are, and passes on facts', async () => {
      const job = passingOn(
        'yml',
        play({ TOSCA_JOB_ID: '{{ GIVEN }}', FIRST: 'one' }),
        play({ ID: '{{ TOSCA_JOB_ID }}', SECOND: '{{ EARLIER }}', TOSCA_JOB_STATUS: 'COMPLETED' }),
      );
      expect(await ran(job)).toMatchObject(PASSED);
    });
  });

  test.concurrent(
    'is submitted once for one id, has its log relayed, and leaves nothing behind',
    async () => {
      const { batch } = site.client;
      const job = scheduled('once', { location: 'apart', name: 'only' });
      const both = await Promise.all([batch.submit(job, { id: 'once' }), batch.submit(job, { id: 'once' })]);
      expect(both).toMatchObject([{ schedulerId: 'once' }, { schedulerId: 'once' }]);
      await expect(batch.submit(scheduled('other'), { id: 'once' })).rejects.toMatchObject({
        code: 'conflict',
      });
      finish('once');
      expect(await batch.result('once')).toMatchObject({
        state: 'completed',
        log: [{ number: 1, stream: 'out', text: 'queued once' }],
      });
      expect([calls('once'), site.logged.filter((line) => line === '[only] queued once').length]).toEqual([
        ['submit'],
        1,
      ]);
      await expect(batch.cancel('once')).rejects.toThrow(/has ended as "completed"/);
      await eventually(() => expect(readdirSync(stateDirectory).join()).not.toMatch(/\bonce-/));
      await eventually(async () =>
        expect((await batch.list({ name: 'only', state: 'completed' })).items).toMatchObject([
          { id: 'once', location: 'apart' },
        ]),
      );
    },
  );

  test.concurrent('keeps a bounded history and log, however long it is polled', async () => {
    const files = {
      'run.sh':
        'echo >> polls; n=$(wc -l < polls); seq $((n * 20 - 19)) $((n * 20)); TOSCA_JOB_STATUS=RUNNING; [ $n -lt 25 ] || TOSCA_JOB_STATUS=COMPLETED',
      's.sh': ':',
    };
    const job = await ran({ backend: 'script', submit: 's.sh', run: 'run.sh', files, pollInterval: '10ms' });
    expect(job.log.map(({ number, text }) => [number, text])).toEqual(
      Array.from({ length: 200 }, (_, n) => [301 + n, `${301 + n}`]),
    );
    await eventually(async () => {
      const runs = [];
      for await (const run of site.temporal.workflow.list({
        query: `WorkflowId = 'tokenway/tokenway/batch/${job.id}'`,
      }))
        runs.push(run.historyLength);
      expect(runs.length).toBeGreaterThan(2);
      expect(Math.max(...runs)).toBeLessThan(130);
    });
  });

  test.concurrent.each([
    [
      { submit: '#!/bin/bash -e\necho full >&2; false\nTOSCA_JOB_ID=1' },
      'Its submit script exited with 1: full.',
    ],
    [
      { submit: ':', run: 'echo "${WORKERS_SECRET-no secret}" >&2; TOSCA_JOB_STATUS=FAILED' },
      'Its run script says FAILED: no secret.',
    ],
    [
      { submit: ':', run: 'TOSCA_JOB_STATUS=DONE' },
      /"DONE", which is none of "COMPLETED".*may still be running/,
    ],
  ])('fails with its reason: %j', async (files, error) => {
    const job = await ran({
      backend: 'script',
      submit: 'submit',
      run: 'run' in files ? 'run' : undefined,
      files,
    });
    expect([job.state, job.error]).toEqual(['failed', expect.stringMatching(error)]);
  });

  test.concurrent('is not taken for failed where one poll fails', async () => {
    const files = {
      flaky: '[ -f flaked ] || { touch flaked; echo hiccup >&2; exit 3; }; TOSCA_JOB_STATUS=COMPLETED',
    };
    const job = await ran(scheduled('flaky', { run: 'flaky', files }));
    expect([job.state, texts(job), calls('flaky')]).toEqual([
      'completed',
      ['queued flaky', 'hiccup'],
      ['submit'],
    ]);
  });

  test.concurrent('is cancelled after a submission that was under way', async () => {
    const files = { slow: 'touch began; until [ -f go ]; do sleep .05; done; . ./submit.sh' };
    const submitted = site.client.batch.submit(scheduled('slow', { submit: 'slow', files }), { id: 'slow' });
    await eventually(() => expect(readdirSync(work)).toContain('began'));
    const cancelled = site.client.batch.cancel('slow');
    await inState('slow', 'cancelling');
    writeFileSync(path.join(work, 'go'), '');
    await Promise.all([submitted, cancelled, inState('slow', 'cancelled')]);
    expect(calls('slow')).toEqual(['submit', 'cancel']);
  });

  test.concurrent('with no cancel operation can only be abandoned', async () => {
    const { id } = await site.client.batch.submit(scheduled('stubborn', { cancel: undefined }));
    await expect(site.client.batch.cancel(id)).rejects.toThrow(/has no cancel operation/);
    expect(await site.client.batch.cancel(id, { force: true })).toMatchObject({ state: 'abandoned' });
  });

  test.concurrent('is refused where it is wrong, or its back end is off', async () => {
    await expect(
      ran(scheduled('x', { pollInterval: 'soon', sumbit: 1, files: { '../x': '' } })),
    ).rejects.toThrow(
      /pollInterval: expected a duration.*files...\/x: expected a relative path.*sumbit: There is no such field. Use "submit"/,
    );
    expect((await ran({ backend: 'slurm', command: 'true' })).error).toMatch(
      /"slurm" is off.*batch: \{ locations/,
    );
    expect((await ran(scheduled('x', { location: 'there' }))).error).toMatch(
      /no location "there".*"here", "apart"/,
    );
    expect((await ran(scheduled('x', { cancel: 'gone.sh' }))).error).toMatch(
      /cancel script gone.sh is not among/,
    );
    expect(calls('x')).toEqual([]);
  });
});

describe('a work item', () => {
  const scripts = { Backend: 'script', Submit: 'submit.sh', Run: 'run.sh', Cancel: 'cancel.sh' };
  async function started(id: string, parameters: Record<string, string>, more = '', variables = {}) {
    await site.deploy(
      bpmn(
        item('BatchJob', { ...scripts, NODE: id, ...parameters }, { JobId: 'job', Outputs: 'outputs' }) +
          flows('start a end') +
          more,
        id,
      ),
    );
    await site.client.start(id, { id, variables });
  }
  const incidentOf = (id: string) => eventually(async () => (await site.client.get(id)).incidents[0].message);

  test.concurrent('gets its results, and keeps a value inside JSON a value', async () => {
    finish('results');
    await started('results', { Env: '{ "NOTE": "<#{note}>" }', Outputs: '["NOTE"]' }, '', {
      note: `", "NODE": "${ODD}`,
    });
    expect((await site.client.result('results')).variables).toMatchObject({
      job: 'results',
      outputs: { NOTE: `<", "NODE": "${ODD}>` },
    });
  });

  test.concurrent("raises its job's failure for an error event", async () => {
    finish('caught', 'FAILED');
    await started('caught', {}, rescue('BatchJobFailed'));
    await eventually(async () => expect((await site.client.get('caught')).waiting).toEqual(['mend']));
    expect(calls('caught')).toEqual(['submit']);
  });

  test.concurrent('gets an incident where its job is cancelled, and a new job at a retry', async () => {
    await started('again', {}, rescue());
    await inState('again:1', 'running');
    await site.client.batch.cancel('again:1');
    expect(await incidentOf('again')).toBe('The batch job again:1 was cancelled.');
    finish('again');
    await site.client.retry('again');
    expect((await site.client.result('again')).state).toBe('completed');
    expect(calls('again')).toEqual(['submit', 'cancel', 'submit']);
  });

  test.concurrent('hears of a job that was terminated in Temporal, once that is cancelled', async () => {
    await started('killed', {});
    await inState('killed:1', 'running');
    await site.temporal.workflow.getHandle('tokenway/tokenway/batch/killed:1').terminate();
    expect(await site.client.batch.cancel('killed:1')).toMatchObject({ state: 'abandoned' });
    await eventually(async () =>
      expect((await site.client.batch.list({ state: 'abandoned', instance: 'killed' })).items).toHaveLength(
        1,
      ),
    );
    expect(await incidentOf('killed')).toMatch(/was abandoned/);
  });

  test.concurrent.each([
    ['typo', { PollInterval: 'soon' }, /PollInterval: expected a duration/],
    ['code', { Files: '{ "submit.sh": "echo #{note}" }' }, /Files must not have #\{ \}/],
    ['nowhere', { Location: 'there' }, /no location "there"/],
  ])('that is wrong (%s) passes error events by', async (id, parameters, message) => {
    await started(id, parameters, rescue(), { note: 'x' });
    expect(await incidentOf(id)).toMatch(message);
  });
});

describe('a topology', () => {
  const types = (name: string, metadata = '') => `
metadata: { template_name: ${name}${metadata} }
node_types:
  Unwatched:
    derived_from: tosca.nodes.Root
    interfaces: { Runnable: { submit: submit.sh, cancel: cancel.sh } }
  Watched:
    derived_from: Unwatched
    interfaces: { Runnable: { run: run.sh } }`;
  async function deployed(name: string, jobs: Record<string, string>, metadata = '') {
    const nodes = Object.entries(jobs).map(([job, words]) => {
      const [type, ...after] = words.split(' ');
      return `${name}-${job}: { type: ${type}, requirements: [${after.map((each) => `dependency: ${name}-${each}`).join()}] }\n`;
    });
    await site.client.deploy(
      folderWith({ ...SCHEDULER, 't.yaml': topology(nodes.join(''), { types: types(name, metadata) }) }),
    );
    await site.client.start(`${name}.run`, { id: name });
    return () => Object.keys(jobs).map((job) => calls(`${name}-${job}`).join());
  }

  test.concurrent.each([
    ['direct', (id: string) => site.client.cancel(id)],
    ['byflow', (id: string) => site.client.start(`${id}.cancel`)],
  ])(
    'that is cancelled (%s) cancels exactly the jobs that were submitted and have not ended',
    async (name, cancel) => {
      finish(`${name}-done`);
      const seen = await deployed(name, {
        done: 'Watched',
        loose: 'Unwatched done',
        busy: 'Watched loose',
        later: 'Watched busy',
      });
      await inState(`${name}:3`, 'running');
      await eventually(async () =>
        expect((await site.client.listInstances({ process: `${name}.run` })).items).toHaveLength(1),
      );
      await cancel(name);
      await Promise.all([inState(`${name}:2`, 'cancelled'), inState(`${name}:3`, 'cancelled')]);
      expect(await site.client.result(name)).toMatchObject({ state: 'aborted', error: null });
      expect(seen()).toEqual(['submit', 'submit,cancel', 'submit,cancel', '']);
    },
  );

  test.concurrent('that has completed leaves a job with no run to its cancel process', async () => {
    const seen = await deployed('left', { loose: 'Unwatched' });
    expect(await site.client.result('left')).toMatchObject({
      state: 'completed',
      variables: { batchJobs: { 'left-loose': { State: 'submitted' } } },
    });
    await eventually(async () =>
      expect((await site.client.batch.list({ instance: 'left', state: 'submitted' })).items).toHaveLength(1),
    );
    expect(seen()).toEqual(['submit']);
    await site.client.start('left.cancel');
    await inState('left:1', 'cancelled');
    expect(seen()).toEqual(['submit,cancel']);
  });

  test.concurrent('lets the other jobs finish where one fails, and then ends with the error', async () => {
    finish('fails-bad', 'FAILED');
    const seen = await deployed('fails', { bad: 'Watched', good: 'Watched', both: 'Watched bad good' });
    await eventually(async () =>
      expect((await site.client.get('fails')).variables.failedJobs).toEqual(['fails-bad']),
    );
    finish('fails-good');
    expect(await site.client.result('fails')).toMatchObject({
      state: 'aborted',
      error: 'BatchJobFailed',
      variables: {
        batchJobs: {
          'fails-bad': { Error: expect.stringContaining('says FAILED') },
          'fails-good': { State: 'completed' },
        },
      },
    });
    expect(seen()).toEqual(['submit', 'submit', '']);
  });

  test.concurrent('can wait for an operator instead', async () => {
    finish('waits-bad', 'FAILED');
    const seen = await deployed(
      'waits',
      { bad: 'Watched', next: 'Unwatched bad' },
      ', on_job_failure: incident',
    );
    await eventually(async () =>
      expect((await site.client.get('waits')).incidents).toMatchObject([
        { node: 'waits-bad', place: 't.yaml:12:5' },
      ]),
    );
    finish('waits-bad');
    await site.client.retry('waits');
    expect((await site.client.result('waits')).state).toBe('completed');
    expect(seen()).toEqual(['submit,submit', 'submit']);
  });
});

describe('the command line', () => {
  const cwd = folderWith({
    'job.yaml':
      'backend: script\nsubmit: ./bin/go.sh\nrun: run.sh\nfiles: [data]\nenvFromFiles: { DATA: data }',
    'bin/go.sh': 'cat "$DATA/note"; TOSCA_JOB_ID=$NODE',
    'data/note': 'from beside',
    'job.json': JSON.stringify(scheduled('cli-json')),
    'bad.yaml': 'backend: slurm\ncommand: x\ntaks: 2',
  });
  const batch = (...args: string[]) =>
    tokenway(['batch', ...args], { cwd, env: { TEMPORAL_ADDRESS: site.address } });

  test.concurrent('submits a file with the scripts beside it, and waits', async () => {
    finish('cli', 'FAILED');
    expect(await batch('submit', 'job.yaml', '--env', 'NODE=cli', '--wait')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^from beside\nBatch job .*State +failed/s),
    });
    expect((await batch('submit', 'bad.yaml')).stderr).toMatch(/^bad.yaml:3:7: error: "taks".*Use "tasks"/s);
  });

  test.concurrent('has JSON for each command', async () => {
    const json = async (...args: string[]) => JSON.parse((await batch(...args, '--json')).stdout);
    expect(await json('submit', 'job.json', '--id', 'cli-json')).toMatchObject({ schedulerId: 'cli-json' });
    expect(await json('cancel', 'cli-json')).toMatchObject({ id: 'cli-json' });
    expect(await json('logs', 'cli-json', '--follow')).toMatchObject({ number: 1, text: 'queued cli-json' });
    expect(await json('show', 'cli-json')).toMatchObject({ state: 'cancelled' });
    expect((await json('list', '--location', 'here')).items).toContainEqual(
      expect.objectContaining({ id: 'cli-json' }),
    );
  });
});

test.concurrent(
  'the gateway submits once for a key, shows, lists and cancels, for those who may',
  async () => {
    const gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
    const call = async (route: string, body?: object | string, headers = {}) => {
      const sent = body && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) };
      const response = await fetch(`${gateway.url}/api/v1/batch/jobs${route}`, { headers, ...sent });
      return [response.status, await response.json()];
    };
    try {
      const [job, keyed, reader] = [
        scheduled('web'),
        { 'Idempotency-Key': 'k' },
        { 'X-Tokenway-Actor': 'ann' },
      ];
      const [status, { id }] = await call('', { job }, keyed);
      expect([status, await call('', { job }, keyed)]).toMatchObject([201, [201, { id }]]);
      expect((await call('', { job: scheduled('other') }, keyed))[0]).toBe(409);
      expect([(await call('', { job }, reader))[0], (await call(`/${id}/cancel`, {}, reader))[0]]).toEqual([
        403, 403,
      ]);
      await inState(id, 'running');
      expect(await call(`/${id}`, undefined, reader)).toMatchObject([200, { log: [{ text: 'queued web' }] }]);
      expect((await call(`/${id}/cancel`, {}))[0]).toBe(200);
      await eventually(async () =>
        expect((await call('?state=cancelled'))[1].items).toContainEqual(expect.objectContaining({ id })),
      );
      expect(calls('web')).toEqual(['submit', 'cancel']);

      expect((await call('/none'))[0]).toBe(404);
      expect(await call('', {})).toMatchObject([400, { errors: [{ field: 'job' }] }]);
      expect(
        await call('', '{ "job": { "backend": "slurm", "command": "x", "tasks": 2.0, "time": "soon" } }'),
      ).toMatchObject([400, { errors: [{ field: 'job.time' }] }]);
    } finally {
      await gateway.stop();
    }
  },
);
