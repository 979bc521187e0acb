/** The client SDK, from a shell. */
import { Option, type Command } from 'commander';
import { onBehalf, paged, pageText, takingVariables, variablesOf, type AddCommand } from './client-command';
import { filtering, filterOf } from './instance-filter';
import { jsonList, jsonOrText, whole } from './options';
import { table } from './output';
import { instancesTable } from './views';

export function addClientCommands(add: AddCommand): void {
  const addChange: AddCommand = (...parts) => onBehalf(add(...parts));

  add('processes', 'list the deployed processes', async ({ client, show }) => {
    const page = { items: await client.listProcesses(), next: null };
    const rows = page.items.map(({ process, version, deployedAt }) => [process, String(version), deployedAt]);
    show(page, () =>
      pageText(page, 'No process is deployed.', () => table([['PROCESS', 'VERSION', 'DEPLOYED'], ...rows])),
    );
  });

  const beginning = (name: 'start' | 'create', description: string): Command =>
    takingVariables(
      addChange(`${name} <process>`, description, ({ client, showOutcome }, [process = ''], options) => {
        const { id, key, actor, transition, facts, processVersion: version } = options;
        return showOutcome(
          client[name](process, {
            id,
            key,
            actor,
            transition,
            version,
            facts,
            variables: variablesOf(options),
          }),
        );
      }),
    )
      .option('--id <id>', "the instance's id; the same one again starts nothing")
      .option('--facts <json>', 'its facts, as a JSON list or as @file', jsonList)
      .option('--actor <actor>', 'who starts it, taken on trust')
      .option('--key <key>', 'its business key')
      .option('--process-version <n>', 'a version other than the latest active one', whole);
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
    filtering(
      add('list', 'list instances', async ({ client, show }, _, options) => {
        const { state, limit, cursor } = options;
        const page = await client.listInstances({ ...filterOf(options), state, limit, cursor });
        show(page, () => pageText(page, 'No instance matches.', instancesTable));
      }),
    ),
  ).addOption(new Option('--state <state>', 'in this state').choices(['active', 'completed', 'aborted']));

  takingVariables(
    addChange(
      'signal <instance>',
      'move a waiting token on',
      ({ client, showOutcome }, [id = ''], options) => {
        const { node, token, transition, actor } = options;
        return showOutcome(
          client.signal(id, { node, token, transition, actor, variables: variablesOf(options) }),
        );
      },
    ),
  )
    .option('--node <name>', 'where the token waits, if there are several')
    .option('--token <path>', 'the token, such as /left, if several wait in one node')
    .option('--transition <name>', 'the way out')
    .option('--actor <actor>', 'who signals, taken on trust');

  addChange('send', 'send a BPMN signal or message', async ({ client, show, showOutcome }, _, options) => {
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
}
