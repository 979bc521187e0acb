/** How the catalog numbers versions, and binds a process to those that it calls. */
import { own } from '../src/model/json';
import type { CatalogEntry, Publication } from './contract';

export function findEntry(
  entries: readonly CatalogEntry[],
  process: string,
  version?: number | null,
): CatalogEntry | undefined {
  const named = (key: 'process' | 'title'): CatalogEntry | undefined =>
    entries.findLast((entry) => entry[key] === process && (version ?? entry.version) === entry.version);
  return named('process') ?? named('title');
}

export function latestEntries(entries: readonly CatalogEntry[]): CatalogEntry[] {
  return [...new Map(entries.map((entry) => [entry.process, entry])).values()];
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

/** Adds a version of each process whose content has changed, or that would now be bound to other versions. */
export function publish(
  entries: CatalogEntry[],
  publications: readonly Publication[],
  deployedAt: string,
): (CatalogEntry & { isNew: boolean })[] {
  const latest = new Map(latestEntries(entries).map((entry) => [entry.process, entry]));
  const changed = new Set<string>();
  const versionOf = (process: string): number =>
    (latest.get(process)?.version ?? 0) + Number(changed.has(process));
  const differs = ({ process, digest, callees }: Publication): boolean => {
    const current = latest.get(process);
    return (
      current?.digest !== digest ||
      callees.some((callee) => (own(current.bindings, callee) ?? 0) !== versionOf(callee))
    );
  };
  // A new version of one process changes the binding of those that call it, and so on.
  for (let next; (next = publications.find((each) => !changed.has(each.process) && differs(each)));)
    changed.add(next.process);

  return publications.map(({ process, callees, ...published }) => {
    const current = latest.get(process);
    if (current && !changed.has(process)) return { ...current, isNew: false };
    const bindings = Object.fromEntries(
      callees.filter((callee) => versionOf(callee) > 0).map((callee) => [callee, versionOf(callee)]),
    );
    const entry = { ...published, process, version: versionOf(process), bindings, deployedAt };
    entries.push(entry);
    return { ...entry, isNew: true };
  });
}
