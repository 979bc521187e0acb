import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { stepBatchJob } from '../../activities/batch';
import { bash, executing, lines } from '../../activities/batch/bash';
import { Host } from '../../activities/batch/host';
import { readingLogs, takeLogs, type Offsets } from '../../activities/batch/logs';
import { outcomeOf, recordsOfSacct } from '../../activities/batch/slurm-states';
import type { Step } from '../../src/batch/job';
import type { BatchJobSpec } from '../../src/batch/spec';
import { intervalOf, slurmMemoryOf } from '../../src/batch/units';
import { ODD, texts } from '../support/batch';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';

const hostIn = (folder: string) => new Host({}, folder, new AbortController().signal);

test('any text reaches a program as one argument, and as one variable', async () => {
  const unit = fc.oneof(
    fc.constantFrom(...`'"\\$\`\n\r\t!*?~#;&|(){}[]= \x01\x7f`),
    fc.string({ unit: 'grapheme', maxLength: 1 }),
  );
  const values = [ODD, ...fc.sample(fc.string({ unit }), { seed: 8, numRuns: 200 })];
  const env = Object.fromEntries(values.map((value, index) => [`V${index}`, value]));
  const program = [
    process.execPath,
    '-p',
    'JSON.stringify([process.argv.slice(1), process.env])',
    '--',
    ...values,
  ];
  const answers = await hostIn(folderWith()).run(lines([bash`( ${executing(env, program)} ) | say seen`]));
  expect(JSON.parse(answers.text('seen'))).toMatchObject([values, env]);
});

test('a log is read in whole lines, from where it was left, and a flood from its end', async () => {
  const folder = folderWith();
  const files = [{ path: path.join(folder, 'log'), stream: 'out' as const }];
  let offsets: Offsets = {};
  const after = async (text: string | Buffer, isLast = false) => {
    appendFileSync(files[0].path, text);
    const taken = takeLogs(await hostIn(folder).run(readingLogs(files, offsets)), files, offsets, isLast);
    offsets = taken.offsets;
    return taken.log.map((line) => line.text);
  };
  const accent = Buffer.from('é');
  expect(await after(Buffer.concat([Buffer.from('@end\n\ncaf'), accent.subarray(0, 1)]))).toEqual([
    '@end',
    '',
  ]);
  expect(await after(Buffer.concat([accent.subarray(1), Buffer.from('\r\n')]))).toEqual(['café']);
  const flood = await after('123456789\n'.repeat(150_000));
  expect([flood.length, flood[0]]).toEqual([100_001, expect.stringContaining('500000 bytes are left out')]);
  expect(await after('no end', true)).toEqual(['no end']);
});

describe('a script', () => {
  async function prepared(files: Record<string, string>) {
    const folder = folderWith(files);
    const locations = { here: { backend: 'script' as const, stateDirectory: 'state' } };
    const around = {
      locations,
      folder,
      taskQueue: '',
      runs: { wasCancelled: async () => false },
      print() {},
    };
    const job = {
      id: 'j',
      key: 'k',
      spec: { backend: 'script', submit: 'submit', run: 'run' } as BatchJobSpec,
      notes: {},
      outputs: {},
    };
    job.notes = (await stepBatchJob(around, 'prepare', job)).notes!;
    return {
      take: (step: Step, interruption?: AbortSignal) => stepBatchJob({ ...around, interruption }, step, job),
      read: (file: string) => readFileSync(path.join(folder, file), 'utf8'),
    };
  }

  test('that is cut short with its machine is not run again', async () => {
    const { take, read } = await prepared({ submit: 'echo ran >> calls; kill -9 0', run: '' });
    await eventually(async () =>
      expect(await take('submit')).toMatchObject({
        kind: 'lost',
        message: expect.stringContaining('not run again'),
      }),
    );
    expect(read('calls')).toBe('ran\n');
  });

  test('keeps its id though what it has left in the background exits, and has the output of that relayed', async () => {
    const { take } = await prepared({
      submit:
        '( until [ -f polled ]; do sleep .02; done; echo later; trap "touch over" EXIT; exit ) & TOSCA_JOB_ID=7',
      run: 'touch polled; until [ -f over ]; do sleep .02; done; TOSCA_JOB_STATUS=COMPLETED',
    });
    await eventually(async () => expect((await take('submit')).schedulerId).toBe('7'));
    expect(await take('poll')).toMatchObject({ kind: 'completed', log: [{ text: 'later' }] });
    expect((await take('submit')).schedulerId).toBe('7');
  });

  test('that has seen the end is not asked again, since it may have cleaned up', async () => {
    const { take } = await prepared({
      submit: '',
      run: 'mkdir cleaned && echo done && TOSCA_JOB_STATUS=COMPLETED',
    });
    for (const { kind, log } of [await take('poll'), await take('poll')])
      expect([kind, texts({ log } as never)]).toEqual(['completed', ['done']]);
  });

  test('that hangs in a poll is stopped with its step', async () => {
    const { take, read } = await prepared({ submit: '', run: 'echo $$ > pid; exec sleep 300' });
    const interruption = new AbortController();
    const polling = take('poll', interruption.signal);
    const pid = await eventually(() => /^\d+(?=\n)/.exec(read('pid'))![0]);
    interruption.abort();
    expect((await polling).kind).toBe('trouble');
    await eventually(() =>
      expect(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout).toMatch(/^(Z|$)/),
    );
  });
});

test.each([
  ['7|COMPLETED\n7.batch|FAILED\n', 'completed'],
  ['7|CANCELLED by 0\n7.batch|COMPLETED\n', 'failed'],
  ['7|REQUEUED\n7|COMPLETED\n', 'completed'],
  ['7_1|COMPLETED\n7_2|OUT_OF_MEMORY\n', 'failed'],
  ['7_1|FAILED\n7_[2-9]|PENDING\n', 'queued'],
  ['7+0|COMPLETED\n7+1|RUNNING\n', 'running'],
  ['7|SUSPENDED\n', 'queued'],
  ['7|NEW_STATE\n', 'lost'],
  ['7.batch|COMPLETED\n', 'failed'],
  ['', 'failed'],
])('what sacct gives as %j is %s', (output, kind) => {
  expect(outcomeOf('7', recordsOfSacct(output)).kind).toBe(kind);
});

test("intervals and sizes are read as Yorc's files have them", () => {
  expect(['300ms', '1.5s', '1h30m', 'PT2S', '1m 5s', '5', '0s', '2d', '-1s', ''].map(intervalOf)).toEqual([
    300,
    1_500,
    5_400_000,
    2_000,
    65_000,
    ...Array(5).fill(undefined),
  ]);
  expect(['2 GiB', '1GB', '1.5 mib', '4G', 'much'].map(slurmMemoryOf)).toEqual([
    '2097152K',
    '976563K',
    '1536K',
    '4G',
    undefined,
  ]);
});
