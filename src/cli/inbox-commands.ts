/** The commands about tasks that are needed most, and so stand at the top level. */
import { Option } from 'commander';
import type { TaskFilter, TaskPage } from '../client';
import { onBehalf, paged, pageText, takingVariables, variablesOf, type AddCommand } from './client-command';
import { repeated, whole } from './options';
import { tasksTable } from './views';

function inboxText(page: TaskPage, isPersonal: boolean): string {
  const { total, counts, isPartial } = page;
  const shares = isPersonal ? `${counts.mine} owned, ${counts.groups} to take` : `${counts.groups} to take`;
  const summary = `${page.items.length} of ${total} shown. In all: ${shares}, ${counts.overdue} overdue.`;
  const caveat = isPartial
    ? '\nThere are too many instances, and only the newest were listed. Add --process.'
    : '';
  return pageText(page, 'No open task matches.', (tasks) => `${tasksTable(tasks)}\n\n${summary}`) + caveat;
}

export function addInboxCommands(add: AddCommand): void {
  paged(
    add<Omit<TaskFilter, 'groups'> & { as?: string; group?: string[] }>(
      'tasks',
      'list open tasks',
      async ({ client, show }, _, { as, group, json: __, ...filter }) => {
        const page = await client.listTasks(as === undefined ? { ...filter, groups: group } : filter);
        show(page, () => inboxText(page, (as ?? filter.actor) !== undefined));
      },
    ),
  )
    .addOption(
      new Option('--as <user>', "this user's inbox, by their groups in the identity").conflicts('actor'),
    )
    .option('--actor <actor>', "this actor's, and those that are offered to them by name")
    .option('--group <group>', 'those that this group could take; repeatable', repeated)
    .option(
      '--scope <scope>',
      '"mine" for those that are owned, "groups" for those to take, "administered", or "all"',
    )
    .option('--instance <id>', 'of this instance')
    .option('--process <name>', 'of this process')
    .option('--name <name>', 'with this title or name')
    .option('--state <state>', 'created, ready, reserved, in-progress or suspended; repeatable', repeated)
    .option('--due-before <time>', 'due before this time')
    .option('--due-from <time>', 'due at this time or later')
    .option('--sort <order>', 'newest (the default), oldest, priority or due');

  takingVariables(
    onBehalf(
      add('complete <task>', 'complete a task', ({ client, showOutcome }, [task = ''], options) => {
        const { transition, actor } = options;
        return showOutcome(client.completeTask(task, { transition, actor, results: variablesOf(options) }));
      }),
    ),
    'results',
  )
    .option('--transition <name>', 'the way out of its node')
    .addOption(new Option('--actor <actor>', 'assign it to this actor first, with no check').conflicts('as'));

  onBehalf(
    add(
      'abort <task>',
      'abort a work item, and let its token go on',
      ({ client, showOutcome }, [task = '']) => showOutcome(client.abortTask(task)),
    ),
  );

  onBehalf(
    add<{ actor?: string; due?: string; priority?: number }>(
      'update-task <task>',
      "change a task's actor, due date or priority",
      ({ client, showOutcome }, [task = ''], { actor, due, priority }) =>
        showOutcome(
          client.updateTask(task, {
            actor: actor === '' ? null : actor,
            due: due === '' ? null : due,
            priority,
          }),
        ),
    ),
  )
    .option('--actor <actor>', 'the new actor, or "" to give it back to its pool')
    .option('--due <when>', 'a time, a duration from now such as "2 business days", or "" for none')
    .option('--priority <n>', '1 is the highest', whole);
}
