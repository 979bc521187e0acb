/** Chooses a knowledge base and a session, and gathers the files of that base and of those that it includes. */
import path from 'node:path';
import { quoted } from '../../model/diagnostics';
import { sortOut } from '../archive';
import { textOfFile } from '../encoding';
import type { SourceFile } from '../source-file';
import type { Kjar } from './kjar';
import { isInPackages, type KnowledgeBase } from './kmodule';
import { START, type Reports } from './reports';

export interface Choice {
  kbase?: string;
  ksession?: string;
}

export interface Chosen {
  base: KnowledgeBase;
  session?: KnowledgeBase['sessions'][number];
}

/** `bases` are those of the kjar, and then those of its dependencies. */
export function choose(bases: readonly KnowledgeBase[], { kbase, ksession }: Choice): Chosen | undefined {
  const [{ kjar, diagnostics, element }] = bases as [KnowledgeBase];
  const refuse = (message: string, hint: string): undefined => {
    diagnostics.error('kmodule', element?.at ?? START, message, hint);
    return undefined;
  };
  const names = quoted(bases.map(({ name }) => name));
  const named = kbase === undefined ? bases : bases.filter(({ name }) => name === kbase).slice(0, 1);
  if (named.length === 0)
    return refuse(`There is no knowledge base "${String(kbase)}".`, `Use one of ${names}.`);
  if (ksession !== undefined) {
    const all = named.flatMap((base) => base.sessions.map((session) => ({ base, session })));
    // A kjar that declares nothing has these.
    if (!element && named[0] && /^default(Stateless)?KieSession$/.test(ksession)) return { base: named[0] };
    return (
      all.find(({ session }) => session.name === ksession) ??
      refuse(
        `There is no session "${ksession}"${kbase === undefined ? '' : ` in the knowledge base "${kbase}"`}.`,
        all.length > 0
          ? `Use one of ${quoted(all.map(({ session }) => session.name))}.`
          : 'Leave the session out.',
      )
    );
  }
  const [base, ...others] =
    kbase === undefined ? bases.filter((each) => each.kjar === kjar && each.isDefault) : named;
  if (!base || others.length > 0)
    return refuse(
      `The kjar has ${base ? 'several default knowledge bases' : 'no default knowledge base'}.`,
      `Choose one of ${names} as the kbase, or deploy a kjar that includes it.`,
    );
  const candidates = usualSessions(base);
  if (candidates.length > 1)
    return refuse(
      `The knowledge base "${base.name}" has no one default session.`,
      `Choose one of ${quoted(candidates.map(({ name }) => name))} as the ksession.`,
    );
  return { base, session: candidates[0] };
}

/** Several, if one of them has to be chosen. */
export function usualSessions({ sessions }: KnowledgeBase): KnowledgeBase['sessions'] {
  const stateful = sessions.filter(({ isStateful }) => isStateful);
  const defaults = stateful.filter(({ isDefault }) => isDefault);
  const candidates = defaults.length > 0 ? defaults : stateful;
  // Sessions differ here only in the handlers and listeners that they name.
  return candidates.some(({ element }) => element.elements.length > 0) ? candidates : candidates.slice(0, 1);
}

/** The base, and all that it includes, however far away. As in Drools, two may include each other. */
export function withIncludes(base: KnowledgeBase, bases: readonly KnowledgeBase[]): KnowledgeBase[] {
  for (const { name, kjar, element, diagnostics } of bases) {
    const first = bases.find((other) => other.name === name && other.element);
    if (element && first && first.element !== element && !name.startsWith('('))
      diagnostics.error(
        'kmodule',
        element.at,
        `${first.kjar === kjar ? 'This file' : first.kjar.name} already has a knowledge base "${name}".`,
        'Give each a name of its own, in a kjar and in its dependencies.',
      );
  }
  const found = new Set([base]);
  for (const { includes, element, diagnostics } of found)
    for (const wanted of includes) {
      const included = bases.find(({ name }) => name === wanted);
      if (included) found.add(included);
      else
        diagnostics.error(
          'kmodule',
          element?.attributeAt('includes') ?? START,
          `It includes the knowledge base "${wanted}", which neither the kjar nor a dependency has.`,
          `Add the kjar that has it to the pom's dependencies. There are ${quoted(bases.map(({ name }) => name))}.`,
        );
    }
  return [...found];
}

/** Drools 6 goes by a rule file's folder, and Drools 7 by the package that it declares. */
function packagesOf(entry: string, content: Buffer): string[] {
  const folder = path.posix.dirname(entry).replace(/^\.$/, '').replaceAll('/', '.');
  const text = /\.r?(drl|dslr)$/i.test(entry) ? textOfFile(content).replace(/\/\*[^]*?\*\//g, '') : '';
  const declared = /^[ \t]*package\s+([\w.$]+)/m.exec(text)?.[1];
  return declared === undefined ? [folder] : [folder, declared];
}

/** All the files of the bases' kjars. Those that are no definitions of the bases are only kept. */
export function filesOf(
  bases: readonly KnowledgeBase[],
  archiveOf: (kjar: Kjar) => string,
  reports: Reports,
): SourceFile[] {
  return [...new Set(bases.map(({ kjar }) => kjar))].flatMap((kjar) => {
    const { definitions } = sortOut(kjar.files, kjar.nameOf, reports.of(kjar.name));
    const byName = new Map(definitions.map((source) => [source.name, source]));
    return [...kjar.files].map(([entry, content]): SourceFile => {
      const source = byName.get(kjar.nameOf(entry));
      // Work definitions are in no package.
      const isRead =
        source !== undefined &&
        (/\.(wid|conf)$/i.test(entry) ||
          bases.some(
            (base) => base.kjar === kjar && isInPackages(base.packages, packagesOf(entry, content)),
          ));
      return {
        ...source,
        name: kjar.nameOf(entry),
        content,
        place: { archive: archiveOf(kjar), path: entry },
        isOnlyKept: !isRead,
      };
    });
  });
}
