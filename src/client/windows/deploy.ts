/** The part of a deployment that is for schedule windows. It is checked before the processes go in, and made after. */
import { CATALOG_QUERY } from '../../../workflows/windows/contract';
import type { Definition } from '../../model/definition';
import { Diagnostics, formatDiagnostic, quoted, type Diagnostic } from '../../model/diagnostics';
import type { PolicyReading } from '../../readers/policies';
import { baseName } from '../../readers/source-file';
import { EMPTY_CATALOG, type Catalog, type Objection } from '../../windows/board/catalog';
import { TokenwayError } from '../errors';
import type { Link } from '../link';
import type { Registry } from '../registry';
import { askBoard, changeBoard } from './board';
import { targetProblems } from './targets';
import type { DeployedWindows } from './types';

export interface WindowsPlan {
  diagnostics: Diagnostic[];
  carryOut(): Promise<DeployedWindows>;
}

export async function planWindows(
  link: Link,
  registry: Registry,
  reading: PolicyReading,
  coming: readonly Definition[],
): Promise<WindowsPlan> {
  const before = (await link.call(() => askBoard<Catalog>(link, CATALOG_QUERY))) ?? EMPTY_CATALOG;
  const { catalog, diagnostics } = reading.against(before);
  for (const { name, policy } of catalog.entries.filter((entry) =>
    reading.policies.some((each) => each.name === entry.name),
  ))
    for (const problem of await targetProblems(link, registry, policy, coming)) {
      const code = problem.path[0] === 'workflow_name' ? 'unknown-process' : 'invalid-policy';
      diagnostics.push(...reading.place({ ...problem, code, policy: name }));
    }
  const refusal = (objections: Objection[]): TokenwayError => {
    const late = objections.flatMap((objection) => reading.place(objection));
    const message =
      'Someone has changed the policies meanwhile. The processes were deployed, and the policies were not.';
    return new TokenwayError('invalid-definition', [message, ...late.map(formatDiagnostic)].join('\n'), late);
  };
  const { change } = reading;
  return {
    diagnostics: [...diagnostics, ...leftBehind(reading, before)],
    async carryOut() {
      const news = await changeBoard(link, change, refusal);
      const isNew = (name: string, text: string): boolean =>
        before.dsls.find((each) => each.name === name)?.text !== text;
      return {
        policies: reading.policies.map(({ name }) => ({ name, isNew: news.includes(name) })),
        dsls: (change.dsls ?? []).map(({ name, text }) => ({ name, isNew: isNew(name, text) })),
        metricEventTtl: catalog.metricEventTtl,
      };
    },
  };
}

/** A policy that was renamed in its file would otherwise launch twice, unnoticed. */
function leftBehind({ policies }: PolicyReading, { entries }: Catalog): Diagnostic[] {
  return [...new Set(policies.map(({ source }) => source.name))].flatMap((file) => {
    const gone = entries.filter(
      (entry) => entry.file === baseName(file) && !policies.some(({ name }) => name === entry.name),
    );
    const diagnostics = new Diagnostics(file);
    if (gone.length > 0)
      diagnostics.warning(
        'left-policy',
        { line: 1, column: 1 },
        `A file of this name once had ${quoted(gone.map(({ name }) => name))}, which will go on launching.`,
        'A deployment deletes no policy. "tokenway windows delete" does.',
      );
    return diagnostics.list();
  });
}
