/** What the configuration needs for an application's kjars, beside handlers. */
import type { MavenSettings } from '../../maven/settings';
import { own } from '../../model/json';
import type { Config } from '../../worker/configuration/schema';
import { listenersOf } from '../application';
import type { Base } from '../kjars';

/** A dependency that has no base which the kjar includes adds nothing to it, and need not be looked for. */
export function mavenFor(bases: readonly Base[]): MavenSettings | undefined {
  const libraries = new Set(bases.flatMap(({ lacking, isWhole }) => (isWhole ? lacking : [])));
  return libraries.size > 0 ? { libraries: [...libraries] } : undefined;
}

/** Listeners get no stub, since one that throws would hold its instances up. */
export function kjarNotes(bases: readonly Base[], existing: Config | undefined): string[] {
  const listeners = listenersOf(bases)
    .filter((name) => !own(existing?.listenerClasses, name))
    .map((name) => `A kjar names the listener ${name}. Port it to "listenerClasses" if it is still wanted.`);
  const dependencies = bases
    .filter(({ lacking, isWhole }) => lacking.length > 0 && (!isWhole || existing))
    .map(
      ({ kjar, lacking }) =>
        `${kjar.name} cannot find ${lacking.join(', ')}. Add a repository, or "libraries", to "maven" in the configuration.`,
    );
  return [...listeners, ...new Set(dependencies)];
}
