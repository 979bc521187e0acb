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
import { Diagnostics, formatDiagnostic, hasErrors, type Diagnostic } from '../model/diagnostics';
import { own } from '../model/json';
import { earlyCalleesOf, startersOf } from '../model/inventory';
import { readSources, type ReadDefinition } from '../readers';
import type { SourceFile } from '../readers/source-file';
import { nameClash } from '../readers/together';
import { TokenwayError } from './errors';
import type { Link } from './link';
import { LATEST_LEASE } from './registry';

export interface Deployment {
  /** `isNew` is false where the same content was deployed already. */
  processes: { process: string; version: number; isNew: boolean }[];
  /** Warnings. An error refuses the deployment. */
  diagnostics: Diagnostic[];
}

/** With the compiled definition, it has to fit Temporal's 2 MiB for a workflow's input. */
const MAX_STORED_SOURCE = 900_000;

/** Stores the contents first, where nothing sees them, and then lists them in the catalog in one update: all or nothing. */
export async function deploy(link: Link, sources: readonly SourceFile[]): Promise<Deployment> {
  const { definitions, diagnostics: found } = readSources(sources);
  const stored = definitions.map(toStored);
  const diagnostics = [
    ...found,
    ...definitions.flatMap((each, index) =>
      checkDeployable(each, stored[index]?.source.length ?? 0, definitions),
    ),
  ];
  if (hasErrors(diagnostics)) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    throw new TokenwayError(
      'invalid-definition',
      `Nothing was deployed.\n${errors.map(formatDiagnostic).join('\n')}`,
      diagnostics,
    );
  }
  if (stored.length === 0) throw new TokenwayError('invalid', 'There is no process definition to deploy.');

  const { temporal, taskQueue } = link;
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
    const { name: process, title } = definition;
    const starters = startersOf(definition);
    publications.push({
      process,
      digest,
      callees: earlyCalleesOf(definition),
      title,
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
    processes: entries.map(({ process, version, isNew }) => ({ process, version, isNew })),
    diagnostics: [
      ...diagnostics,
      ...definitions.flatMap((each, index) => unboundCalls(each, entries[index]?.bindings)),
    ],
  };
}

function toStored({
  definition,
  source: { content },
}: ReadDefinition): StoredDefinition & { digest: string } {
  // The compiled form counts too, so that a release that reads a file better makes a new version of it.
  const digest = createHash('sha256')
    .update(JSON.stringify({ ...definition, file: null }))
    .update(content)
    .digest('hex')
    .slice(0, 32);
  return { digest, definition, source: gzipSync(content).toString('base64') };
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
