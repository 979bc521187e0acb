/** Between what the catalog keeps and what callers give and get. */
import type { Affected, Holding, ListedDeployment, Selector } from '../../../workflows/deployments/contract';
import { isRuleSet, nameOf, RULE_SET_PREFIX } from '../../model/rule-set';
import { isResource } from '../../readers/source-file';
import { TokenwayError } from '../errors';
import type { FileIndex } from './packing';
import type { DeployedFile, DeploymentChange, DeploymentTarget, DeploymentView, Versions } from './types';

export function selectorOf(target: DeploymentTarget): Selector {
  const given: Partial<Record<'deployment' | 'process' | 'ruleSet' | 'version', unknown>> = { ...target };
  const { deployment, process, ruleSet, version } = given;
  const isNumber = (value: unknown): value is number => Number.isSafeInteger(value);
  if ([deployment, process, ruleSet].filter((each) => each !== undefined).length === 1) {
    if (version === undefined && isNumber(deployment)) return { deployment };
    if (version === undefined && typeof deployment === 'string')
      return { deployment: /^\d{1,15}$/.test(deployment) ? Number(deployment) : deployment };
    const name = typeof ruleSet === 'string' ? RULE_SET_PREFIX + ruleSet : process;
    if (typeof name === 'string' && (version === undefined || isNumber(version)))
      return { process: name, version };
  }
  throw new TokenwayError(
    'invalid',
    'Name one "deployment", or one "process" or "ruleSet" with or without the number of a "version".',
  );
}

function versionsOf(holdings: readonly Holding[]): Versions {
  const versions: Versions = { processes: [], ruleSets: [] };
  for (const { process, version, isInactive } of holdings)
    if (isRuleSet(process))
      versions.ruleSets.push({ ruleSet: nameOf(process), version, isActive: !isInactive });
    else versions.processes.push({ process, version, isActive: !isInactive });
  return versions;
}

export function viewOf(listed: ListedDeployment): DeploymentView {
  const {
    id,
    name,
    strategy = null,
    session = null,
    isInactive,
    deployedAt,
    deployedBy = null,
    holds,
  } = listed;
  return { id, name, strategy, session, isActive: !isInactive, deployedAt, deployedBy, ...versionsOf(holds) };
}

export function changeOf({ deployments, versions }: Affected): DeploymentChange {
  return { deployments, ...versionsOf(versions) };
}

type Found = [DeployedFile, FileIndex['files'][number]];

/** For a process: its sources, and then the forms and drawings of its archive, or those of no archive if it was in none. */
export function filesOf({ files, sources }: FileIndex, process: string | undefined): Found[] {
  const allSources = new Set(sources.flatMap(([, numbers]) => numbers));
  const own = sources.find(([name]) => name === process)?.[1];
  const home = own && files[own[0] ?? 0]?.archive;
  // An archive's other files may hold passwords, and are not for all who may read one process.
  const resources = files.flatMap(({ archive, path }, number) =>
    archive === home && isResource(path) && !allSources.has(number) ? number : [],
  );
  return (own ? [...own, ...resources] : [...files.keys()]).map((number) => {
    const file = files[number] as Found[1];
    const { archive, path, size, sha256 } = file;
    const isAway = archive !== undefined && archive !== home;
    return [
      { path: isAway ? `${archive}/${path}` : path, size, sha256, isSource: allSources.has(number) },
      file,
    ];
  });
}
