/** From a kjar to the kjars that it depends on, however far away. */
import { filesIn } from '../readers/archive';
import { artifactsIn, kjarsIn, KMODULE, type Kjar } from '../readers/kjar/kjar';
import { START, type Reports } from '../readers/kjar/reports';
import { reportCircle } from './circles';
import { areValid, keyOf, matchesPattern, textOf, type Coordinates } from './coordinates';
import { TooLargeError } from './download';
import { Poms, type Dependency, type Pom } from './poms';
import { Repositories } from './repositories';
import type { MavenSettings } from './settings';
import { isOpenEnded, satisfies } from './versions';

const MAX_DEPENDENCIES = 200;
/** The engine's own jars, and those that nearly every kjar names, are no kjars. */
const LIBRARIES = [
  ...[
    'org.kie*:kie-*',
    'org.drools:drools-*',
    'org.drools:knowledge-*',
    'org.jbpm:jbpm-*',
    'org.optaplanner',
  ],
  ...['org.uberfire', 'org.slf4j', 'com.thoughtworks.xstream', 'javax.*', 'jakarta.*', 'junit'],
];

/** With no `kjar`, it is a library, or a pom that only lists dependencies. */
export interface Artifact {
  coordinates?: Coordinates;
  kjar?: Kjar;
  pom?: Pom;
}

export class Resolver {
  readonly repositories: Repositories;
  /** The dependencies that a repository, or a parent in one, might have supplied. */
  readonly unfound: Dependency[] = [];
  private readonly poms: Poms;
  private readonly libraries: string[];

  /** The `supplied` kjars come before those in the repositories. */
  constructor(
    settings: MavenSettings,
    private readonly supplied: readonly Kjar[],
    private readonly reports: Reports,
  ) {
    this.repositories = new Repositories(settings.repositories);
    this.poms = new Poms(this.repositories, reports);
    this.libraries = [...LIBRARIES, ...(settings.libraries ?? [])];
  }

  async describe(kjar: Kjar): Promise<Artifact> {
    const pom = kjar.pom && (await this.poms.read(kjar.pom));
    const { groupId = '', artifactId = '', version = '' } = { ...pom?.coordinates, ...kjar.built };
    const coordinates = { groupId, artifactId, version };
    if (areValid(coordinates) && !isOpenEnded(version)) return { coordinates, kjar, pom };
    const diagnostics = this.reports.of(kjar.pom?.name ?? kjar.name);
    if (pom)
      diagnostics.error(
        'pom',
        START,
        `"${textOf(coordinates)}" are no coordinates.`,
        `A pom has a groupId, an artifactId and a version.${lacking(pom)}`,
      );
    return { kjar, pom };
  }

  /** Undefined if it is nowhere. */
  async find(wanted: Coordinates, type = 'jar'): Promise<Artifact | undefined> {
    for (const kjar of this.supplied.filter(({ pom }) => artifactsIn(pom).own === wanted.artifactId)) {
      const artifact = await this.describe(kjar);
      const { coordinates } = artifact;
      if (
        coordinates &&
        keyOf(coordinates) === keyOf(wanted) &&
        satisfies(coordinates.version, wanted.version)
      )
        return artifact;
    }
    const coordinates = await this.repositories.pin(wanted);
    if (!coordinates) return undefined;
    if (type === 'pom') return this.poms.fetch(coordinates).then((pom) => pom && { coordinates, pom });
    const jar = await this.repositories.fetch(coordinates, 'jar');
    if (!jar) return undefined;
    // The list of a whole zip file has the names of its entries, and ends with this mark.
    if (!jar.content.includes(KMODULE) && jar.content.subarray(-1_000).includes('PK\x05\x06'))
      return { coordinates };
    const files = filesIn(jar.content, this.reports.of(jar.name));
    const [kjar] = files?.has(KMODULE) ? kjarsIn(jar, files) : [];
    if (!kjar) return { coordinates };
    const pom = (await this.poms.fetch(coordinates)) ?? (kjar.pom && (await this.poms.read(kjar.pom)));
    return { coordinates, kjar, pom };
  }

  /** The root, and then its dependencies, the nearest first. As in Maven, the nearest decides on a version. */
  async closure(root: Artifact): Promise<Artifact[]> {
    const keyFor = ({ coordinates }: Artifact): string => (coordinates ? keyOf(coordinates) : '');
    const found = new Map([[keyFor(root), { artifact: root, excluded: this.libraries }]]);
    const edges = new Map<string, Dependency[]>();
    for (const [key, { artifact, excluded }] of found) {
      const needed = artifact.pom ? await this.neededBy(artifact.pom, root.pom, excluded) : [];
      edges.set(key, needed);
      for (const dependency of needed) {
        if (found.has(keyOf(dependency))) continue;
        const next = await this.require(dependency, artifact.pom as Pom, found.size);
        found.set(keyOf(dependency), {
          artifact: next ?? {},
          excluded: [...excluded, ...dependency.exclusions],
        });
      }
    }
    reportCircle(edges);
    return [...found.values()].map(({ artifact }) => artifact);
  }

  /** Those that would be on the class path at run time. */
  private async neededBy(
    pom: Pom,
    root: Pom | undefined,
    excluded: readonly string[],
  ): Promise<Dependency[]> {
    const needed: Dependency[] = [];
    for (const stated of pom.dependencies) {
      const isOut = ({ scope = 'compile', type = 'jar', classifier }: Partial<Dependency>): boolean =>
        !['compile', 'runtime'].includes(scope) ||
        !['jar', 'kjar', 'pom'].includes(type) ||
        classifier !== undefined;
      if (
        isOut(stated) ||
        (stated.isOptional && pom !== root) ||
        excluded.some((each) => matchesPattern(stated, each))
      )
        continue;
      const managed = stated.version === '' ? await this.poms.managedIn(pom, keyOf(stated)) : undefined;
      // The root's management overrules the versions that its dependencies ask for.
      const ruled = pom === root ? undefined : root?.managed.find((each) => keyOf(each) === keyOf(stated));
      if (isOut({ scope: stated.scope ?? managed?.scope })) continue;
      const exclusions = [...stated.exclusions, ...(managed?.exclusions ?? [])];
      needed.push({
        ...stated,
        exclusions,
        version: ruled?.version || stated.version || (managed?.version ?? ''),
      });
    }
    return needed;
  }

  private async require(dependency: Dependency, pom: Pom, count: number): Promise<Artifact | undefined> {
    const { at, diagnostics, groupId, artifactId, version } = dependency;
    const ifLibrary = `If it is a plain Java library, name ${keyOf(dependency)} with --library, or among "maven.libraries" in the configuration.`;
    if (count > MAX_DEPENDENCIES)
      diagnostics.error(
        'too-large',
        START,
        `There are more than ${MAX_DEPENDENCIES} dependencies.`,
        ifLibrary,
      );
    else if (!areValid(dependency)) {
      if (pom.missingParent !== undefined) this.unfound.push(dependency);
      diagnostics.error(
        'pom',
        at,
        `The dependency "${textOf(dependency)}" has no valid coordinates.`,
        `${lacking(pom)} ${ifLibrary}`.trim(),
      );
    } else
      try {
        const artifact = await this.find({ groupId, artifactId, version }, dependency.type);
        if (artifact) return artifact;
        this.unfound.push(dependency);
        diagnostics.error(
          'unresolved-dependency',
          at,
          `The dependency ${textOf(dependency)} is in no repository. ${this.repositories.searched}`,
          `Install it, or add the repository that has it. ${ifLibrary}`,
        );
      } catch (error) {
        if (!(error instanceof TooLargeError)) throw error;
        diagnostics.error('too-large', at, error.message, ifLibrary);
      }
    return undefined;
  }
}

function lacking({ missingParent }: Pom): string {
  return missingParent === undefined
    ? ''
    : ` The parent ${missingParent}, which may have what is lacking, is in no repository.`;
}
