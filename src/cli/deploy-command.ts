import { existsSync } from 'node:fs';
import { Option } from 'commander';
import type { DeployOptions } from '../client';
import { formatDiagnostic } from '../model/diagnostics';
import { onBehalf, type AddCommand } from './client-command';
import { repeated } from './options';
import { printError } from './output';
import { versionsIn } from './views';

export function addDeploy(add: AddCommand): void {
  type Flags = Omit<DeployOptions, 'maven'> & { repository?: string[]; library?: string[] };
  const command = add<Flags>(
    'deploy <source...>',
    "deploy files, folders or a kjar's group:artifact:version, all or nothing",
    async (
      { client, show },
      given,
      { json, name, ruleSet, kbase, ksession, strategy, repository, library },
    ) => {
      const sources = given.map((each) =>
        /^[^/\\:]+:[^/\\]+$/.test(each) && !existsSync(each) ? { coordinates: each } : each,
      );
      const maven = { repositories: repository, libraries: library };
      const deployment = await client.deployments.deploy(sources, {
        name,
        ruleSet,
        kbase,
        ksession,
        strategy,
        maven,
      });
      const { id, isNew, session } = deployment;
      if (!json) for (const warning of deployment.diagnostics) printError(formatDiagnostic(warning));
      show(deployment, () =>
        [
          ...versionsIn(deployment).map((each) => `${each.isNew ? 'Deployed' : 'Unchanged:'} ${each.text}`),
          ...(id === null ? [] : [`That is ${isNew ? '' : 'still '}deployment ${id}, ${deployment.name}.`]),
          ...(session === undefined ? [] : [`Its instances share the rule session ${session}.`]),
        ].join('\n'),
      );
    },
  );
  onBehalf(command)
    .option('--name <name>', 'what lists call the deployment (default: what its files are called)')
    .option('--rule-set <name>', 'make one rule set of all the rule files (default: one for each package)')
    .option('--kbase <name>', "a kjar's knowledge base (default: its default one)")
    .option('--ksession <name>', "a kjar's session (default: its default one)")
    .addOption(
      new Option('--strategy <name>', "whether a kjar's instances share a rule session").choices([
        'singleton',
        'per-instance',
      ]),
    )
    .option(
      '--repository <place>',
      "a Maven repository's folder or URL, in place of the configured; can be repeated",
      repeated,
    )
    .option(
      '--library <group:artifact>',
      'a dependency that is no kjar, and is not looked for; can be repeated',
      repeated,
    );
}
