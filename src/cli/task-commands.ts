/** A task's life cycle, from a shell. */
import type { Command } from 'commander';
import type { FailOptions, InstanceView, TaskOptions, TaskView, TokenwayClient } from '../client';
import { TokenwayError } from '../client/errors';
import type { JsonObject } from '../model/json';
import type { AddCommand } from './client-command';
import { assignment, repeated } from './options';
import { section, table } from './output';

interface Options extends Pick<FailOptions, 'error' | 'text'> {
  as?: string;
  group?: string[];
  var?: JsonObject;
}

type Act = (
  client: TokenwayClient,
  task: string,
  caller: TaskOptions,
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
    add<Options>(usage, description, ({ client, showOutcome }, [task = '', argument = ''], options) => {
      const { as: actor, group: groups } = options;
      if (groups && actor === undefined) throw new TokenwayError('invalid', '--group needs --as.');
      return showOutcome(
        act(client, task, { by: actor === undefined ? undefined : { actor, groups } }, argument, options),
      );
    })
      .option('--as <actor>', 'who does it (default: an administrator)')
      .option('--group <name>', 'a group that they are in; can be repeated', repeated);

  action('claim <task>', 'take it from its pool', (client, task, { by }) => {
    if (!by) throw new TokenwayError('invalid', 'Say who claims it, with --as.');
    return client.claimTask(task, { by });
  });
  action('release <task>', 'give it back to its pool', (client, task, caller) =>
    client.releaseTask(task, caller),
  );
  action('start <task>', 'begin work on it', (client, task, caller) => client.startTask(task, caller));
  action('stop <task>', 'stop work on it, and keep it', (client, task, caller) =>
    client.stopTask(task, caller),
  );
  action('delegate <task> <user>', "make it another user's", (client, task, caller, to) =>
    client.delegateTask(task, to, caller),
  );
  action('forward <task> <user-or-group>', 'offer it to others', (client, task, caller, to) =>
    client.forwardTask(task, to, caller),
  );
  action('suspend <task>', 'keep anyone from working on it', (client, task, caller) =>
    client.suspendTask(task, caller),
  );
  action('resume <task>', 'end its suspension', (client, task, caller) => client.resumeTask(task, caller));
  action('skip <task>', 'go on without it', (client, task, caller) => client.skipTask(task, caller));
  action('fail <task>', 'say that it cannot be done', (client, task, caller, _, { error, text }) =>
    client.failTask(task, { ...caller, error, text }),
  )
    .option('--error <code>', 'for an error event (default: TaskFailed)')
    .option('--text <reason>', 'why');
  action('comment <task> <text>', 'add a comment', (client, task, caller, text) =>
    client.commentOnTask(task, text, caller),
  );
  action('save <task>', 'save results for later', (client, task, caller, _, options) =>
    client.saveTask(task, options.var ?? {}, caller),
  ).requiredOption('--var <name=value>', 'a result; can be repeated', assignment);
}
