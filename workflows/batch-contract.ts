/** The names and shapes that a batch job's workflow, its activity and clients agree on. Only add to them. */
import type { BatchJobRecord, Finding, Step } from '../src/batch/job';
import type { BatchJobSummary } from '../src/batch/view';
import { RESERVED_ID_PREFIX } from './contract';
import { digest } from './search-index';

/** It has the query `view`, the update `cancel` and the signal `tokenway.withdraw`, as the executor's jobs do. */
export const BATCH_JOB_TYPE = 'tokenwayBatchJob';

export function batchJobWorkflowId(taskQueue: string, job: string): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/batch/${job}`;
}

export interface BatchJobInput {
  job: BatchJobRecord;
}

export interface BatchJobMemo {
  batchJob: BatchJobSummary;
  /** Of what was asked for, to tell a repeated request from another that has the same id. */
  request: string;
}

/** All that a step gets to know of its job. */
export type StepCall = Pick<
  BatchJobRecord,
  'id' | 'key' | 'spec' | 'origin' | 'site' | 'notes' | 'schedulerId' | 'outputs'
>;

export interface BatchActivities {
  stepBatchJob(step: Step, job: StepCall): Promise<Finding>;
}

const INDEXED = ['state', 'name', 'location', 'instance', 'process'] as const;

/** What batch jobs are found by. */
export function batchJobTerms(job: Partial<Pick<BatchJobSummary, (typeof INDEXED)[number]>>): string[] {
  return INDEXED.flatMap((field) =>
    typeof job[field] === 'string' ? `b${digest(`${field}:${job[field]}`)}` : [],
  );
}
