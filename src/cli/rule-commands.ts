/** Rule sets, and the facts of instances, from a shell. */
import type { Command } from 'commander';
import { fromJavaScript } from '../model/plain';
import { onBehalf, pageText, type AddCommand } from './client-command';
import { jsonList, jsonObject, whole } from './options';
import { counted, table } from './output';
import { describeExecution, factsTable } from './views';

function firing(command: Command): Command {
  return command
    .option('--focus <group>', 'the group that gets the focus first')
    .option('--limit <n>', 'stop after this many firings', whole);
}

export function addRuleCommands(add: AddCommand): void {
  add('rule-sets', 'list the deployed rule sets', async ({ client, show }) => {
    const page = { items: await client.rules.list(), next: null };
    const rows = page.items.map(({ ruleSet, version, deployedAt }) => [ruleSet, String(version), deployedAt]);
    show(page, () =>
      pageText(page, 'No rule set is deployed.', () => table([['RULE SET', 'VERSION', 'DEPLOYED'], ...rows])),
    );
  });

  firing(
    add(
      'execute <rule-set>',
      'fire a rule set on facts, and keep nothing',
      async ({ client, show }, [ruleSet = ''], { facts = [], globals, focus, limit }) => {
        const execution = await client.rules.execute(ruleSet, facts, { globals, focus, limit });
        show(fromJavaScript(execution), () => describeExecution(execution));
      },
    )
      .option('--facts <json>', 'a JSON list, or @file', jsonList)
      .option('--globals <json>', 'a JSON object', jsonObject),
  );

  add(
    'facts <instance>',
    'list the facts of an instance or a rule session',
    async ({ client, show }, [id = ''], { type }) => {
      const page = { items: await client.rules.session(id).facts(type), next: null };
      show(fromJavaScript(page), () => pageText(page, 'There is no fact.', factsTable));
    },
  ).option('--type <name>', 'of this type and its subtypes');

  const addChange: AddCommand = (...parts) => onBehalf(add(...parts));
  addChange(
    'insert <instance>',
    'insert facts',
    async ({ client, show }, [id = ''], { facts = [], entryPoint }) => {
      const handles = await client.rules.session(id).insert(facts, { entryPoint });
      show({ handles }, () => `Inserted ${counted(handles.length, 'fact')}.`);
    },
  )
    .requiredOption('--facts <json>', 'a JSON list, or @file', jsonList)
    .option('--entry-point <name>', 'other than the default one');

  firing(
    addChange(
      'fire <instance>',
      'fire the rules that match',
      async ({ client, show }, [id = ''], { focus, limit }) => {
        const fired = await client.rules.session(id).fire({ focus, limit });
        show({ fired }, () => `Fired ${counted(fired, 'rule')}.`);
      },
    ),
  );
}
