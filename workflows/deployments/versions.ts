/** How the catalog numbers versions, and binds a process to those that it calls. */
import { Refusal } from '../../src/engine/faults';
import { quoted } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import { isRuleSet, nameOf, titleOf } from '../../src/model/rule-set';
import type { CatalogEntry, Publication } from '../contract';
import type { Catalog } from './contract';

export type Entry = Catalog['entries'][number];

/** Of each process the latest version that is active, or else the latest. */
export function currentEntries({ entries }: Catalog): Entry[] {
  const current = new Map<string, Entry>();
  for (const entry of entries)
    if (
      !entry.isInactive ||
      current.get(entry.process)?.isInactive !== undefined ||
      !current.has(entry.process)
    )
      current.set(entry.process, entry);
  return [...current.values()];
}

/** Oldest first. There is at least one. */
export function versionsOf({ entries }: Catalog, process: string): Entry[] {
  const named = (key: 'process' | 'title'): Entry[] => entries.filter((entry) => entry[key] === process);
  const found = [named('process'), named('title')].find(({ length }) => length > 0);
  if (found) return found;
  const others = entries.flatMap((each) =>
    isRuleSet(each.process) === isRuleSet(process) ? nameOf(each.process) : [],
  );
  throw new Refusal(
    'not-found',
    `The ${titleOf(process)} is not deployed. ${others.length > 0 ? `Deployed are ${quoted(others)}.` : 'None is.'}`,
  );
}

export function findEntry(catalog: Catalog, process: string, version?: number | null): Entry {
  const all = versionsOf(catalog, process);
  const latest = all.at(-1) as Entry;
  if (version === undefined || version === null)
    return all.findLast(({ isInactive }) => !isInactive) ?? latest;
  const found = all.findLast((entry) => entry.version === version);
  if (found) return found;
  throw new Refusal(
    'not-found',
    `The ${titleOf(process)} has no version ${version}. Its latest is ${latest.version}.`,
  );
}

/** The most timer starts that any version of a process has had. */
export function timerStartsOf(entries: readonly CatalogEntry[], process: string): number {
  return entries.reduce(
    (most, entry) =>
      entry.process === process
        ? Math.max(most, entry.starters?.filter(({ kind }) => kind === 'timer').length ?? 0)
        : most,
    0,
  );
}

/**
 * The version of each publication. It is a new one, which no deployment holds yet, where the content has changed or
 * would now be bound to other versions.
 */
export function versionsFor(
  catalog: Catalog,
  publications: readonly Publication[],
  deployedAt: string,
): Entry[] {
  const byProcess = (entries: Entry[]): Map<string, Entry> =>
    new Map(entries.map((each) => [each.process, each]));
  const [latest, current] = [byProcess(catalog.entries), byProcess(currentEntries(catalog))];
  const [retired, coming] = [new Map(catalog.retired), new Set(publications.map(({ process }) => process))];
  const changed = new Set<string>();
  const versionOf = (process: string): number => {
    const version = (coming.has(process) ? latest : current).get(process)?.version ?? 0;
    return changed.has(process) ? Math.max(version, retired.get(process) ?? 0) + 1 : version;
  };
  const differs = ({ process, digest, callees }: Publication): boolean => {
    const known = latest.get(process);
    return (
      known?.digest !== digest ||
      callees.some((callee) => (own(known.bindings, callee) ?? 0) !== versionOf(callee))
    );
  };
  // A new version of one process changes the binding of those that call it, and so on.
  for (let next; (next = publications.find((each) => !changed.has(each.process) && differs(each)));)
    changed.add(next.process);

  return publications.map(({ process, callees, ...published }) => {
    const known = latest.get(process);
    if (known && !changed.has(process)) return known;
    const bindings = Object.fromEntries(
      callees.filter((callee) => versionOf(callee) > 0).map((callee) => [callee, versionOf(callee)]),
    );
    return { ...published, process, version: versionOf(process), bindings, deployedAt, deployments: [] };
  });
}

/** As clients get it. The list of deployments can be long. */
export function plainEntry({ deployments: _, ...entry }: Entry): CatalogEntry {
  return entry;
}
