import { createHash } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { WithStartWorkflowOperation } from '@temporalio/client';
import {
  CATALOG_TYPE,
  catalogId,
  DEFINITION_TYPE,
  definitionId,
  type CatalogEntry,
  type Publication,
  type StoredDefinition,
} from '../../workflows/contract';
import { Diagnostics, formatDiagnostic, hasErrors, quoted, type Diagnostic } from '../model/diagnostics';
import { own } from '../model/json';
import { earlyCalleesOf, startersOf } from '../model/inventory';
import { isRuleSet, mayNeedRules, RULE_SET_PREFIX } from '../model/rule-set';
import { readSources, type ReadDefinition } from '../readers';
import { baseName, type SourceFile } from '../readers/source-file';
import { emptyGroups, nameClash } from '../readers/together';
import { TokenwayError } from './errors';
import type { Link } from './link';
import { LATEST_LEASE, type Registry } from './registry';
import { planWindows } from './windows/deploy';
import type { DeployedWindows } from './windows/types';

export interface Deployment {
  /** `isNew` is false where the same content was deployed already. */
  processes: { process: string; version: number; isNew: boolean }[];
  ruleSets: { ruleSet: string; version: number; isNew: boolean }[];
  /** Only where the files have policies of schedule windows, or their DSLs. */
  windows?: DeployedWindows;
  /** Warnings. An error refuses the deployment. */
  diagnostics: Diagnostic[];
}

/** With the compiled definition, it has to fit Temporal's 2 MiB for a workflow's input. */
const MAX_STORED_SOURCE = 900_000;

/** Stores the contents first, where nothing sees them, and then lists them in the catalog in one update: all or nothing. */
export async function deploy(
  link: Link,
  registry: Registry,
  sources: readonly SourceFile[],
  ruleSet?: string,
): Promise<Deployment> {
  const { definitions, diagnostics: found, windows } = readSources(sources, { ruleSet });
  const plan =
    windows &&
    (await planWindows(
      link,
      registry,
      windows,
      definitions.map(({ definition }) => definition),
    ));
  const stored = definitions.map(toStored);
  const diagnostics = [
    ...found,
    ...(plan?.diagnostics ?? []),
    ...definitions.flatMap((each, index) => checkDeployable(each, sizeOf(stored[index]), definitions)),
  ];
  if (hasErrors(diagnostics)) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    throw new TokenwayError(
      'invalid-definition',
      `Nothing was deployed.\n${errors.map(formatDiagnostic).join('\n')}`,
      diagnostics,
    );
  }
  if (stored.length === 0 && plan)
    return { processes: [], ruleSets: [], windows: await plan.carryOut(), diagnostics };
  if (stored.length === 0) throw new TokenwayError('invalid', 'There is no process or rule file to deploy.');

  const { temporal, taskQueue } = link;
  const concernsRules = definitions.some(({ definition }) => definition.rules ?? mayNeedRules(definition));
  const before = concernsRules ? await link.call(() => registry.latest()) : [];
  const publications: Publication[] = [];
  for (const { digest, ...content } of stored) {
    const { definition } = content;
    await link.call(() =>
      temporal.workflow.start(DEFINITION_TYPE, {
        workflowId: definitionId(taskQueue, digest),
        taskQueue,
        args: [content],
        workflowIdConflictPolicy: 'USE_EXISTING',
        staticSummary: 'Holds a deployed definition. Leave it running.',
        memo: { process: definition.name },
      }),
    );
    const { name: process, title, ruleGroups, rules } = definition;
    const starters = startersOf(definition);
    publications.push({
      process,
      digest,
      callees: earlyCalleesOf(definition),
      title,
      ruleGroups,
      files: rules?.flatMap(({ name, isLibrary }) => (isLibrary ? [] : name)),
      starters: starters.length > 0 ? starters : undefined,
    });
  }
  const entries = await link.call(() =>
    temporal.workflow.executeUpdateWithStart<
      () => Promise<void>,
      (CatalogEntry & { isNew: boolean })[],
      [Publication[]]
    >('publish', {
      args: [publications],
      startWorkflowOperation: new WithStartWorkflowOperation(CATALOG_TYPE, {
        workflowId: catalogId(taskQueue),
        taskQueue,
        workflowIdConflictPolicy: 'USE_EXISTING',
        staticSummary: 'Lists the deployed versions of each process. Leave it running.',
      }),
    }),
  );
  if (entries.some(({ isNew }) => isNew)) await delay(LATEST_LEASE);
  return {
    processes: entries.flatMap(({ process, version, isNew }) =>
      isRuleSet(process) ? [] : { process, version, isNew },
    ),
    ruleSets: entries.flatMap(({ process, version, isNew }) =>
      isRuleSet(process) ? { ruleSet: process.slice(RULE_SET_PREFIX.length), version, isNew } : [],
    ),
    ...(plan && { windows: await plan.carryOut() }),
    diagnostics: [
      ...diagnostics,
      ...definitions.flatMap((each, index) => unboundCalls(each, entries[index]?.bindings)),
      ...definitions.flatMap((each, index) => droppedFiles(each, entries[index], before)),
      ...definitions.flatMap((each) =>
        emptyGroups(each, [
          ...before.filter(({ process }) => !entries.some((entry) => entry.process === process)),
          ...entries,
        ]),
      ),
    ],
  };
}

function toStored({
  definition,
  source: { content },
  companions,
}: ReadDefinition): StoredDefinition & { digest: string } {
  // The compiled form counts too, so that a release that reads a file better makes a new version of it.
  const digest = createHash('sha256')
    .update(JSON.stringify({ ...definition, file: null }))
    .update(content)
    .digest('hex')
    .slice(0, 32);
  const zipped = (bytes: SourceFile['content']): string => gzipSync(bytes).toString('base64');
  const others = companions?.map(({ name, content: bytes }) => ({
    name: baseName(name),
    source: zipped(bytes),
  }));
  return { digest, definition, source: zipped(content), companions: others };
}

function sizeOf({ source = '', companions = [] }: Partial<StoredDefinition> = {}): number {
  return companions.reduce((size, each) => size + each.source.length, source.length);
}

/** Two files of one package that are deployed one after the other are two versions, which may not be what was meant. */
function droppedFiles(
  { definition, source }: ReadDefinition,
  entry: CatalogEntry | undefined,
  before: readonly CatalogEntry[],
): Diagnostic[] {
  const diagnostics = new Diagnostics(source.name);
  const dropped =
    before
      .find(({ process }) => process === definition.name)
      ?.files?.filter((name) => !entry?.files?.includes(name)) ?? [];
  if (dropped.length > 0)
    diagnostics.warning(
      'replaced-rule',
      definition.at,
      `This version of the rule set "${definition.name.slice(RULE_SET_PREFIX.length)}" no longer has ${quoted(dropped)}.`,
      'Deploy all the files of a rule set together, as a folder or a zip file.',
    );
  return diagnostics.list();
}

function checkDeployable(
  { definition, source }: ReadDefinition,
  storedSize: number,
  all: readonly ReadDefinition[],
): Diagnostic[] {
  const diagnostics = new Diagnostics(source.name);
  const clash = nameClash(definition, all);
  if (clash) {
    diagnostics.error(
      'duplicate-process',
      definition.at,
      clash,
      'Rename one, or deploy them one after the other as two versions.',
    );
  }
  if (storedSize > MAX_STORED_SOURCE)
    diagnostics.error(
      'too-large',
      definition.at,
      'The file is too large to be stored, even compressed.',
      'Remove what is not part of the process.',
    );
  return diagnostics.list();
}

function unboundCalls(
  { definition, source }: ReadDefinition,
  bindings: Record<string, number> | undefined,
): Diagnostic[] {
  const diagnostics = new Diagnostics(source.name);
  for (const node of definition.nodes) {
    const callee =
      node.kind === 'call' && node.callee?.binding === 'early' && node.callee.version === undefined
        ? node.callee.name
        : undefined;
    if (callee !== undefined && own(bindings, callee) === undefined) {
      diagnostics.warning(
        'unknown-process',
        node.at,
        `"${node.id}" calls the process "${callee}", which is not deployed.`,
        'Deploy it before an instance gets here. Its latest version is then used.',
      );
    }
  }
  return diagnostics.list();
}
