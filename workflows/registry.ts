/** Deployed definitions. Each file's content has a workflow of its own, and one catalog numbers the versions. */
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
import type { Activities, CatalogEntry, Publication, StoredDefinition } from './contract';
import { findEntry, latestEntries, publish, timerStartsOf } from './versions';

const { scheduleStarts } = proxyActivities<Activities>({ startToCloseTimeout: '1m' });

/** It never closes, because Temporal deletes a closed workflow after its retention. */
export async function storedDefinition(stored: StoredDefinition): Promise<void> {
  setHandler(defineQuery('definition'), () => stored.definition, { description: 'The compiled process' });
  setHandler(defineQuery('source'), () => stored.source, { description: 'The file, gzipped, in base64' });
  await condition(() => false);
}

export async function catalog(entries: CatalogEntry[] = []): Promise<void> {
  // In order, so that of two deployments the later one's Schedules stay.
  let scheduling = Promise.resolve();
  setHandler(defineQuery('processes'), () => latestEntries(entries), {
    description: 'The latest version of each process',
  });
  setHandler(
    defineQuery<CatalogEntry | null, [string, number?]>('find'),
    (process, version) => findEntry(entries, process, version) ?? null,
  );
  setHandler(
    defineUpdate<ReturnType<typeof publish>, [Publication[]]>('publish'),
    async (publications) => {
      const published = publish(entries, publications, new Date().toISOString());
      for (const { isNew, ...entry } of published) {
        const earlier = timerStartsOf(entries, entry.process);
        if (isNew && earlier > 0) scheduling = scheduling.then(() => scheduleStarts(entry, earlier));
      }
      await scheduling;
      return published;
    },
    {
      // An error in the handler itself would fail the workflow task, and with it every start.
      validator: (publications: Publication[]) => void publish([...entries], publications, ''),
    },
  );
  await condition(() => workflowInfo().continueAsNewSuggested && allHandlersFinished());
  await continueAsNew<typeof catalog>(entries);
}
