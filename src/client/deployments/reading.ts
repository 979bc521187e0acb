/** From what a caller names to what is deployed. */
import path from 'node:path';
import { readSources, type Read, type ReadOptions } from '../../readers';
import { isResource } from '../../readers/file-kinds';
import { FileError, readFilesToDeploy } from '../../readers/files';
import { TokenwayError } from '../errors';
import type { DeployOptions, DeploySource } from './types';

const MAX_NAME_LENGTH = 200;

export function readUnit(
  sources: readonly DeploySource[],
  options: DeployOptions & Pick<ReadOptions, 'modules'>,
): Promise<{ read: Read; name: string }> {
  try {
    const files = [
      ...readFilesToDeploy(sources.filter((source) => typeof source === 'string')),
      ...sources.filter((source) => typeof source !== 'string'),
    ];
    const read = readSources(files, { ruleSet: options.ruleSet, modules: options.modules });
    return Promise.resolve({
      read,
      name: (options.name ?? nameFor(sources, read)).slice(0, MAX_NAME_LENGTH),
    });
  } catch (error) {
    throw error instanceof FileError ? new TokenwayError('not-found', error.message) : error;
  }
}

function nameFor(sources: readonly DeploySource[], { definitions }: Read): string {
  const names = sources.map((source) =>
    path.basename(path.resolve(typeof source === 'string' ? source : source.name)),
  );
  const name = names.filter((each) => names.length === 1 || !isResource(each)).join(', ');
  // Every jPDL process has a file of this name.
  return name === 'processdefinition.xml' ? (definitions[0]?.definition.name ?? name) : name;
}
