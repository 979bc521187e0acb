/** The open incidents of all instances, grouped by what caused them. */
import type { InstanceCriteria } from '../../workflows/bulk/contract';
import { causeOf, toListedIncident } from '../../workflows/incident-causes';
import type { IncidentView } from '../engine/instance-view';
import { checkOptions } from './errors';
import { CRITERIA, listOpen } from './instance-list';
import type { Link } from './link';

export type IncidentFilter = Omit<InstanceCriteria, 'state' | 'incidents'>;

/** Incidents of one process, node and code, whose messages differ only in numbers and ids. */
export interface IncidentCause extends Pick<IncidentView, 'node' | 'code'> {
  /** For the filter `cause`. */
  id: string;
  process: string;
  /** The beginning of the oldest incident's. */
  message: string;
  since: string;
  versions: number[];
  incidents: number;
  instances: number;
  /** The ids of up to ten of them. */
  examples: string[];
}

export interface IncidentCauses {
  /** The most frequent first. */
  items: IncidentCause[];
  /** More than 10,000 instances have incidents, and only the newest were counted. */
  isPartial: boolean;
}

const MAX_PAGES = 10;

export async function incidentCauses(link: Link, filter: IncidentFilter): Promise<IncidentCauses> {
  checkOptions(
    filter,
    CRITERIA.filter((name) => name !== 'incidents'),
  );
  const causes = new Map<string, IncidentCause>();
  let [cursor, pages]: [string | undefined, number] = [undefined, 0];
  do {
    const { items, next } = await listOpen(link, { ...filter, incidents: true }, cursor);
    for (const { id: instance, process, version, incidents } of items) {
      const counted = new Set<string>();
      for (const { incident, count } of incidents) {
        const id = causeOf(process, instance, incident);
        const { node, code, message, at: since } = toListedIncident(incident);
        if ((filter.cause ?? id) !== id || (filter.node ?? node) !== node) continue;
        const cause = causes.get(id) ?? {
          ...{ id, process, node, code, message, since },
          ...{ versions: [], incidents: 0, instances: 0, examples: [] },
        };
        causes.set(id, cause);
        if (since < cause.since) Object.assign(cause, { since, message });
        cause.incidents += count;
        if (counted.has(id)) continue;
        counted.add(id);
        cause.instances += 1;
        cause.versions = [...new Set([...cause.versions, version])].sort((a, b) => a - b);
        if (cause.examples.length < 10) cause.examples.push(instance);
      }
    }
    cursor = next ?? undefined;
  } while (cursor !== undefined && ++pages < MAX_PAGES);
  const items = [...causes.values()].sort(
    (a, b) => b.incidents - a.incidents || a.since.localeCompare(b.since),
  );
  return { items, isPartial: cursor !== undefined };
}
