/** What the workflow of a bulk operation needs done outside itself. */
import { Context } from '@temporalio/activity';
import type { BulkActivities, BulkFilter, BulkFinding, BulkOrder } from '../../workflows/bulk/contract';
import type { MigrateInput } from '../../workflows/contract';
import { causeOf } from '../../workflows/incident-causes';
import { TokenwayError } from '../client/errors';
import { listedOf, listOpen, meets } from '../client/instance-list';
import type { Instances } from '../client/instances';
import { inLanes } from '../client/lanes';
import type { Link } from '../client/link';
import type { Registry } from '../client/registry';
import type { Commands } from '../engine/commands/shapes';
import type { InstanceView } from '../engine/instance-view';

type Outcome = { is: 'done' | 'skipped' | 'refused'; findings?: Omit<BulkFinding, 'instance'>[] };

/** For one page of a list, whose instances may each have to be asked. */
const PATIENCE = 600_000;

/** An action is only for the instances that it can apply to. */
function narrowed({ action, filter }: BulkOrder): BulkFilter {
  if (action === 'retry' || action === 'skip') return { ...filter, incidents: true };
  return action === 'suspend' || action === 'resume' ? { suspended: action === 'resume', ...filter } : filter;
}

/** A filter by cause or node is about those incidents alone. */
function commandsFor(
  { action, filter, options }: BulkOrder,
  { id, process, incidents }: InstanceView,
): Commands['retry'][] {
  if ((action !== 'retry' && action !== 'skip') || (filter.cause ?? filter.node) === undefined)
    return [options];
  return incidents
    .filter((each) => [undefined, causeOf(process, id, each)].includes(filter.cause))
    .filter(({ node }) => (filter.node ?? node) === node)
    .map((each) => ({ ...options, incident: each.id }));
}

export function bulkActivities(link: Link, registry: Registry, instances: Instances): BulkActivities {
  async function migrate(order: BulkOrder, { id, process, version }: InstanceView): Promise<Outcome> {
    const { options, filter, key, by, dryRun } = order;
    // Going to its own version gives an instance the latest rules, which a filter has to ask for.
    if (version === options.version && filter.version !== version) return { is: 'skipped' };
    const target = await registry.findAny(process, options.version as number);
    const migration: MigrateInput = { ...options, ...target, id: key, by };
    const { misfits, warnings } = await instances.checkMigration(id, migration);
    if (misfits.length > 0)
      return {
        is: 'refused',
        findings: misfits.slice(0, 5).map(({ message }) => ({ kind: 'refused', message })),
      };
    if (!dryRun) await instances.update(id, 'migrate', migration);
    return { is: 'done', findings: warnings.slice(0, 5).map((message) => ({ kind: 'warning', message })) };
  }

  async function act(order: BulkOrder, id: string): Promise<Outcome> {
    const { action, key, by, dryRun } = order;
    // The list may be old by now, so the instance has the last word.
    const view = await instances.ownView(id);
    const isOver = view.state !== 'active' && view.tasks.length === 0 && view.incidents.length === 0;
    if (isOver || !meets(listedOf(view), narrowed(order))) return { is: 'skipped' };
    if (action === 'migrate') return migrate(order, view);
    const commands = commandsFor(order, view);
    for (const command of commands) {
      const given = { ...command, by, id: `${key}/${command.incident ?? ''}` };
      await (dryRun ? instances.rehearse(id, action, given) : instances.update(id, action, given));
    }
    return { is: commands.length > 0 ? 'done' : 'skipped' };
  }

  return {
    async selectInstances(order, cursor) {
      const { items, next } = await link.call(
        () => listOpen(link, narrowed(order), cursor ?? undefined),
        PATIENCE,
      );
      return { ids: items.map(({ id }) => id), next };
    },

    async actOnInstances(order, ids, room) {
      const isLastChance = Context.current().info.attempt >= 3;
      const outcomes = await inLanes(ids, (id) =>
        link
          .call(() => act(order, id))
          .catch((error: unknown): Outcome => {
            // One instance that never answers must not hold up the rest.
            if (!(error instanceof TokenwayError) || (error.code === 'unavailable' && !isLastChance))
              throw error;
            return { is: 'refused', findings: [{ kind: 'refused', message: error.message }] };
          }),
      );
      const count = (wanted: Outcome['is']): number => outcomes.filter(({ is }) => is === wanted).length;
      const findings = outcomes.flatMap(({ findings: own = [] }, index) =>
        own.map(({ kind, message }) => ({
          instance: ids[index] ?? '',
          kind,
          message: message.slice(0, 600),
        })),
      );
      return {
        done: count('done'),
        skipped: count('skipped'),
        refused: count('refused'),
        findings: findings.slice(0, room),
      };
    },
  };
}
