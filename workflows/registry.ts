/** Deployed definitions. Each file's content has a workflow of its own, and one catalog numbers the versions. */
import {
  allHandlersFinished,
  condition,
  continueAsNew,
  defineQuery,
  defineUpdate,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { CatalogEntry, Publication, StoredDefinition } from './contract';
import { findEntry, latestEntries, publish } from './versions';

/** It never closes, because Temporal deletes a closed workflow after its retention. */
export async function storedDefinition(stored: StoredDefinition): Promise<void> {
  setHandler(defineQuery('definition'), () => stored.definition, { description: 'The compiled process' });
  setHandler(defineQuery('source'), () => stored.source, { description: 'The file, gzipped, in base64' });
  await condition(() => false);
}

export async function catalog(entries: CatalogEntry[] = []): Promise<void> {
  setHandler(defineQuery('processes'), () => latestEntries(entries), {
    description: 'The latest version of each process',
  });
  setHandler(
    defineQuery<CatalogEntry | null, [string, number?]>('find'),
    (process, version) => findEntry(entries, process, version) ?? null,
  );
  setHandler(
    defineUpdate<ReturnType<typeof publish>, [Publication[]]>('publish'),
    (publications) => publish(entries, publications, new Date().toISOString()),
    {
      // An error in the handler itself would fail the workflow task, and with it every start.
      validator: (publications: Publication[]) => void publish([...entries], publications, ''),
    },
  );
  await condition(() => workflowInfo().continueAsNewSuggested && allHandlersFinished());
  await continueAsNew<typeof catalog>(entries);
}
