import {
  allHandlersFinished,
  condition,
  defineUpdate,
  proxyActivities,
  setHandler,
  sleep,
} from '@temporalio/workflow';
import type { SentEvent } from '../../src/engine/messages';
import { DELIVERED_UPDATE, type Activities } from '../contract';

/** Longer than lists lag behind the instances, on a server that keeps up. */
const LAG = '3s';

const { notifyListeners, startInstances } = proxyActivities<Activities>({
  startToCloseTimeout: '1h',
  heartbeatTimeout: '15s',
});

/** Takes an event to every instance that waits for it, and to start events. Gives the ids of the instances that it started. */
export async function broadcast(given: SentEvent): Promise<string[]> {
  const event = { ...given, sentAt: given.sentAt ?? Date.now() };
  const outcome: { started?: string[] } = {};
  setHandler(defineUpdate(DELIVERED_UPDATE), async () => {
    await condition(() => outcome.started !== undefined);
    return outcome.started;
  });
  const reached = await notifyListeners(event, []);
  outcome.started = await startInstances(event);
  // One that had only just begun to wait was not in the list yet.
  await sleep(LAG);
  await notifyListeners(event, [...reached, ...outcome.started]);
  await condition(allHandlersFinished);
  return outcome.started;
}
