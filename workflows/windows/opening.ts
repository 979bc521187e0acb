import { defineSearchAttributeKey } from '@temporalio/common';
import { getExternalWorkflowHandle, workflowInfo } from '@temporalio/workflow';
import { policyId, RING_SIGNAL, type Opening, type Ring } from './contract';

const SCHEDULED_FOR = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');

/** What a policy's Schedule runs, since a Schedule cannot send a signal itself. */
export async function windowOpening({ name, since }: Opening): Promise<void> {
  const { typedSearchAttributes, startTime, taskQueue } = workflowInfo();
  const ring: Ring = { since, at: (typedSearchAttributes.get(SCHEDULED_FOR) ?? startTime).getTime() };
  await getExternalWorkflowHandle(policyId(taskQueue, name)).signal(RING_SIGNAL, ring);
}
