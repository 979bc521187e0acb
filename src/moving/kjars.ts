/** The kjars of an application, read as `deploy` would read them, but in every knowledge base. */
import { keyOf } from '../maven/coordinates';
import { SourceError } from '../maven/download';
import { ChecksumError, SettingsError } from '../maven/repository';
import { Resolver, type Artifact } from '../maven/resolver';
import type { MavenSettings } from '../maven/settings';
import { hasErrors, type Diagnostic } from '../model/diagnostics';
import type { Read, ReadOptions } from '../readers';
import { usualSessions } from '../readers/kjar/bases';
import { outermost, type Kjar } from '../readers/kjar/kjar';
import { readKmodule } from '../readers/kjar/kmodule';
import { Reports, START } from '../readers/kjar/reports';
import { fileNameOf, gather, readGathered } from '../readers/kjar/unit';

/** What one deployment of a kjar would hold. */
export interface Base {
  kjar: Kjar;
  /** The jars and folders of the kjar, and of those in the tree that it depends on. */
  kjars: string[];
  read: Read;
  /** What `deploy` must be told to take this one. Nothing, for the default. */
  options: string[];
  /** The first fault of the kjar's own files. */
  fault?: Diagnostic;
  /** The dependencies that were not found, as `group:artifact`. */
  lacking: string[];
  /** None of those can have a base that it includes. */
  isWhole: boolean;
}

export interface Kjars {
  bases: Base[];
  /** Of `kmodule.xml`, the poms and the descriptors. */
  diagnostics: Diagnostic[];
}

/** The first is the kjar itself. */
async function resolve(
  kjar: Kjar,
  open: () => Resolver,
  reports: Reports,
): Promise<{ artifacts: Artifact[]; lacking: string[] }> {
  try {
    const resolver = open();
    const artifacts = await resolver.closure(await resolver.describe(kjar));
    return { artifacts, lacking: resolver.unfound.map(keyOf) };
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof ChecksumError || error instanceof SettingsError))
      throw error;
    reports
      .of(kjar.pom?.name ?? kjar.name)
      .error('unresolved-dependency', START, error.message, 'See to "maven" in the configuration.');
    return { artifacts: [{ kjar }], lacking: ['its dependencies'] };
  }
}

export async function readKjars(
  all: readonly Kjar[],
  { maven = {}, ...options }: ReadOptions & { maven?: MavenSettings },
): Promise<Kjars> {
  const found: Kjars = { bases: [], diagnostics: [] };
  const covered = new Set<string>();
  const roots = outermost(all);
  for (const kjar of new Set([...roots, ...all])) {
    const [ofPoms, reports] = [new Reports(), new Reports()];
    const { artifacts, lacking } = await resolve(kjar, () => new Resolver(maven, all, ofPoms), ofPoms);
    const bases = artifacts.flatMap((each) => (each.kjar ? readKmodule(each.kjar, reports) : []));
    const own = bases.filter((base) => base.kjar === kjar);
    const defaults = own.filter(({ isDefault }) => isDefault);
    const { coordinates } = artifacts[0] as Artifact;
    const family = coordinates ? keyOf(coordinates) : fileNameOf(kjar);

    const taken = [...new Set([...defaults, ...own])].flatMap((base) => {
      const [session, rival] = usualSessions(base);
      const gathered = gather({ base, session }, bases, family, reports);
      const names = gathered.files.flatMap(({ name, isOnlyKept }) => (isOnlyKept ? [] : name));
      const isUsual = defaults.length === 1 && base.isDefault;
      // One that only has what others include is no deployment of its own.
      const isMain = isUsual && roots.includes(kjar) && names.length > 0;
      if (!isMain && names.every((name) => covered.has(name))) return [];
      for (const name of names) covered.add(name);
      const flags = [
        ...(isUsual ? [] : ['--kbase', base.name]),
        ...(session && rival ? ['--ksession', session.name] : []),
      ];
      return { read: readGathered(gathered, options).read, options: flags };
    });

    // Like a missing handler, a dependency that is not found is a need of the configuration, and no fault of the files.
    const isUnmet = ({ code, message }: Diagnostic): boolean =>
      code === 'unresolved-dependency' ||
      (lacking.length > 0 && /^(It includes|The dependency ".*" has no valid)/.test(message));
    const diagnostics = [...ofPoms.list(), ...reports.list()].map((each): Diagnostic =>
      isUnmet(each) ? { ...each, severity: 'warning' } : each,
    );
    const fault = diagnostics.find(({ severity }) => severity === 'error');
    const isWhole = !hasErrors(reports.list()) && coordinates !== undefined;
    const kjars = artifacts.flatMap((each) =>
      each.kjar && all.includes(each.kjar) ? each.kjar.name.replace(/!\/.*/s, '') : [],
    );
    found.diagnostics.push(...diagnostics);
    found.bases.push(...taken.map((each) => ({ ...each, kjar, kjars, fault, lacking, isWhole })));
  }
  return found;
}

/** The reads as one. What two knowledge bases share is there once. */
export function joined(loose: Read, { bases, diagnostics }: Kjars): Read {
  const reads = [loose, ...bases.map(({ read }) => read)];
  const once = <T>(items: T[], keyFor: (item: T) => unknown): T[] => {
    const seen = new Set<string>();
    return items.filter((item) => seen.size < seen.add(JSON.stringify(keyFor(item))).size);
  };
  return {
    definitions: once(
      reads.flatMap((read) => read.definitions),
      ({ definition: { name, at }, source }) => [name, at, source.name],
    ),
    diagnostics: once([...diagnostics, ...reads.flatMap((read) => read.diagnostics)], (each) => each),
    files: once(
      reads.flatMap((read) => read.files),
      ({ name }) => name,
    ),
    needs: once(
      reads.flatMap((read) => read.needs),
      (each) => each,
    ),
    ruleBases: reads.flatMap((read) => read.ruleBases),
    windows: reads.find((read) => read.windows)?.windows,
  };
}
