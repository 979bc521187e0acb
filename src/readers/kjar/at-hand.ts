/** Kjars as a test takes them: with those of their dependencies that are given too, and with no repository. */
import type { Diagnostic } from '../../model/diagnostics';
import { kjarsOf } from '../deployable';
import type { SourceFile } from '../source-file';
import { choose, type Choice } from './bases';
import { artifactsIn } from './kjar';
import { readKmodule } from './kmodule';
import { Reports } from './reports';
import { fileNameOf, gather, type Gathered } from './unit';

export interface AtHand {
  /** One for each kjar that no other needs. */
  units: Gathered[];
  others: SourceFile[];
  /** Of the kjars' own files. Reading a unit can add to them. */
  diagnostics(): Diagnostic[];
}

export function gatherAtHand(sources: readonly SourceFile[], choice: Choice): AtHand {
  const reports = new Reports();
  const opened = sources.map((source) => ({ source, kjars: kjarsOf(source) }));
  const all = opened
    .flatMap(({ kjars }) => kjars)
    .map((kjar) => ({ kjar, ...artifactsIn(kjar.pom), bases: readKmodule(kjar, reports) }));
  type Entry = (typeof all)[number];
  // A jar need not have its pom in it, so what it includes counts too.
  const needs = (entry: Entry, other: Entry): boolean =>
    entry !== other &&
    ((other.own !== undefined && entry.needed.includes(other.own)) ||
      entry.bases.some(({ includes }) => other.bases.some(({ name }) => includes.includes(name))));
  const roots = all.filter((entry) => !all.some((other) => needs(other, entry)));
  const units = (roots.length > 0 ? roots : all.slice(0, 1)).flatMap((root) => {
    const closure = new Set([root]);
    for (const entry of closure) for (const other of all) if (needs(entry, other)) closure.add(other);
    const bases = [...closure].flatMap((entry) => entry.bases);
    const chosen = choose(bases, choice);
    return chosen ? gather(chosen, bases, root.own ?? fileNameOf(root.kjar), reports) : [];
  });
  return {
    units,
    others: opened.flatMap(({ source, kjars }) => (kjars.length > 0 ? [] : source)),
    diagnostics: () =>
      reports
        .list()
        .map((each) =>
          each.message.startsWith('It includes')
            ? { ...each, hint: 'A test searches no repository. Name the jar or the folder of that kjar too.' }
            : each,
        ),
  };
}
