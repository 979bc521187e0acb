/** What is wrong with definitions that are each sound, once they meet what is deployed. */
import path from 'node:path';
import type { CatalogEntry } from '../../../workflows/contract';
import { Diagnostics, formatDiagnostic, quoted, type Diagnostic } from '../../model/diagnostics';
import { own } from '../../model/json';
import { titleOf } from '../../model/rule-set';
import type { ReadDefinition } from '../../readers';
import type { SourceFile } from '../../readers/source-file';
import { nameClash } from '../../readers/together';
import { TokenwayError } from '../errors';

export function refusalOf(diagnostics: Diagnostic[]): TokenwayError {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return new TokenwayError(
    'invalid-definition',
    `Nothing was deployed.\n${errors.map(formatDiagnostic).join('\n')}`,
    diagnostics,
  );
}

/** Those of the files that a refusal finds an error in, or in whose archive or folder. */
export function faultyFiles(error: unknown, files: readonly SourceFile[]): SourceFile[] {
  const errors =
    error instanceof TokenwayError ? error.diagnostics.filter(({ severity }) => severity === 'error') : [];
  return files.filter(({ name }) =>
    errors.some(
      ({ file }) =>
        file === name || file.startsWith(`${name}!/`) || file.startsWith(path.join(name, path.sep)),
    ),
  );
}

/** Two files of one package that are deployed one after the other are two versions, which may not be what was meant. */
export function droppedFiles(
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
      `This version of the ${titleOf(definition.name)} no longer has ${quoted(dropped)}.`,
      'Deploy all the files of a rule set together, as a folder or a zip file.',
    );
  return diagnostics.list();
}

export function checkDeployable(
  { definition, source }: ReadDefinition,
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
  return diagnostics.list();
}

export function unboundCalls(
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

/** A watcher deploys the same files again at each start, which must not undo what an operator has done. */
export function stillInactive(
  { definition, source }: ReadDefinition,
  entry: CatalogEntry | undefined,
): Diagnostic[] {
  const diagnostics = new Diagnostics(source.name);
  if (entry?.isInactive)
    diagnostics.warning(
      'inactive-version',
      definition.at,
      `This is version ${entry.version} of the ${titleOf(entry.process)}, which has been deactivated and stays so.`,
      '"tokenway activate" lets it start again.',
    );
  return diagnostics.list();
}
