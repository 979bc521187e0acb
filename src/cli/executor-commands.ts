/** The executor's jobs, from a shell. */
import type { Command } from 'commander';
import type { CreateJobOptions, ExecutorJob, ExecutorJobFilter, ExecutorJobSummary } from '../client';
import { pageText, type AddCommand } from './client-command';
import { jsonObject, whole } from './options';
import { section, table } from './output';

function describeJob(job: ExecutorJob): string {
  const { id, command, state, due, instance, businessKey, data, results, retriesLeft, attempts } = job;
  const facts = Object.entries({
    Command: command,
    State: state,
    Due: due,
    'Retries left': due === null ? null : String(retriesLeft),
    Instance: instance,
    'Business key': businessKey,
    Data: JSON.stringify(data),
    Results: results && JSON.stringify(results),
  }).flatMap(([name, value]) => (value === null ? [] : [[name, value]]));
  return [
    `Job ${id}`,
    table(facts, '  '),
    ...section(
      'Attempts:',
      attempts.map(({ number, startedAt, endedAt, error }) => [
        String(number),
        startedAt,
        error?.message ?? (endedAt === null ? 'running' : 'done'),
      ]),
    ),
  ].join('\n');
}

function jobsTable(jobs: ExecutorJobSummary[]): string {
  return table([
    ['JOB', 'STATE', 'ATTEMPTS', 'DUE', 'COMMAND'],
    ...jobs.map(({ id, state, attemptCount, due, command }) => [
      id,
      state,
      String(attemptCount),
      due ?? '',
      command,
    ]),
  ]);
}

function timed(command: Command): Command {
  return command
    .option('--data <json>', 'a JSON object', jsonObject)
    .option('--due <when>', 'a time, or a duration from now such as 10m');
}

export function addExecutorCommands(add: AddCommand): void {
  timed(
    add<CreateJobOptions>(
      'create <command>',
      'queue a job',
      async ({ client, show }, [command = ''], { json: _, ...options }) => {
        const job = await client.executor.create(command, options);
        show(job, () => describeJob(job));
      },
    ),
  )
    .option('--id <id>', 'the same one again creates nothing')
    .option('--retries <n>', 'after the first attempt (default: 3)', whole)
    .option('--retry-delay <waits>', 'such as "5s, 1m, 1h" (default: 3s)')
    .option('--priority <n>', 'from 0 to 9, the highest', whole)
    .option('--business-key <key>', 'to find it by');

  add<ExecutorJobFilter>('list', 'list jobs', async ({ client, show }, _, { json: __, ...filter }) => {
    const page = await client.executor.list(filter);
    show(page, () => pageText(page, 'There is no such job.', jobsTable));
  })
    .option('--state <state>', 'queued, running, retrying, done, error or cancelled')
    .option('--command <name>', 'of this command')
    .option('--business-key <key>', 'with this key')
    .option('--instance <id>', "of this instance's work items")
    .option('--limit <n>', 'at most this many', whole)
    .option('--cursor <cursor>', 'from an earlier page');

  add('show <job>', 'show a job, with the error of each attempt', async ({ client, show }, [id = '']) => {
    const job = await client.executor.get(id);
    show(job, () => describeJob(job));
  });

  add('cancel <job>', 'cancel a job', async ({ client, show }, [id = '']) => {
    const job = await client.executor.cancel(id);
    show(job, () => describeJob(job));
  });

  timed(
    add<CreateJobOptions>(
      'requeue <job>',
      'give a job a new turn, with all its retries',
      async ({ client, show }, [id = ''], { data, due }) => {
        const job = await client.executor.requeue(id, { data, due });
        show(job, () => describeJob(job));
      },
    ),
  );
}
