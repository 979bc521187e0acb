import { setTimeout as delay } from 'node:timers/promises';
import type { Publication } from '../../../workflows/contract';
import type { Published, Unit } from '../../../workflows/deployments/contract';
import type { Definition } from '../../model/definition';
import { formatDiagnostic, hasErrors } from '../../model/diagnostics';
import { earlyCalleesOf, startersOf } from '../../model/inventory';
import { isRuleSet, mayNeedRules, nameOf } from '../../model/rule-set';
import type { ReadDefinition } from '../../readers';
import { emptyGroups } from '../../readers/together';
import { TokenwayError } from '../errors';
import type { Link } from '../link';
import { LATEST_LEASE, type Registry } from '../registry';
import { planWindows } from '../windows/deploy';
import { checkDeployable, droppedFiles, refusalOf, stillInactive, unboundCalls } from './checks';
import { digestOf, packFiles } from './packing';
import { readUnit } from './reading';
import { placeFor, store } from './storage';
import type { Deployment, DeployOptions, DeploySource } from './types';

/** Stores the contents first, where nothing sees them, and then lists them in the catalog in one update: all or nothing. */
export async function deploy(
  link: Link,
  registry: Registry,
  sources: readonly DeploySource[],
  options: DeployOptions & { by?: string },
): Promise<Deployment> {
  const { read, ...identity } = await readUnit(link, sources, options);
  const { definitions, windows } = read;
  const compiled = definitions.map(({ definition }) => definition);
  const plan = windows && (await planWindows(link, registry, windows, compiled));
  const diagnostics = [
    ...read.diagnostics,
    ...(plan?.diagnostics ?? []),
    ...definitions.flatMap((each) => checkDeployable(each, definitions)),
  ];
  if (hasErrors(diagnostics)) throw refusalOf(diagnostics);
  if (definitions.length === 0) {
    if (!plan)
      throw new TokenwayError(
        'invalid',
        ['There is no process or rule file to deploy.', ...diagnostics.map(formatDiagnostic)].join('\n'),
      );
    return {
      id: null,
      name: identity.name,
      isNew: false,
      processes: [],
      ruleSets: [],
      windows: await plan.carryOut(),
      diagnostics,
    };
  }

  const concernsRules = compiled.some((definition) => definition.rules ?? mayNeedRules(definition));
  const before = concernsRules ? await link.call(() => registry.latest()) : [];
  const [packed, publications] = [packFiles(read), definitions.map((each) => publicationOf(each, compiled))];
  const unit: Unit = {
    ...identity,
    digest: digestOf(
      packed.digest,
      identity.strategy ?? '',
      ...publications.map(({ digest }) => digest).sort(),
    ).slice(0, 32),
    files: placeFor(packed.bytes),
    hasResources: packed.hasResources || undefined,
    deployedBy: options.by,
    publications,
  };
  const contents = new Map(
    definitions.map(({ definition }, index) => [publications[index]?.digest ?? '', definition]),
  );
  const { deployment, entries } = await publish(link, registry, unit, () =>
    store(link, contents, packed.bytes),
  );
  const others = before.filter(({ process }) => !entries.some((entry) => entry.process === process));
  return {
    id: deployment.id,
    name: deployment.name,
    isNew: deployment.isNew,
    ...(deployment.session !== undefined && { session: deployment.session }),
    processes: entries.flatMap(({ process, version, isNew }) =>
      isRuleSet(process) ? [] : { process, version, isNew },
    ),
    ruleSets: entries.flatMap(({ process, version, isNew }) =>
      isRuleSet(process) ? { ruleSet: nameOf(process), version, isNew } : [],
    ),
    ...(plan && { windows: await plan.carryOut() }),
    diagnostics: [
      ...diagnostics,
      ...packed.diagnostics,
      ...definitions.flatMap((each, index) => [
        ...unboundCalls(each, entries[index]?.bindings),
        ...droppedFiles(each, entries[index], before),
        ...emptyGroups(each, [...others, ...entries]),
        ...stillInactive(each, entries[index]),
      ]),
    ],
  };
}

async function publish(
  link: Link,
  registry: Registry,
  unit: Unit,
  storeContents: () => Promise<void>,
): Promise<Published> {
  for (const until = Date.now() + link.timeout; ; await delay(LATEST_LEASE)) {
    const clearings = await link.call(() => registry.ask('mayPublish', unit));
    await storeContents();
    const published = await link.call(() => registry.change('publish', unit, clearings));
    if (published?.deployment.isNew) await delay(LATEST_LEASE);
    if (published) return published;
    if (Date.now() > until)
      throw new TokenwayError(
        'conflict',
        'Nothing was deployed, because an undeployment is still under way. Try again.',
      );
  }
}

function publicationOf({ definition, source }: ReadDefinition, all: readonly Definition[]): Publication {
  const { name: process, title, ruleGroups, rules, nodes } = definition;
  const starters = startersOf(definition);
  const pins = nodes.flatMap((node): [string, number][] =>
    node.kind === 'call' && node.callee?.binding === 'early' && node.callee.version !== undefined
      ? [[node.callee.name, node.callee.version]]
      : [],
  );
  return {
    process,
    // The compiled form counts too, so that a release that reads a file better makes a new version of it.
    digest: digestOf(JSON.stringify({ ...definition, file: null }), source.content).slice(0, 32),
    callees: [...earlyCalleesOf(definition), ...calleesInKjar(definition, all)],
    pins: pins.length > 0 ? pins : undefined,
    title,
    ruleGroups,
    files: rules?.flatMap(({ name, isLibrary }) => (isLibrary ? [] : name)),
    starters: starters.length > 0 ? starters : undefined,
  };
}

/** A kjar's process runs with the rules and the processes that it came with: all that it, or a rule, names. */
function calleesInKjar(definition: Definition, all: readonly Definition[]): string[] {
  if (!definition.kjar) return [];
  const text = JSON.stringify([definition.nodes, all.map(({ rules }) => rules)]).replaceAll('\\"', '"');
  return all.flatMap(({ name }) => (isRuleSet(name) || text.includes(`"${name}"`) ? name : []));
}
