/** Batch jobs, from a shell. */
import { setTimeout as delay } from 'node:timers/promises';
import { BATCH_JOB_STATES, isActive } from '../batch/job';
import type { BatchJob, BatchJobFilter, BatchJobSummary, BatchLogLine } from '../client';
import { pageText, type AddCommand } from './client-command';
import { repeated, whole } from './options';
import { print, printJson, section, shellWord, table } from './output';
import type { Session } from './session';

const SHOWN_LINES = 10;

function describeJob(job: BatchJob): string {
  const { id, name, backend, location, state, detail, schedulerId, instance, error, trouble, outputs, log } =
    job;
  const facts = Object.entries({
    Name: name,
    State: detail === null ? state : `${state} (${detail})`,
    Error: error,
    'Trying again': trouble,
    'Back end': location === null ? backend : `${backend} at ${location}`,
    "Scheduler's id": schedulerId,
    Instance: instance,
    Created: job.createdAt,
    Ended: job.endedAt,
  }).flatMap(([title, value]) => (value === null ? [] : [[title, value]]));
  return [
    `Batch job ${id}`,
    table(facts, '  '),
    ...section('Outputs:', Object.entries(outputs)),
    ...section(
      'The end of its log:',
      log.slice(-SHOWN_LINES).map(({ text }) => [text]),
    ),
    ...(isActive(job) ? [`\nNext: tokenway batch logs ${shellWord(id)} --follow`] : []),
  ].join('\n');
}

function jobsTable(jobs: BatchJobSummary[]): string {
  return table([
    ['JOB', 'STATE', 'LOCATION', "SCHEDULER'S ID", 'CREATED', 'NAME'],
    ...jobs.map(({ id, state, location, schedulerId, createdAt, name }) => [
      id,
      state,
      location ?? '',
      schedulerId ?? '',
      createdAt,
      name ?? '',
    ]),
  ]);
}

/** Hands on each line once, until the job is over or, unless it `follows`, once round. */
async function relay(
  { client }: Session,
  id: string,
  follows: boolean,
  take: (line: BatchLogLine, missed: number) => void,
): Promise<BatchJob> {
  for (let last = 0; ; await delay(500)) {
    const job = await client.batch.get(id);
    for (const line of job.log.filter(({ number }) => number > last)) {
      take(line, line.number - last - 1);
      last = line.number;
    }
    if (!follows || !isActive(job)) return job;
  }
}

function printLine({ text }: BatchLogLine, missed: number): void {
  print(missed > 0 ? `(${missed} more are in the worker's log.)\n${text}` : text);
}

function exitCodeOf(job: BatchJob): number {
  return isActive(job) || job.state === 'completed' || job.state === 'submitted' ? 0 : 1;
}

export function addBatchCommands(add: AddCommand): void {
  add<{ id?: string; location?: string; env?: string[]; wait?: boolean }>(
    'submit <file>',
    'submit the job that a YAML or JSON file describes; exit with 1 if it fails',
    async (session, [file = ''], { id, location, env = [], wait, json }) => {
      const { readJobFile } = await import('./batch-file');
      let job = await session.client.batch.submit(readJobFile(file, location, env), { id });
      if (wait) job = await relay(session, job.id, true, json ? (): void => undefined : printLine);
      session.show(job, () => describeJob(wait ? { ...job, log: [] } : job));
      process.exitCode = exitCodeOf(job);
    },
  )
    .option('--id <id>', 'the same one again submits nothing')
    .option('--location <name>', "in place of the file's")
    .option('--env <name=value>', 'a variable for the job; can be repeated', repeated)
    .option('--wait', 'print its log until it has ended');

  add<BatchJobFilter>('list', 'list batch jobs', async ({ client, show }, _, { json: __, ...filter }) => {
    const page = await client.batch.list(filter);
    show(page, () => pageText(page, 'There is no such batch job.', jobsTable));
  })
    .option('--state <state>', BATCH_JOB_STATES.join(', '))
    .option('--name <name>', 'of this name')
    .option('--location <name>', 'at this location')
    .option('--process <name>', "of this process's work items")
    .option('--instance <id>', "of this instance's work items")
    .option('--limit <n>', 'at most this many', whole)
    .option('--cursor <cursor>', 'from an earlier page');

  add('show <job>', 'show a batch job', async ({ client, show }, [id = '']) => {
    const job = await client.batch.get(id);
    show(job, () => describeJob(job));
  });

  add<{ follow?: boolean }>(
    'logs <job>',
    'print the latest lines of its log; with --json, an object on each line',
    async (session, [id = ''], { follow = false, json }) => {
      await relay(session, id, follow, json ? (line): void => printJson(line, 0) : printLine);
    },
  ).option('--follow', 'go on until the job has ended');

  add<{ force?: boolean }>(
    'cancel <job>',
    'have its scheduler stop it',
    async ({ client, show }, [id = ''], { force }) => {
      const job = await client.batch.cancel(id, { force });
      show(job, () => describeJob(job));
    },
  ).option('--force', 'only stop following it, as when its location is gone');
}
