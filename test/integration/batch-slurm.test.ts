import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { BatchJobSpec } from 'tokenway/client';
import type { BatchLocation } from 'tokenway/worker';
import { stepBatchJob } from '../../activities/batch';
import type { Step } from '../../src/batch/job';
import { ODD, texts } from '../support/batch';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { describeWith, findProgram } from '../support/programs';
import { startSlurm, type Slurm } from '../support/slurm';
import { startSshd } from '../support/sshd';
import { topology } from '../support/tosca';

/** Stands in for `singularity [global options] exec|run [options] IMAGE [arguments]`. It says what it got, and runs an `exec`. */
const SINGULARITY = `#!/bin/bash
while [[ $1 == -* ]]; do echo "global $1"; shift; done
verb=$1; shift
while [[ $1 == -* ]]; do case $1 in -B | --bind) echo "bind $2"; shift 2;; *) echo "option $1"; shift;; esac; done
echo "$verb $1"; shift
case $verb in exec) exec "$@";; run) printf 'runscript <%s>\\n' "$@";; *) exit 255;; esac
`;
/** The real sbatch, whose answer does not arrive. */
const DEAF_SBATCH = `#!/bin/bash
${findProgram('sbatch')} "$@" > /dev/null
echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1
`;

describeWith(['slurmctld', 'slurmd', 'slurmdbd', 'mariadbd', 'munged', 'sshd', 'ssh'], 'Slurm', () => {
  const home = folderWith({
    '.bashrc': 'echo Welcome',
    'modules.sh': 'export MODULE=loaded',
    'mine.txt': 'precious',
  });
  const tools = folderWith({ singularity: SINGULARITY, 'deaf/sbatch': DEAF_SBATCH });
  let slurm: Slurm;
  let sshd: Awaited<ReturnType<typeof startSshd>>;
  let site: Installation;
  let locations: Record<string, BatchLocation>;

  beforeAll(async () => {
    for (const tool of ['singularity', 'deaf/sbatch']) chmodSync(path.join(tools, tool), 0o755);
    [slurm, sshd] = await Promise.all([startSlurm(), startSshd(home)]);
    const env = (first: string) => ({ ...slurm.env, HOME: home, PATH: `${first}:${process.env.PATH}` });
    const local = { backend: 'slurm', env: env(tools), pollInterval: '300ms' } as const;
    locations = {
      local: { ...local, default: true },
      remote: { ...local, ssh: { ...sshd.ssh, users: { [os.userInfo().username]: {} } } },
      deaf: { ...local, env: env(path.join(tools, 'deaf')) },
      strict: { ...local, requireAccount: true },
      impostor: { ...local, ssh: { ...sshd.ssh, knownHostsFile: sshd.wrongHostKey } },
      locked: { ...local, ssh: { ...sshd.ssh, identityFile: sshd.strangersKey } },
      scripts: { backend: 'script', ssh: sshd.ssh },
    };
    site = await install({ batch: { locations } });
  });
  afterAll(() => Promise.all([site.stop(), slurm.stop(), sshd.stop()]));

  const submit = (job: object) => site.client.batch.submit({ backend: 'slurm', ...job } as BatchJobSpec);
  const ran = async (job: object) => site.client.batch.result((await submit(job)).id, { timeoutSeconds: 90 });
  const shown = (id: string, fields: object) =>
    eventually(async () => expect(await site.client.batch.get(id)).toMatchObject(fields), 60);
  const script = (text: string) => ({ script: 'job.sh', files: { 'job.sh': `#!/bin/bash\n${text}` } });

  /** Takes a job's steps by hand, as often and as late as a test likes. */
  async function byHand(spec: object, schedulerId?: string) {
    const around = {
      locations,
      folder: home,
      taskQueue: '',
      runs: { wasCancelled: async () => false },
      print() {},
    };
    const job = {
      id: 'by-hand',
      key: 'k',
      schedulerId,
      spec: { backend: 'slurm', ...spec } as BatchJobSpec,
      notes: {},
      outputs: {},
    };
    const take = async (step: Step): ReturnType<typeof stepBatchJob> => {
      const finding = await stepBatchJob(around, step, job);
      Object.assign(
        job,
        { notes: { ...job.notes, ...finding.notes } },
        finding.schedulerId && { schedulerId: finding.schedulerId },
      );
      return finding.kind === 'pending' ? take(step) : finding;
    };
    return { take, prepared: await take('prepare') };
  }

  describe.each(['local', 'remote'])('at a location that is %s', (location) => {
    test.concurrent('a command gets its options, and each value as it is', async () => {
      const name = `${location} JobState=FAILED $(touch owned)`;
      const workingDirectory = `~/${location} '$(touch owned)'`;
      const job = await ran({
        location,
        name,
        workingDirectory,
        environmentFile: '~/modules.sh',
        command: 'bash',
        args: ['-c', 'printf %s "$1|$GIVEN|$MODULE" > got; echo "task $SLURM_PROCID"', 'bash', ODD],
        env: { GIVEN: ODD },
        tasks: 2,
        cpusPerTask: 2,
        memory: '64 MiB',
        time: '5',
        options: ['--comment', 'a; b'],
        directives: ['#SBATCH --nice=7'],
      });
      expect([job.state, texts(job).sort()]).toEqual(['completed', ['task 0', 'task 1']]);
      expect(readFileSync(path.join(home, workingDirectory.slice(2), 'got'), 'utf8')).toBe(
        `${ODD}|${ODD}|loaded`,
      );
      const record = await slurm.run('scontrol', 'show', 'job', job.schedulerId!);
      for (const field of [
        `JobName=${name}`,
        'NumTasks=2',
        'CPUs/Task=2',
        'MinMemoryNode=64M',
        'TimeLimit=00:05:00',
        'Comment=a; b',
        'Nice=7',
      ])
        expect(record).toContain(field);
      expect(
        readdirSync(home, { recursive: true }).filter((file) => path.basename(String(file)) === 'owned'),
      ).toEqual([]);
    });

    test.concurrent('a job has its log relayed while it runs, and is cancelled in Slurm', async () => {
      const { id } = await submit({
        location,
        name: `long-${location}`,
        options: [`--error=${location}.err`],
        ...script('echo one; printf tw >&2; exec sleep 300'),
      });
      await shown(id, { state: 'running', log: [{ stream: 'out', text: 'one' }] });
      await site.client.batch.cancel(id);
      await shown(id, {
        state: 'cancelled',
        log: [{}, { stream: 'err', text: expect.stringMatching(/^tw/) }],
      });
      expect(await slurm.statesOf(`long-${location}`)).toEqual(['CANCELLED']);
    });

    test.concurrent(
      'steps that race or come late submit once, and not at all after a cancellation',
      async () => {
        const [once, never] = await Promise.all(
          ['once', 'never'].map((name) => byHand({ location, name: `${name}-${location}`, command: 'true' })),
        );
        const found = await Promise.all([1, 2, 3].map(() => once.take('submit')));
        found.push(await once.take('recover'));
        expect(found).toMatchObject(Array(4).fill({ kind: 'submitted', schedulerId: found[0].schedulerId }));
        await once.take('release');
        expect(await once.take('submit')).toMatchObject({
          kind: 'trouble',
          message: expect.stringContaining('is not there'),
        });
        expect([await never.take('recover'), await never.take('submit')]).toMatchObject([
          { kind: 'unsubmitted' },
          { kind: 'unsubmitted' },
        ]);
        expect([await slurm.statesOf(`once-${location}`), await slurm.statesOf(`never-${location}`)]).toEqual(
          [[expect.any(String)], []],
        );
      },
    );
  });

  test.concurrent('a topology runs its batch scripts in order, with their artifacts', async () => {
    const types = `
node_types:
  Step:
    derived_from: yorc.nodes.slurm.Job
    properties: { working_directory: { type: string, default: pipeline } }
    artifacts: [{ bin: { type: tosca.artifacts.File, file: bin } }]
    interfaces:
      tosca.interfaces.node.lifecycle.Runnable:
        submit:
          implementation: { file: bin/submit.sh, type: yorc.artifacts.Deployment.SlurmJobBatch }`;
    const nodes = `
second: { type: Step, metadata: { location: remote }, requirements: [dependency: first] }
first: { type: Step, properties: { working_directory: ~/pipeline } }`;
    const files = {
      'bin/submit.sh': '#!/bin/bash\nsrun bin/note',
      'bin/note': '#!/bin/sh\necho $SLURM_JOB_NAME >> order',
    };
    await site.client.deploy(folderWith({ ...files, 'pipeline.yaml': topology(nodes, { types }) }));
    await site.client.start('pipeline.run', { id: 'pipeline' });
    expect((await site.client.result('pipeline')).state).toBe('completed');
    expect(readFileSync(path.join(home, 'pipeline/order'), 'utf8')).toBe('first\nsecond\n');
    expect(existsSync(path.join(home, 'pipeline/bin'))).toBe(false);
  });

  test.concurrent(
    "a job's files stay while another needs them, and overwrite none of the user's",
    async () => {
      const sharing = () =>
        byHand({ command: 'true', files: { 'shared/data': 'x', 'mine.txt': 'precious' } });
      const [one, other] = [await sharing(), await sharing()];
      await one.take('release');
      expect(readdirSync(path.join(home, 'shared'))).toEqual(['data']);
      await other.take('release');
      expect(existsSync(path.join(home, 'shared'))).toBe(false);
      expect((await ran({ command: 'true', files: { 'mine.txt': 'other' } })).error).toMatch(
        /mine.txt would overwrite/,
      );
      expect(readFileSync(path.join(home, 'mine.txt'), 'utf8')).toBe('precious');
    },
  );

  test.concurrent('a program that is no batch script is run by srun', async () => {
    const files = { say: { base64: readFileSync('/bin/echo').toString('base64') } };
    expect(await ran({ script: 'say', files, args: ['a  b'] })).toMatchObject({
      state: 'completed',
      log: [{ text: 'a  b' }],
    });
  });

  test.concurrent('Singularity runs an image, or a command in it', async () => {
    const [run, exec] = await Promise.all([
      ran({ image: 'docker://acme/cow:1', args: ['a b'], singularityDebug: true }),
      ran({
        image: '/images/cow.sif',
        command: 'echo',
        args: ['$HOME'],
        singularityOptions: ['--nv', '-B', '/a:/b c'],
      }),
    ]);
    expect(texts(run)).toEqual(['global -d', 'global -v', 'run docker://acme/cow:1', 'runscript <a b>']);
    expect(texts(exec)).toEqual(['option --nv', 'bind /a:/b c', 'exec /images/cow.sif', '$HOME']);
  });

  test.concurrent.each([
    [script('exit 3'), /ended as FAILED, with the exit code 3/],
    [{ ...script('[ $SLURM_ARRAY_TASK_ID != 2 ]'), options: ['--array=1-3'] }, /ended as FAILED/],
    [{ command: 'true', options: ['--partition=none'] }, /sbatch did not take it.*invalid partition/i],
    [{ script: 'absent.sh' }, /absent.sh is not among the job's files/],
    [{ command: 'true', location: 'strict' }, /requires an account/],
    [{ command: 'true', location: 'remote', user: 'ann' }, /no user "ann" under "ssh.users"/],
    [{ command: 'true', user: 'ann' }, /needs a location with "ssh"/],
  ])('a job fails with its reason: %j', async (job, error) => {
    expect(await ran(job)).toMatchObject({ state: 'failed', error: expect.stringMatching(error) });
  });

  test.concurrent('a job whose sbatch has timed out is found, and not submitted again', async () => {
    expect((await ran({ location: 'deaf', name: 'deaf', command: 'echo', args: ['x'] })).state).toBe(
      'completed',
    );
    expect(await slurm.statesOf('deaf')).toEqual(['COMPLETED']);
  });

  test.concurrent('a job that is held is waited for', async () => {
    const { id, schedulerId } = await submit({
      location: 'remote',
      user: os.userInfo().username,
      command: 'true',
      options: ['--hold'],
    });
    await shown(id, { state: 'queued', detail: 'PENDING (JobHeldUser)' });
    await slurm.run('scontrol', 'release', schedulerId!);
    await shown(id, { state: 'completed' });
  });

  test.concurrent('scripts run over SSH too', async () => {
    const files = { submit: 'TOSCA_JOB_ID="$PWD ${SSH_CONNECTION%% *} $GIVEN"' };
    expect(await ran({ backend: 'script', submit: 'submit', files, env: { GIVEN: ODD } })).toMatchObject({
      state: 'submitted',
      schedulerId: `${home} 127.0.0.1 ${ODD}`,
    });
  });

  test.concurrent.each([
    ['impostor', /Host key verification failed/],
    ['locked', /Permission denied/],
  ])('SSH says why it does not get in: %s', async (location, message) => {
    expect((await byHand({ location, command: 'true' })).prepared).toMatchObject({
      kind: 'trouble',
      message: expect.stringMatching(message),
    });
  });

  test.concurrent('a job that is sent to a cluster by name is followed there', async () => {
    const { take } = await byHand({ command: 'true', options: ['--clusters=test'] });
    expect(await take('submit')).toMatchObject({ kind: 'submitted', notes: { cluster: 'test' } });
    await eventually(async () => expect((await take('poll')).kind).toBe('completed'));
  });

  // It has the cluster to itself, and so comes after the others.
  describe('a job that the controller has forgotten', () => {
    test('is looked up by sacct; an outage is no end, and unknown is no success', async () => {
      const jobs = await Promise.all(
        ['true', 'false'].map((end) => byHand({ name: 'past', ...script(`echo said; ${end}`) })),
      );
      const ids: string[] = [];
      for (const { take } of jobs) ids.push((await take('submit')).schedulerId!);
      const polled = () => Promise.all(jobs.map(({ take }) => take('poll')));
      await eventually(async () =>
        expect(await slurm.run('sacct', '-nXPo', 'State', '-j', ids.join())).toBe('COMPLETED\nFAILED'),
      );
      await slurm.outage(
        async () =>
          expect(await jobs[0].take('poll')).toEqual({
            kind: 'trouble',
            message: expect.stringMatching(/^scontrol failed/),
          }),
        { forgets: true },
      );
      expect(await slurm.statesOf('past')).toEqual([]);
      const completions = readFileSync(slurm.completions, 'utf8');
      writeFileSync(slurm.completions, '');
      expect(await polled()).toMatchObject([
        { kind: 'completed', log: [{ text: 'said' }] },
        { kind: 'failed', detail: 'FAILED' },
      ]);
      const stranger = await byHand({ command: 'true' }, '999999');
      expect(await stranger.take('poll')).toMatchObject({ kind: 'failed', detail: 'UNKNOWN' });

      await slurm.stopAccounting();
      expect(await polled()).toEqual(
        Array(2).fill({ kind: 'trouble', message: expect.stringMatching(/^sacct failed/) }),
      );
      writeFileSync(slurm.completions, completions);
      expect(await polled()).toMatchObject([{ kind: 'completed' }, { kind: 'failed' }]);
    });
  });
});
