/** Imports instances in two rounds: all are tried in memory, and only then is any started. */
import { Misfit } from '../../engine/importing/rebuilding';
import type { Path } from '../../engine/importing/shapes';
import { checkOptions, TokenwayError } from '../errors';
import { storing } from '../stored';
import { at, Checker, type Checked, type Services } from './checker';
import { ImportError, pathText } from './error';
import { putAt, setAside, type Kept } from './kept';
import { readArrival } from './schema';
import type { ImportOptions, ImportOutcome, ImportProgress, ImportRemark, ImportReport } from './types';

const AT_ONCE = 16;

/** Begins nothing more once one has failed, and waits for those that are under way. */
async function inTurns(
  total: number,
  work: (index: number) => Promise<void>,
  report: (progress: Omit<ImportProgress, 'phase'>) => void,
): Promise<void> {
  let [next, done] = [0, 0];
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    while (next < total && failures.length === 0) {
      await work(next++);
      report({ done: ++done, total });
    }
  };
  await Promise.all(
    Array.from({ length: AT_ONCE }, () => lane().catch((error: unknown) => failures.push(error))),
  );
  if (failures.length > 0) throw failures[0];
}

export async function importInstances(
  services: Services,
  given: readonly unknown[],
  options: ImportOptions,
): Promise<ImportReport> {
  checkOptions(options, ['dryRun', 'onProgress']);
  if (!Array.isArray(given)) throw new TokenwayError('invalid', 'The instances to import must be a list.');
  const { link, instances } = services;
  const checker = new Checker(services);
  const { dryRun, onProgress } = options;
  const problems: ImportRemark[] = [];
  const warnings: ImportRemark[] = [];
  const placed = (index: number, remarks: readonly { path: Path; message: string }[]): ImportRemark[] =>
    remarks.map(({ path, message }) => ({ path: [index, ...path], message }));
  const inOrder = (remarks: ImportRemark[]): ImportRemark[] =>
    remarks.sort((a, b) => Number(a.path[0]) - Number(b.path[0]));
  const ids = new Set<string>();
  const outcomes: ImportOutcome[] = [];
  const starts: (Pick<Checked, 'deployed' | 'start'> & { kept: Kept[] })[] = [];

  const check = async (index: number): Promise<void> => {
    try {
      const kept: Kept[] = [];
      const arrival = readArrival(await at([], () => setAside(link, given[index], kept)));
      if (Array.isArray(arrival)) return void problems.push(...placed(index, arrival));
      if (ids.has(arrival.id)) throw new Misfit(['id'], `An earlier instance has the id ${arrival.id} too.`);
      ids.add(arrival.id);
      const { view, deployed, start, exists, taskIds, warnings: remarks } = await checker.check(arrival);
      const { id, process, version, waiting, timers } = view;
      const outcome = exists ? 'exists' : dryRun ? 'fits' : 'imported';
      outcomes[index] = {
        id,
        process,
        version,
        outcome,
        waiting,
        timers,
        taskIds: Object.fromEntries(taskIds),
      };
      if (exists) return;
      warnings.push(...placed(index, remarks));
      starts.push({ deployed, start, kept });
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      problems.push(...placed(index, [error]));
    }
  };
  await inTurns(given.length, check, (progress) => onProgress?.({ phase: 'checking', ...progress }));
  if (problems.length > 0) throw new ImportError(inOrder(problems));

  let started = 0;
  const launch = async (turn: number): Promise<void> => {
    const { deployed, start, kept } = starts[turn] as (typeof starts)[number];
    const values = Object.fromEntries(kept.map(({ path, value }) => [pathText(path), value]));
    await storing(link, instances.person, ['import', start.id], values, (references) => {
      for (const { path } of kept) putAt(start.imported, path, references[pathText(path)] ?? null);
      return link.call(() => instances.launch(deployed, start));
    });
    started += 1;
  };
  await inTurns(dryRun ? 0 : starts.length, launch, (progress) =>
    onProgress?.({ phase: 'importing', ...progress }),
  ).catch((error: unknown) => {
    if (!(error instanceof TokenwayError)) throw error;
    const message = `${error.message} ${started} of ${starts.length} instances were imported before that. Import the same again for the rest.`;
    throw new TokenwayError(error.code, message, [], { cause: error });
  });
  return { instances: outcomes, warnings: inOrder(warnings) };
}
