/** One catalog for each task queue lists the deployments, and numbers the versions that they hold. */
import {
  allHandlersFinished,
  condition,
  continueAsNew,
  defineQuery,
  defineUpdate,
  proxyActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import { definitionId, type Activities } from '../contract';
import { refusing } from '../refusing';
import { publish, setActive, undeploy } from './changes';
import { emptyCatalog, filesId, type Catalog, type CatalogQueries, type CatalogUpdates } from './contract';
import { answerOf, copyOf, queriesOf } from './queries';
import { currentEntries, plainEntry, timerStartsOf, type Entry } from './versions';

const { scheduleStarts, discardStored } = proxyActivities<Activities>({ startToCloseTimeout: '1m' });

/** The workflows that hold its definitions and files. */
function storedFor({ entries, deployments }: Catalog): Set<string> {
  const { taskQueue } = workflowInfo();
  return new Set([
    ...entries.map(({ digest }) => definitionId(taskQueue, digest)),
    ...deployments.flatMap(({ files }) =>
      Array.from({ length: files.parts }, (_, part) => filesId(taskQueue, files, part)),
    ),
  ]);
}

function startingVersions(state: Catalog): Map<string, Entry> {
  return new Map(
    currentEntries(state).flatMap((entry) => (entry.isInactive ? [] : [[entry.process, entry]])),
  );
}

export async function catalog(state: Catalog = emptyCatalog()): Promise<void> {
  // In order, so that of two changes the later one's Schedules stay.
  let errands = Promise.resolve();
  let clearingsUnderWay = 0;

  /** Only the latest active version of a process has timer starts. */
  function reschedule(before: Map<string, Entry>, known: Entry[]): void {
    const [after, deployedAt] = [startingVersions(state), new Date().toISOString()];
    for (const [process, entry] of new Map([...before, ...after])) {
      if (before.get(process) === after.get(process)) continue;
      const earlier = timerStartsOf([...known, entry], process);
      const wanted = { ...plainEntry(entry), deployedAt, starters: after.get(process)?.starters };
      if (earlier > 0) errands = errands.then(() => scheduleStarts(wanted, earlier));
    }
  }

  function clear(before: Set<string>): void {
    const needed = storedFor(state);
    state.clearings++;
    clearingsUnderWay++;
    errands = errands.then(async () => {
      await discardStored([...before].filter((id) => !needed.has(id)));
      state.clearings++;
      clearingsUnderWay--;
    });
  }

  function handle<K extends keyof CatalogUpdates>(
    name: K,
    change: (catalog: Catalog, ...args: Parameters<CatalogUpdates[K]>) => ReturnType<CatalogUpdates[K]>,
  ): void {
    type Args = Parameters<CatalogUpdates[K]>;
    setHandler(
      defineUpdate<unknown, unknown[]>(name),
      async (...args) => {
        const [starting, known] = [startingVersions(state), state.entries];
        const stored = name === 'undeploy' ? storedFor(state) : undefined;
        const result = change(state, ...(args as Args));
        reschedule(starting, known);
        if (stored) clear(stored);
        await errands;
        return result;
      },
      // An error in the handler itself would fail the workflow task, and with it every start.
      { validator: (...args) => refusing(() => void change(copyOf(state), ...(args as Args))) },
    );
  }

  for (const query of Object.keys(queriesOf(state)) as (keyof CatalogQueries)[])
    setHandler(defineQuery<unknown, unknown[]>(query), (...args) => answerOf(state, query, args));
  handle('publish', (target, unit, clearings) =>
    clearings === target.clearings && clearingsUnderWay === 0
      ? publish(target, unit, new Date().toISOString())
      : null,
  );
  handle('setActive', setActive);
  handle('undeploy', undeploy);
  await condition(() => workflowInfo().continueAsNewSuggested && allHandlersFinished());
  await continueAsNew<typeof catalog>(state);
}
