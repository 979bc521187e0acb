import { defineSearchAttributeKey } from '@temporalio/common';
import { proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { Activities, TimerStart } from '../contract';

const SCHEDULED_FOR = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');

const { startByTimer } = proxyActivities<Activities>({ startToCloseTimeout: '1m' });

/** What a timer start's Schedule runs. A Schedule's arguments are fixed, and too small a place for a definition. */
export function timerStart(start: TimerStart): Promise<string> {
  const { typedSearchAttributes, startTime } = workflowInfo();
  return startByTimer(start, (typedSearchAttributes.get(SCHEDULED_FOR) ?? startTime).toISOString());
}
