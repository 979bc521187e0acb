/** What changes the catalog. Each refuses before it changes anything. */
import { Refusal } from '../../src/engine/faults';
import { titleOf } from '../../src/model/rule-set';
import {
  MAX_CATALOG_SIZE,
  type Affected,
  type Catalog,
  type DeploymentRecord,
  type Published,
  type Selector,
  type Unit,
} from './contract';
import { deploymentsNamed, heldBy, holdingOf } from './lists';
import { findEntry, plainEntry, versionsFor, versionsOf, type Entry } from './versions';

export function publish(catalog: Catalog, { publications, ...unit }: Unit, deployedAt: string): Published {
  const { name, digest, release, strategy } = unit;
  if (
    release !== undefined &&
    catalog.deployments.some((each) => each.name === name && (each.release ?? release) !== release)
  )
    throw new Refusal(
      'conflict',
      `The release ${name} is deployed already, with other content. Give this one a new version or a -SNAPSHOT one, or undeploy that.`,
    );
  const entries = versionsFor(catalog, publications, deployedAt);
  // A kjar is known by its coordinates, whatever has been deployed since. Other files are known by what they hold.
  const holders = new Set(entries.flatMap(({ deployments }) => deployments));
  const last = catalog.deployments.findLast((each) =>
    strategy ? each.name === name : holders.has(each.id) && (each.name === name || each.digest === digest),
  );
  if (
    last?.digest === digest &&
    (strategy !== undefined || entries.every((each) => each.deployments.includes(last.id)))
  ) {
    const held = heldBy(catalog, last);
    return {
      deployment: { ...last, isNew: false },
      entries: publications.flatMap(({ process }) =>
        held
          .filter((each) => each.process === process)
          .map((each) => ({ ...plainEntry(each), isNew: false })),
      ),
    };
  }

  const record = { ...unit, id: catalog.lastDeployment + 1, deployedAt };
  const fresh = entries.filter(({ deployments }) => deployments.length === 0);
  if (sizeOf([catalog, record, fresh, entries.map(() => record.id)]) > MAX_CATALOG_SIZE)
    throw new Refusal(
      'conflict',
      `The catalog is full, with ${catalog.deployments.length} deployments. Undeploy some that are no longer used.`,
    );
  // What was inactive only with its deployments is active with this one.
  for (const entry of withoutActiveHolder(catalog, entries)) entry.isInactive = undefined;
  catalog.lastDeployment = record.id;
  catalog.deployments.push(record);
  catalog.entries.push(...fresh);
  for (const entry of entries) entry.deployments.push(record.id);
  return {
    deployment: { ...record, isNew: true },
    entries: entries.map((entry) => ({ ...plainEntry(entry), isNew: fresh.includes(entry) })),
  };
}

/** In UTF-8, where no character beyond ASCII takes more than three bytes. */
function sizeOf(value: unknown): number {
  return JSON.stringify(value).replace(/[\u0080-\uffff]/g, '...').length;
}

/** A version stays active while another deployment that holds it does. */
export function setActive(catalog: Catalog, selector: Selector, isActive: boolean): Affected {
  const mark = <T extends { isInactive?: true }>(all: T[]): T[] => {
    const changing = all.filter(({ isInactive = false }) => isInactive === isActive);
    for (const each of changing) each.isInactive = isActive ? undefined : true;
    return changing;
  };
  if ('process' in selector) {
    const { process, version } = selector;
    const entries =
      version === undefined ? versionsOf(catalog, process) : [findEntry(catalog, process, version)];
    return affected([], mark(entries));
  }
  const records = deploymentsNamed(catalog, selector.deployment);
  const changed = mark(records);
  const held = heldBy(catalog, ...records);
  return affected(changed, mark(isActive ? held : withoutActiveHolder(catalog, held)));
}

function withoutActiveHolder(catalog: Catalog, entries: Entry[]): Entry[] {
  const active = new Set(catalog.deployments.flatMap(({ id, isInactive }) => (isInactive ? [] : id)));
  return entries.filter(({ deployments }) => !deployments.some((id) => active.has(id)));
}

/** Takes out the deployments, and the versions that no other holds. */
export function undeploy(catalog: Catalog, deployment: number | string): Affected {
  const records = deploymentsNamed(catalog, deployment);
  const ids = new Set(records.map(({ id }) => id));
  const held = heldBy(catalog, ...records);
  const going = held.filter(({ deployments }) => deployments.every((id) => ids.has(id)));
  const staying = catalog.entries.filter((entry) => !going.includes(entry));
  for (const caller of staying) {
    const calls = [...Object.entries(caller.bindings), ...(caller.pins ?? [])];
    const callee = going.find((each) =>
      calls.some(([name, version]) => name === each.process && version === each.version),
    );
    if (callee)
      throw new Refusal(
        'conflict',
        `Version ${caller.version} of the ${titleOf(caller.process)}, in deployment ${caller.deployments.join(' and ')}, is bound to version ${callee.version} of the ${titleOf(callee.process)}. Undeploy that first, or only deactivate this.`,
      );
  }
  const retired = new Map(catalog.retired);
  for (const { process, version } of going)
    retired.set(process, Math.max(version, retired.get(process) ?? 0));
  catalog.retired = [...retired];
  catalog.entries = staying;
  catalog.deployments = catalog.deployments.filter(({ id }) => !ids.has(id));
  for (const entry of held) entry.deployments = entry.deployments.filter((id) => !ids.has(id));
  const result = affected(records, going);
  for (const entry of withoutActiveHolder(catalog, held)) entry.isInactive = true;
  const kept = new Set(catalog.deployments.map(({ session }) => session));
  return {
    ...result,
    sessions: [...new Set(records.flatMap(({ session }) => (kept.has(session) ? [] : (session ?? []))))],
  };
}

function affected(records: DeploymentRecord[], entries: Entry[]): Affected {
  return { deployments: records.map(({ id }) => id), versions: entries.map(holdingOf) };
}
