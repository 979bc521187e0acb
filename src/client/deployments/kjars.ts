/** A kjar with its dependencies, as one unit. */
import { areValid, isSnapshot, keyOf, textOf, type Coordinates } from '../../maven/coordinates';
import { SourceError } from '../../maven/download';
import { ChecksumError, SettingsError } from '../../maven/repository';
import { Resolver, type Artifact } from '../../maven/resolver';
import { hasErrors } from '../../model/diagnostics';
import { strategyNamed, type RuntimeStrategy } from '../../model/kjar';
import { nameOf } from '../../model/rule-set';
import { choose, type Choice } from '../../readers/kjar/bases';
import type { Kjar } from '../../readers/kjar/kjar';
import { readKmodule } from '../../readers/kjar/kmodule';
import { Reports } from '../../readers/kjar/reports';
import { fileNameOf, gather, readGathered, UNSHAREABLE } from '../../readers/kjar/unit';
import { TokenwayError } from '../errors';
import { idFor } from '../instances';
import type { Link } from '../link';
import { refusalOf } from './checks';
import { digestOf } from './packing';
import type { ReadUnit } from './reading';
import type { DeployOptions } from './types';

/** Each build writes these anew. */
const BUILD_MARKS = /^META-INF\/(MANIFEST\.MF|maven\/.*\/pom\.properties)$/;

/** `root` is a kjar, or coordinates. Those `atHand` are taken before any in a repository. */
export async function readKjar(
  link: Link,
  root: Kjar | string,
  atHand: readonly Kjar[],
  options: DeployOptions,
): Promise<ReadUnit> {
  const reports = new Reports();
  const sound = <T>(result: T | undefined): T => {
    if (result === undefined || hasErrors(reports.list())) throw refusalOf(reports.list());
    return result;
  };
  const asked = strategyAsked(options);
  const { wanted, ...inId }: Choice & { wanted: Kjar | Coordinates } =
    typeof root === 'string' ? parseId(root) : { wanted: root };
  const choice: Choice = { kbase: options.kbase ?? inId.kbase, ksession: options.ksession ?? inId.ksession };
  const settings = {
    repositories: options.maven?.repositories ?? link.maven?.repositories,
    libraries: [...(link.maven?.libraries ?? []), ...(options.maven?.libraries ?? [])],
  };
  const artifacts = sound(await resolve(() => new Resolver(settings, atHand, reports), wanted, reports));
  const kjars = artifacts.flatMap(({ kjar }) => kjar ?? []);
  const [{ coordinates }, [kjar]] = [artifacts[0] as Artifact, kjars as [Kjar]];
  const bases = sound(kjars.flatMap((each) => readKmodule(each, reports)));
  const chosen = sound(choose(bases, choice));
  const archiveOf = (each: Kjar): string => {
    const known = artifacts.find((artifact) => artifact.kjar === each)?.coordinates;
    return known ? `${known.artifactId}-${known.version}.jar` : fileNameOf(each);
  };
  const family = coordinates ? keyOf(coordinates) : fileNameOf(kjar);
  const { read, strategy, session } = readGathered(sound(gather(chosen, bases, family, reports, archiveOf)), {
    modules: link.modules,
    ruleSet: options.ruleSet,
    strategy: asked,
    // The session goes by the rules, so it outlasts versions of the kjar that leave those alone.
    sessionIdOf({ name, rules }) {
      const owners = [link.taskQueue, chosen.session?.name ?? ''];
      return idFor(nameOf(name), digestOf(JSON.stringify([owners, name, rules])).slice(0, 12));
    },
  });
  if (asked && strategy !== asked)
    throw new TokenwayError(
      'invalid',
      `Nothing was deployed. ${UNSHAREABLE} Use the strategy "per-instance".`,
    );
  // As jBPM writes the id of a deployment.
  const suffix = choice.ksession === undefined ? (choice.kbase ?? []) : [chosen.base.name, choice.ksession];
  const own = [...kjar.files]
    .filter(([entry]) => !BUILD_MARKS.test(entry))
    .map(([entry, content]) => entry + digestOf(content));
  const isRelease = coordinates !== undefined && !kjar.isProject && !isSnapshot(coordinates.version);
  return {
    name: [coordinates ? textOf(coordinates) : family, suffix].flat().join(':'),
    strategy,
    session: session?.id,
    release: isRelease ? digestOf(...own.sort()).slice(0, 32) : undefined,
    read: { ...read, diagnostics: [...reports.list(), ...read.diagnostics] },
  };
}

function strategyAsked({ strategy }: DeployOptions): RuntimeStrategy | undefined {
  const known = typeof strategy === 'string' ? strategyNamed(strategy) : undefined;
  if (strategy === undefined || known) return known;
  throw new TokenwayError(
    'invalid',
    `There is no runtime strategy "${strategy}". There are "singleton" and "per-instance".`,
  );
}

function parseId(id: string): Choice & { wanted: Coordinates } {
  const [groupId = '', artifactId = '', version = '', kbase, ksession, ...rest] = id.split(':');
  const wanted = { groupId, artifactId, version };
  if (areValid(wanted) && rest.length === 0)
    return { wanted, kbase: kbase || undefined, ksession: ksession || undefined };
  throw new TokenwayError(
    'invalid',
    `${JSON.stringify(id.slice(0, 200))} are no coordinates. Write group:artifact:version, such as com.acme:orders:1.0.`,
  );
}

/** The first is the kjar itself. Undefined after an error in the reports. */
async function resolve(
  open: () => Resolver,
  wanted: Kjar | Coordinates,
  reports: Reports,
): Promise<Artifact[] | undefined> {
  try {
    const resolver = open();
    if ('files' in wanted) return await resolver.closure(await resolver.describe(wanted));
    const root = await resolver.find(wanted);
    if (hasErrors(reports.list())) return undefined;
    if (!root)
      throw new TokenwayError(
        'not-found',
        `${textOf(wanted)} is in no repository. ${resolver.repositories.searched}`,
      );
    if (!root.kjar)
      throw new TokenwayError('invalid', `${textOf(wanted)} is no kjar: it has no META-INF/kmodule.xml.`);
    return await resolver.closure(root);
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof ChecksumError || error instanceof SettingsError))
      throw error;
    // `unavailable` would say that it may yet take effect.
    throw new TokenwayError(
      error instanceof SettingsError ? 'invalid' : 'conflict',
      `Nothing was deployed. ${error.message}`,
    );
  }
}
