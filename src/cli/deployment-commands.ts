/** Deployments, their versions and their files, from a shell. */
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Option, type Command } from 'commander';
import type { DeploymentChange, DeploymentTarget, DeploymentView, Versioned, Versions } from '../client';
import type { Paging } from '../client/paging';
import { paged, pageText, type AddCommand } from './client-command';
import { addDeploy } from './deploy-command';
import { whole } from './options';
import { counted, table } from './output';

interface TargetOptions {
  process?: string;
  ruleSet?: string;
  processVersion?: number;
}

/** The client says what is wrong with one that names too much or too little. */
function targetOf(
  deployment: string | undefined,
  { process, ruleSet, processVersion: version }: TargetOptions,
): DeploymentTarget {
  return { deployment, process, ruleSet, version } as DeploymentTarget;
}

function targeted(command: Command, byDefault: string): Command {
  return command
    .option('--process <name>', 'a process, in place of a deployment')
    .option('--rule-set <name>', 'or a rule set')
    .option('--process-version <n>', `one of its versions (default: ${byDefault})`, whole);
}

function versionTexts({ processes, ruleSets }: Versions): { text: string; isActive: boolean }[] {
  return [
    ...processes.map(({ process, version, isActive }) => ({
      text: `"${process}", version ${version}`,
      isActive,
    })),
    ...ruleSets.map(({ ruleSet, version, isActive }) => ({
      text: `the rule set "${ruleSet}", version ${version}`,
      isActive,
    })),
  ];
}

function stateOf({ isActive }: { isActive: boolean }): string {
  return isActive ? 'active' : 'inactive';
}

function deploymentsTable(items: DeploymentView[]): string {
  const rows = items.map((each) => [
    String(each.id),
    each.name,
    stateOf(each),
    each.deployedAt,
    each.deployedBy ?? '-',
    counted(versionTexts(each).length, 'version'),
  ]);
  return table([['ID', 'NAME', 'STATE', 'DEPLOYED', 'BY', 'HOLDS'], ...rows]);
}

function describe(view: DeploymentView): string {
  const rows = [
    ...(view.strategy === null ? [] : [['Strategy', view.strategy]]),
    ...(view.session === null ? [] : [['Session', view.session]]),
    ...versionTexts(view).map((each) => ['Holds', `${each.text}${each.isActive ? '' : ' (inactive)'}`]),
  ];
  return `${deploymentsTable([view])}\n\n${table(rows)}`;
}

function changeText(done: string, change: DeploymentChange): string {
  const texts = [
    ...change.deployments.map((id) => `deployment ${id}`),
    ...versionTexts(change).map(({ text }) => text),
  ];
  return texts.map((text) => `${done} ${text}`).join('\n') || 'Nothing had to be changed.';
}

function addSource(add: AddCommand): void {
  const command = add<TargetOptions & { file?: string; out?: string }>(
    'source [deployment]',
    'list the files of a deployment or a version, print one, or write all into a folder',
    async ({ client: { deployments }, show }, [deployment], { file, out, ...options }) => {
      const target = targetOf(deployment, options);
      if (file !== undefined) return void process.stdout.write(await deployments.file(target, file));
      const items = await deployments.files(target);
      for (const each of out === undefined ? [] : items) {
        // Resolved as if the folder were the root, so that no path leads out of it.
        const place = path.join(out ?? '', path.posix.resolve('/', each.path));
        mkdirSync(path.dirname(place), { recursive: true });
        writeFileSync(place, await deployments.file(target, each.path));
      }
      const rows = items.map(({ path: name, size, isSource }) => [
        name,
        String(size),
        isSource ? 'source' : '',
      ]);
      show({ items, next: null }, () =>
        out === undefined
          ? table([['FILE', 'BYTES', ''], ...rows])
          : `Wrote ${counted(items.length, 'file')} into ${out}.`,
      );
    },
  );
  targeted(command, 'the one that would start')
    .addOption(new Option('--file <path>', 'print this one').conflicts(['out', 'json']))
    .option('--out <folder>', 'write them all there');
}

export function addDeploymentCommands(add: AddCommand): void {
  addDeploy(add);
  paged(
    add<Paging>(
      'deployments [deployment]',
      'list the deployments, or show one',
      async ({ client, show }, [id], paging) => {
        if (id !== undefined)
          return client.deployments.get(id).then((view) => show(view, () => describe(view)));
        const page = await client.deployments.list(paging);
        show(page, () => pageText(page, 'Nothing is deployed.', deploymentsTable));
      },
    ),
  );
  paged(
    add<Paging & TargetOptions>(
      'versions [process]',
      'list the versions of a process',
      async ({ client, show }, [process], options) => {
        const page = await client.deployments.versions(
          { process, ruleSet: options.ruleSet } as Versioned,
          options,
        );
        const rows = page.items.map((each) => [
          String(each.version),
          stateOf(each),
          String(each.deployment),
          each.deployedAt,
          each.deployedBy ?? '-',
        ]);
        show(page, () =>
          pageText(page, 'There are no more.', () =>
            table([['VERSION', 'STATE', 'DEPLOYMENT', 'DEPLOYED', 'BY'], ...rows]),
          ),
        );
      },
    ),
  ).option('--rule-set <name>', 'those of a rule set instead');
  addSource(add);
  for (const [action, done, description] of [
    ['deactivate', 'Deactivated', 'let a deployment or a process take no new starts; its instances go on'],
    ['activate', 'Activated', 'let it take new starts again'],
  ] as const)
    targeted(
      add<TargetOptions>(
        `${action} [deployment]`,
        description,
        async ({ client, show }, [deployment], options) => {
          const change = await client.deployments[action](targetOf(deployment, options));
          show(change, () => changeText(done, change));
        },
      ),
      'all',
    );
  add<{ force?: boolean }>(
    'undeploy <deployment...>',
    'remove deployments for good, with the versions that no other holds',
    async ({ client, show }, ids, { force }) => {
      for (const id of ids) {
        const change = await client.deployments.undeploy(id, { force });
        show(change, () => changeText('Undeployed', change));
      }
    },
  ).option('--force', 'although instances of those versions are running');
}
