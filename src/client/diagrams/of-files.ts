import { diagramOf } from '../../diagram';
import { drawablesIn } from '../../diagram/files';
import { formatDiagnostic, quoted } from '../../model/diagnostics';
import type { AnyModule } from '../../modules/module';
import type { SourceFile } from '../../readers/source-file';
import { TokenwayError } from '../errors';

export interface FileDiagram {
  svg: string;
  process: string;
  /** The other processes of the files. */
  others: string[];
  hasErrors: boolean;
}

/** Without a `process`, it is the first, provided that only one file has any. */
export async function diagramOfFiles(
  sources: readonly SourceFile[],
  { process, modules }: { process?: string; modules?: readonly AnyModule[] },
): Promise<FileDiagram> {
  const { found, errors } = drawablesIn(sources, modules);
  const names = found.map(({ definition }) => definition.name);
  const chosen = process === undefined ? found[0] : found[names.indexOf(process)];
  if (!chosen && errors.length > 0)
    throw new TokenwayError('invalid-definition', errors.map(formatDiagnostic).join('\n'), errors);
  if (found.length === 0)
    throw new TokenwayError('invalid', 'There is no process to draw. Rules have no diagram.');
  if (!chosen)
    throw new TokenwayError(
      'not-found',
      `There is no process "${String(process)}". There is ${quoted(names)}.`,
    );
  if (process === undefined && found.some(({ file }) => file !== chosen.file))
    throw new TokenwayError('invalid', `Say which process to draw: ${quoted(names)}.`);
  return {
    svg: (await diagramOf(chosen)).svg(),
    process: chosen.definition.name,
    others: names.filter((name) => name !== chosen.definition.name),
    hasErrors: errors.length > 0,
  };
}
