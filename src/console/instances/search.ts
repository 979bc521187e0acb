/** The filters of the list of instances, as the address has them. */
import type { BulkFilter, InstanceFilter, InstanceSummary, Page } from '../../client';
import { api } from '../api';
import { downloadCsv } from '../ui';

export const NO_FILTERS = {
  process: '',
  version: '',
  node: '',
  key: '',
  cause: '',
  suspended: '',
  from: '',
  to: '',
};
export type Filters = typeof NO_FILTERS;

/** Midnight in the browser's time zone. */
function midnight(day: string, daysLater: number): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return /^\d{4}-/.test(day) && !Number.isNaN(date.getTime()) ? date.toISOString() : undefined;
}

export function criteriaOf({ process, version, node, key, cause, suspended, from, to }: Filters): BulkFilter {
  const all = {
    ...{ process, version: Number(version), node, key, cause, suspended: suspended !== '' },
    ...{ startedFrom: midnight(from, 0), startedBefore: midnight(to, 1) },
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** Every page of the list. */
export async function exportInstances(filter: InstanceFilter): Promise<void> {
  const all: InstanceSummary[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<InstanceSummary> = await api.get('/instances', { ...filter, limit: 1_000, cursor });
    all.push(...page.items);
    cursor = page.next;
  } while (cursor !== null);
  downloadCsv('instances.csv', [
    ['Id', 'Process', 'Version', 'Key', 'State', 'Suspended', 'Incidents', 'Waits at', 'Started'],
    ...all.map(({ id, process, version, key, state, isSuspended = false, incidents, waiting, startedAt }) => [
      id,
      process,
      version,
      key,
      state,
      isSuspended,
      incidents,
      waiting.join(', '),
      startedAt,
    ]),
  ]);
}
