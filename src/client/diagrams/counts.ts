/** Where a process's instances are. It comes from Temporal's lists, which lag by a moment. */
import { listOpen, type Listed } from '../instance-list';
import type { Link } from '../link';

export interface NodeCount {
  node: string;
  /** Those that wait or have an incident there. */
  instances: number;
  incidents: number;
}

export interface VersionCounts {
  version: number;
  /** The active ones. */
  instances: number;
  withIncidents: number;
  nodes: NodeCount[];
}

export interface ProcessCounts {
  /** Those that have active instances, the newest first. */
  versions: VersionCounts[];
  /** There are more instances than were counted. */
  isPartial: boolean;
}

/** Each has up to 1,000 instances. */
const MOST_PAGES = 10;

async function listed(
  link: Link,
  process: string,
  incidents: boolean,
): Promise<[Listed[], isPartial: boolean]> {
  const found: Listed[] = [];
  let cursor: string | undefined;
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const criteria = { process, state: 'active', ...(incidents && { incidents }) } as const;
    const { items, next } = await link.call(() => listOpen(link, criteria, cursor));
    found.push(...items);
    if (next === null) return [found, false];
    cursor = next;
  }
  return [found, true];
}

function countsOf(instances: readonly Listed[]): VersionCounts[] {
  const versions = new Map<number, Omit<VersionCounts, 'nodes'> & { nodes: Map<string, NodeCount> }>();
  for (const { version, waiting, incidents } of instances) {
    const counts = versions.get(version) ?? {
      version,
      instances: 0,
      withIncidents: 0,
      nodes: new Map<string, NodeCount>(),
    };
    versions.set(version, counts);
    counts.instances += 1;
    counts.withIncidents += Number(incidents.length > 0);
    for (const node of new Set([...waiting, ...incidents.flatMap(({ incident }) => incident.node ?? [])])) {
      const at = counts.nodes.get(node) ?? { node, instances: 0, incidents: 0 };
      counts.nodes.set(node, at);
      at.instances += 1;
      for (const { incident, count } of incidents) if (incident.node === node) at.incidents += count;
    }
  }
  return [...versions.values()]
    .map(({ nodes, ...counts }) => ({
      ...counts,
      nodes: [...nodes.values()].sort((a, b) => b.instances - a.instances),
    }))
    .sort((a, b) => b.version - a.version);
}

export async function countInstances(link: Link, process: string): Promise<ProcessCounts> {
  // Only the list of those with incidents says where each incident is, and it finds them among any number of others.
  const [[active, isPartial], [troubled]] = await Promise.all([
    listed(link, process, false),
    listed(link, process, true),
  ]);
  const byId = new Map([...active, ...troubled].map((instance) => [instance.id, instance]));
  return { versions: countsOf([...byId.values()]), isPartial };
}
