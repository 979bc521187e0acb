import { defineSearchAttributeKey } from '@temporalio/common';
import { proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { Activities, TimerStart } from '../contract';

const SCHEDULED_FOR = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');

const { startByTimer } = proxyActivities<Activities>({ startToCloseTimeout: '1m' });

/** The firing that a Schedule has started this workflow for, however late. */
export function scheduledTime(): string {
  const { typedSearchAttributes, startTime } = workflowInfo();
  return (typedSearchAttributes.get(SCHEDULED_FOR) ?? startTime).toISOString();
}

/** What a timer start's Schedule runs. A Schedule's arguments are fixed, and too small a place for a definition. */
export function timerStart(start: TimerStart): Promise<string> {
  return startByTimer(start, scheduledTime());
}
