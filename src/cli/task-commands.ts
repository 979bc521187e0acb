/** A task's life cycle, from a shell. */
import type { Command } from 'commander';
import type { FailOptions, InstanceView, TaskView, TokenwayClient } from '../client';
import { TokenwayError } from '../client/errors';
import type { JsonObject } from '../model/json';
import { onBehalf, type AddCommand } from './client-command';
import { assignment } from './options';
import { section, table } from './output';

interface Options extends Pick<FailOptions, 'error' | 'text'> {
  as?: string;
  var?: JsonObject;
}

type Act = (
  client: TokenwayClient,
  task: string,
  argument: string,
  options: Options,
) => Promise<InstanceView>;

function describeTask(task: TaskView): string {
  const { id, title, state, actor, pool, excluded = [], administrators, priority, due, description } = task;
  const values = (of: JsonObject): string[][] =>
    Object.entries(of).map(([name, value]) => [name, JSON.stringify(value)]);
  const facts = Object.entries({
    Owner: actor,
    Pool: pool.join(', '),
    Excluded: excluded.join(', '),
    Administrators: administrators.join(', '),
    Priority: String(priority),
    Due: due,
    Description: description,
  }).flatMap(([name, value]) => (value ? [[name, value]] : []));
  return [
    `${id} (${title ?? 'unnamed'}) is ${state}.`,
    table(facts, '  '),
    ...section('Inputs', values({ ...task.inputs, ...task.variables })),
    ...section('Draft', values(task.draft)),
    ...section(
      'Comments',
      task.comments.map(({ at, by, text }) => [at, by ?? 'An administrator', text]),
    ),
  ].join('\n');
}

export function addTaskCommands(add: AddCommand): void {
  add(
    'show <task>',
    'show a task, with its inputs, draft and comments',
    async ({ client, show }, [id = '']) => {
      const task = await client.getTask(id);
      show(task, () => describeTask(task));
    },
  );

  const action = (usage: string, description: string, act: Act): Command =>
    onBehalf(
      add<Options>(usage, description, ({ client, showOutcome }, [task = '', argument = ''], options) =>
        showOutcome(act(client, task, argument, options)),
      ),
    );

  action('claim <task>', 'take it from its pool', (client, task, _, { as }) => {
    if (as === undefined) throw new TokenwayError('invalid', 'Say who claims it, with --as.');
    return client.claimTask(task);
  });
  action('release <task>', 'give it back to its pool', (client, task) => client.releaseTask(task));
  action('start <task>', 'begin work on it', (client, task) => client.startTask(task));
  action('stop <task>', 'stop work on it, and keep it', (client, task) => client.stopTask(task));
  action('delegate <task> <user>', "make it another user's", (client, task, to) =>
    client.delegateTask(task, to),
  );
  action('forward <task> <user-or-group>', 'offer it to others', (client, task, to) =>
    client.forwardTask(task, to),
  );
  action('suspend <task>', 'keep anyone from working on it', (client, task) => client.suspendTask(task));
  action('resume <task>', 'end its suspension', (client, task) => client.resumeTask(task));
  action('skip <task>', 'go on without it', (client, task) => client.skipTask(task));
  action('fail <task>', 'say that it cannot be done', (client, task, _, { error, text }) =>
    client.failTask(task, { error, text }),
  )
    .option('--error <code>', 'for an error event (default: TaskFailed)')
    .option('--text <reason>', 'why');
  action('comment <task> <text>', 'add a comment', (client, task, text) => client.commentOnTask(task, text));
  action('save <task>', 'save results for later', (client, task, _, options) =>
    client.saveTask(task, options.var ?? {}),
  ).requiredOption('--var <name=value>', 'a result; can be repeated', assignment);
}
