import {
  CancellationScope,
  defineQuery,
  defineSignal,
  proxyActivities,
  rootCause,
  setHandler,
  sleep,
  upsertMemo,
} from '@temporalio/workflow';
import { figure } from '../../src/engine/limits';
import { messageOf } from '../../src/model/diagnostics';
import { VIEW_QUERY } from '../contract';
import {
  MAX_BULK_FINDINGS,
  MAX_BULK_INSTANCES,
  STOP_SIGNAL,
  type BulkActivities,
  type BulkOperation,
  type BulkOrder,
  type Selected,
} from './contract';

/** How far lists are behind the instances, such as those that the operation before this one has changed. */
const LAG = 1_500;

const { selectInstances, actOnInstances } = proxyActivities<BulkActivities>({
  startToCloseTimeout: '1h',
  heartbeatTimeout: '30s',
  retry: { maximumInterval: '1m', maximumAttempts: 20 },
});

/** Selects all its instances first, since acting on them changes the lists, and then takes them in turns. */
export async function bulkOperation(order: BulkOrder): Promise<BulkOperation> {
  const { id, action, filter, options, dryRun, by } = order;
  const operation: BulkOperation = {
    ...{ id, action, filter, options, dryRun },
    state: 'selecting',
    startedAt: new Date().toISOString(),
    startedBy: by?.actor ?? null,
    endedAt: null,
    ...{ total: 0, done: 0, skipped: 0, refused: 0, error: null, findings: [] },
  };
  let isStopped = false;
  const stop = (): void => void (isStopped = true);
  setHandler(defineQuery(VIEW_QUERY), () => operation, { description: 'How far it has got' });
  setHandler(defineSignal(STOP_SIGNAL), stop, { description: 'Stops after the instances that it is at' });
  CancellationScope.current().cancelRequested.catch(stop);

  try {
    await CancellationScope.nonCancellable(() => carryOut(order, operation, () => isStopped));
  } catch (error) {
    Object.assign(operation, { state: 'failed', error: rootCause(error) ?? messageOf(error) });
  }
  operation.endedAt = new Date().toISOString();
  publish(operation);
  return operation;
}

async function carryOut(order: BulkOrder, operation: BulkOperation, isStopped: () => boolean): Promise<void> {
  publish(operation);
  const ids = order.filter.instances ?? (await select(order, isStopped));
  // The list of ids would travel with each activity.
  const errand = { ...order, filter: { ...order.filter, instances: undefined } };
  Object.assign(operation, { state: 'running', total: ids.length });
  const turn = Math.max(Math.ceil(ids.length / 200), 24);
  let next = 0;
  for (; next < ids.length && !isStopped(); next += turn) {
    publish(operation);
    const room = MAX_BULK_FINDINGS - operation.findings.length;
    const { done, skipped, refused, findings } = await actOnInstances(
      errand,
      ids.slice(next, next + turn),
      room,
    );
    operation.done += done;
    operation.skipped += skipped;
    operation.refused += refused;
    operation.findings.push(...findings);
  }
  operation.state = isStopped() && (next === 0 || next < ids.length) ? 'cancelled' : 'completed';
}

async function select(order: BulkOrder, isStopped: () => boolean): Promise<string[]> {
  await sleep(LAG, { summary: 'Lets the lists catch up' });
  const found = new Set<string>();
  let cursor: string | null = null;
  do {
    const page: Selected = await selectInstances(order, cursor);
    for (const id of page.ids) found.add(id);
    if (found.size > MAX_BULK_INSTANCES)
      throw new Error(
        `More than ${figure(MAX_BULK_INSTANCES)} instances meet the filter, and none was touched. Take them in parts, by when they started.`,
      );
    cursor = page.next;
  } while (cursor !== null && !isStopped());
  return [...found];
}

function publish({ options: _, findings: __, filter, ...summary }: BulkOperation): void {
  upsertMemo({ operation: { ...summary, filter: { ...filter, instances: filter.instances?.slice(0, 5) } } });
}
