/** The client SDK, from a shell. */
import { Option, type Command } from 'commander';
import type { InstanceFilter, Page } from '../client';
import { formatDiagnostic } from '../model/diagnostics';
import type { Json, JsonObject } from '../model/json';
import { assignment, jsonObject, jsonOrText, repeated, whole } from './options';
import { printError, table } from './output';
import type { Session } from './session';
import { instancesTable, tasksTable } from './views';

/** The options of all the commands. Each declares those that it takes. */
interface Options extends InstanceFilter {
  json?: boolean;
  id?: string;
  key?: string;
  signal?: string;
  message?: string;
  data?: Json;
  keep?: number;
  node?: string;
  token?: string;
  actor?: string;
  group?: string[];
  instance?: string;
  transition?: string;
  processVersion?: number;
  incident?: number;
  priority?: number;
  due?: string;
  timeout?: number;
  var?: JsonObject;
  variables?: JsonObject;
  results?: JsonObject;
}

type Work = (session: Session, args: string[], options: Options) => Promise<void>;

function variablesOf(options: Options): JsonObject {
  return { ...options.variables, ...options.results, ...options.var };
}

function pageText<T>({ items, next }: Page<T>, none: string, format: (items: T[]) => string): string {
  return (
    (items.length > 0 ? format(items) : none) +
    (next === null ? '' : `\n\nThere may be more: add --cursor ${next}`)
  );
}

function takingVariables(command: Command, flag = 'variables'): Command {
  return command
    .option('--var <name=value>', 'a variable, as JSON or else as text; repeatable', assignment)
    .option(`--${flag} <json>`, 'several, as a JSON object', jsonObject);
}

function paged(command: Command): Command {
  return command
    .option('--limit <n>', 'at most this many', whole)
    .option('--cursor <text>', 'where the last page ended');
}

export function addClientCommands(program: Command, globals: () => { config?: string }): void {
  const add = (usage: string, description: string, work: Work): Command => {
    const command = program.command(usage).description(description).option('--json', 'print JSON');
    return command.action(async () => {
      const options = command.opts<Options>();
      const { withSession } = await import('./session');
      await withSession({ ...globals(), json: options.json }, (session) =>
        work(session, command.args, options),
      );
    });
  };

  add(
    'deploy <path...>',
    'deploy files or folders, all or nothing',
    async ({ client, show }, paths, { json }) => {
      const deployment = await client.deploy(...paths);
      if (!json) for (const warning of deployment.diagnostics) printError(formatDiagnostic(warning));
      show(deployment, () =>
        deployment.processes
          .map(
            ({ process, version, isNew }) =>
              `${isNew ? 'Deployed' : 'Unchanged:'} "${process}", version ${version}`,
          )
          .join('\n'),
      );
    },
  );

  add('processes', 'list the deployed processes', async ({ client, show }) => {
    const page = { items: await client.listProcesses(), next: null };
    const rows = page.items.map(({ process, version, deployedAt }) => [process, String(version), deployedAt]);
    show(page, () =>
      pageText(page, 'No process is deployed.', () => table([['PROCESS', 'VERSION', 'DEPLOYED'], ...rows])),
    );
  });

  const beginning = (name: 'start' | 'create', description: string): Command =>
    takingVariables(
      add(`${name} <process>`, description, ({ client, showOutcome }, [process = ''], options) => {
        const { id, key, actor, transition, processVersion: version } = options;
        return showOutcome(
          client[name](process, { id, key, actor, transition, version, variables: variablesOf(options) }),
        );
      }),
    )
      .option('--id <id>', "the instance's id; the same one again starts nothing")
      .option('--actor <actor>', 'who starts it')
      .option('--key <key>', 'its business key')
      .option('--process-version <n>', 'a version other than the latest', whole);
  beginning('start', 'start an instance').option('--transition <name>', 'the way out of the start state');
  beginning('create', 'make an instance that waits in its start state');

  add(
    'show <instance>',
    'show where an instance waits, with its tasks, timers, variables and incidents',
    async ({ client, showInstance }, [id = '']) => showInstance(await client.get(id)),
  );

  add(
    'wait <instance>',
    'wait until an instance has ended',
    async ({ client, showInstance }, [id = ''], { timeout }) =>
      showInstance(await client.result(id, { timeoutSeconds: timeout })),
  ).option('--timeout <seconds>', 'give up after this long', whole);

  paged(
    add('list', 'list instances', async ({ client, show }, _, filter) => {
      const page = await client.listInstances(filter);
      show(page, () => pageText(page, 'No instance matches.', instancesTable));
    }),
  )
    .option('--process <name>', 'of this process')
    .addOption(new Option('--state <state>', 'in this state').choices(['active', 'completed', 'aborted']))
    .option('--incidents', 'with an open incident');

  takingVariables(
    add('signal <instance>', 'move a waiting token on', ({ client, showOutcome }, [id = ''], options) => {
      const { node, token, transition, actor } = options;
      return showOutcome(
        client.signal(id, { node, token, transition, actor, variables: variablesOf(options) }),
      );
    }),
  )
    .option('--node <name>', 'where the token waits, if there are several')
    .option('--token <path>', 'the token, such as /left, if several wait in one node')
    .option('--transition <name>', 'the way out')
    .option('--actor <actor>', 'who signals');

  add('send', 'send a BPMN signal or message', async ({ client, show, showOutcome }, _, options) => {
    const { signal, message, data, instance, key: correlationKey, keep: keepSeconds, id } = options;
    const receipt = await client.sendEvent({
      signal,
      message,
      data,
      instance,
      correlationKey,
      keepSeconds,
      id,
    });
    if (instance !== undefined) return showOutcome(client.get(instance));
    show(receipt, () => ['Sent.', ...receipt.started.map((each) => `It has started ${each}.`)].join('\n'));
  })
    .option('--signal <name>', 'the signal')
    .option('--message <name>', 'or the message')
    .option('--data <value>', 'what it carries, as JSON or else as text', jsonOrText)
    .option('--instance <id>', 'to this instance only')
    .option('--key <key>', 'to the instances with this correlation key only')
    .option('--keep <seconds>', 'how long a message that comes early is kept (default: a day)', whole)
    .option('--id <id>', 'the same one again sends nothing');

  add(
    'set <instance> <name=value...>',
    'set process variables',
    ({ client, showOutcome }, [id = '', ...assignments]) =>
      showOutcome(
        client.setVariables(
          id,
          assignments.reduce<JsonObject>((all, text) => assignment(text, all), {}),
        ),
      ),
  );

  add(
    'move-timer <instance> <timer> <due>',
    'change when a timer is due, to a time or to "2 days" from now',
    ({ client, showOutcome }, [id = '', timer = '', due = '']) =>
      showOutcome(client.moveTimer(id, /^\d+$/.test(timer) ? Number(timer) : timer, due)),
  );

  add(
    'cancel <instance>',
    'end an instance, its tasks and the processes that it called',
    ({ client, showOutcome }, [id = '']) => showOutcome(client.cancel(id)),
  );

  add(
    'retry <instance>',
    'try again what failed in its incidents',
    ({ client, showOutcome }, [id = ''], { incident }) => showOutcome(client.retry(id, { incident })),
  ).option('--incident <n>', 'only this one', whole);

  add(
    'skip <instance>',
    'go on without what failed in its incidents',
    ({ client, showOutcome }, [id = ''], { incident, transition }) =>
      showOutcome(client.skip(id, { incident, transition })),
  )
    .option('--incident <n>', 'only this one', whole)
    .option('--transition <name>', 'leave the node this way');

  program.commandsGroup('Tasks:');

  paged(
    add('tasks', 'list open tasks', async ({ client, show }, _, { group: groups, ...filter }) => {
      const page = await client.listTasks({ ...filter, groups });
      show(page, () => pageText(page, 'No open task matches.', tasksTable));
    }),
  )
    .option('--actor <actor>', "this actor's, and those that they could take")
    .option('--group <group>', 'those that this group could take; repeatable', repeated)
    .option('--instance <id>', 'of this instance')
    .option('--process <name>', 'of this process');

  takingVariables(
    add('complete <task>', 'complete a task', ({ client, showOutcome }, [task = ''], options) => {
      const { transition, actor } = options;
      return showOutcome(client.completeTask(task, { transition, actor, results: variablesOf(options) }));
    }),
    'results',
  )
    .option('--transition <name>', 'the way out of its node')
    .option('--actor <actor>', 'assign it to this actor first');

  add('abort <task>', 'abort a work item, and let its token go on', ({ client, showOutcome }, [task = '']) =>
    showOutcome(client.abortTask(task)),
  );

  add(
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
  )
    .option('--actor <actor>', 'the new actor, or "" to give it back to its pool')
    .option('--due <when>', 'a time, a duration from now such as "2 business days", or "" for none')
    .option('--priority <n>', '1 is the highest', whole);
}
