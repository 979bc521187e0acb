/** What the catalog tells of its deployments and versions. Lists have the newest first. */
import { Refusal } from '../../src/engine/faults';
import type {
  Catalog,
  DeploymentRecord,
  Holding,
  Listed,
  ListedDeployment,
  ListedVersion,
  Selector,
} from './contract';
import { findEntry, versionsOf, type Entry } from './versions';

/** So many keep a page well under Temporal's 2 MiB. */
const MAX_HOLDINGS = 4_000;

export function holdingOf({ process, version, isInactive }: Entry): Holding {
  return { process, version, isInactive };
}

export function heldBy({ entries }: Catalog, ...records: DeploymentRecord[]): Entry[] {
  const ids = new Set(records.map(({ id }) => id));
  return entries.filter(({ deployments }) => deployments.some((id) => ids.has(id)));
}

/** Oldest first. There is at least one. */
export function deploymentsNamed({ deployments }: Catalog, wanted: number | string): DeploymentRecord[] {
  const found = deployments.filter(
    ({ id, name, strategy }) => id === wanted || (strategy && name === wanted),
  );
  if (found.length > 0) return found;
  const hint =
    typeof wanted === 'string' ? " A deployment goes by its number, or by a kjar's coordinates." : '';
  throw new Refusal('not-found', `There is no deployment ${JSON.stringify(wanted)}.${hint}`);
}

/** The latest that holds it, so that a mended form needs no new version. Another, of bare definitions, takes no forms away. */
function supplierOf({ deployments }: Catalog, entry: Entry): DeploymentRecord {
  const ids = new Set(entry.deployments);
  return deployments
    .filter(({ id }) => ids.has(id))
    .reduce((before, next) =>
      before.hasResources && !next.hasResources && next.name !== before.name ? before : next,
    );
}

function listed(catalog: Catalog, record: DeploymentRecord): ListedDeployment {
  return { ...record, holds: heldBy(catalog, record).map(holdingOf) };
}

export function findDeployment(catalog: Catalog, selector: Selector): ListedDeployment {
  if ('deployment' in selector)
    return listed(catalog, deploymentsNamed(catalog, selector.deployment).at(-1) as DeploymentRecord);
  const entry = findEntry(catalog, selector.process, selector.version);
  return { ...supplierOf(catalog, entry), holds: [holdingOf(entry)] };
}

export function listDeployments(
  catalog: Catalog,
  limit: number,
  before?: number | null,
): Listed<ListedDeployment> {
  const items: ListedDeployment[] = [];
  let holdings = 0;
  for (const record of catalog.deployments.filter(({ id }) => id < (before ?? Infinity)).reverse()) {
    const item = listed(catalog, record);
    holdings += item.holds.length;
    if (items.length === limit || (items.length > 0 && holdings > MAX_HOLDINGS))
      return { items, hasMore: true };
    items.push(item);
  }
  return { items, hasMore: false };
}

export function listVersions(
  catalog: Catalog,
  process: string,
  limit: number,
  before?: number | null,
): Listed<ListedVersion> {
  const records = new Map(catalog.deployments.map((record) => [record.id, record]));
  const all = versionsOf(catalog, process).filter(({ version }) => version < (before ?? Infinity));
  const items = all.slice(-limit).map((entry) => {
    const [deployment = 0] = entry.deployments;
    return {
      ...holdingOf(entry),
      deployment,
      deployedAt: entry.deployedAt,
      deployedBy: records.get(deployment)?.deployedBy,
    };
  });
  return { items: items.reverse(), hasMore: all.length > limit };
}
