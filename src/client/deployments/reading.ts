/** From what a caller names to what is deployed. */
import path from 'node:path';
import type { Unit } from '../../../workflows/deployments/contract';
import { quoted } from '../../model/diagnostics';
import { readSources, type Read } from '../../readers';
import { kjarsOf, readFilesToDeploy } from '../../readers/deployable';
import { FileError } from '../../readers/files';
import { outermost } from '../../readers/kjar/kjar';
import { isResource, type SourceFile } from '../../readers/source-file';
import { TokenwayError } from '../errors';
import type { Link } from '../link';
import { readKjar } from './kjars';
import type { DeployOptions, DeploySource } from './types';

const MAX_NAME_LENGTH = 200;

export type ReadUnit = { read: Read } & Pick<Unit, 'name' | 'strategy' | 'release' | 'session'>;

function isFile(source: unknown): source is SourceFile {
  const { name, content } = (source ?? {}) as Partial<SourceFile>;
  return typeof name === 'string' && (typeof content === 'string' || ArrayBuffer.isView(content));
}

function filesOf(sources: readonly DeploySource[], { modules }: Link): SourceFile[] {
  try {
    return [
      ...readFilesToDeploy(
        sources.filter((source) => typeof source === 'string'),
        modules,
      ),
      ...sources.filter(isFile),
    ];
  } catch (error) {
    throw error instanceof FileError ? new TokenwayError('not-found', error.message) : error;
  }
}

export async function readUnit(
  link: Link,
  sources: readonly DeploySource[],
  options: DeployOptions,
): Promise<ReadUnit> {
  const coordinates = sources.flatMap((source) => {
    if (typeof source === 'string' || isFile(source)) return [];
    const given: unknown = (source as Partial<typeof source> | null)?.coordinates;
    if (typeof given === 'string') return given;
    throw new TokenwayError('invalid', 'A source is a path, or { name, content }, or { coordinates }.');
  });
  const files = filesOf(sources, link);
  const opened = files.map((file) => ({ file, kjars: kjarsOf(file) }));
  const offered = opened.flatMap(({ file, kjars }) => (file.isOnlyKept ? [] : kjars));
  // Beside coordinates, kjars are only at hand as dependencies.
  const [root, ...moreRoots] = coordinates.length > 0 ? coordinates : outermost(offered);
  if (root === undefined) {
    const misplaced = (['kbase', 'ksession', 'strategy'] as const).find(
      (option) => options[option] !== undefined,
    );
    const read = readSources(files, { ruleSet: options.ruleSet, modules: link.modules });
    if (misplaced && read.definitions.length > 0)
      throw new TokenwayError(
        'invalid',
        `Only a kjar has a ${misplaced}, and these files have no META-INF/kmodule.xml.`,
      );
    return { read, name: (options.name ?? nameFor(sources, read)).slice(0, MAX_NAME_LENGTH) };
  }
  const loose = opened.flatMap(({ file, kjars }) => (kjars.length > 0 || isResource(file.name) ? [] : file));
  const [first, ...others] = [root, ...moreRoots, ...loose].map((each) =>
    typeof each === 'string' ? each : each.name,
  );
  if (others.length > 0)
    throw new TokenwayError(
      'invalid',
      `Nothing was deployed. The kjar ${String(first)} is a deployment by itself, with only its dependencies. Deploy ${quoted(others, 5)} apart from it.`,
    );
  return readKjar(
    link,
    root,
    opened.flatMap(({ kjars }) => kjars),
    options,
  );
}

function nameFor(sources: readonly DeploySource[], { definitions }: Read): string {
  const names = sources.map((source) =>
    path.basename(path.resolve(typeof source === 'string' ? source : (source as SourceFile).name)),
  );
  const name = names.filter((each) => names.length === 1 || !isResource(each)).join(', ');
  // Every jPDL process has a file of this name.
  return name === 'processdefinition.xml' ? (definitions[0]?.definition.name ?? name) : name;
}
