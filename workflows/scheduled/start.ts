import { proxyActivities, upsertMemo, upsertSearchAttributes } from '@temporalio/workflow';
import { scheduledTime } from '../events/timer-start';
import { INDEX_KEY } from '../search-index';
import {
  executionTerms,
  type ScheduledActivities,
  type ScheduledExecution,
  type ScheduledStart,
} from './contract';

const { startBySchedule } = proxyActivities<ScheduledActivities>({
  startToCloseTimeout: '1m',
  retry: { maximumInterval: '30s' },
});

/** One firing of a scheduled workflow. Once it has closed, it is that firing's record. */
export async function scheduledStart(start: ScheduledStart): Promise<ScheduledExecution> {
  const execution = await startBySchedule(start, scheduledTime());
  // The input can be too large for a memo.
  const { input: _, ...listed } = execution;
  upsertMemo({ execution: listed });
  upsertSearchAttributes([{ key: INDEX_KEY, value: executionTerms(execution) }]);
  return execution;
}
