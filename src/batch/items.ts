/** The names that processes know batch jobs by. */

export const BATCH_JOB_ITEM = 'BatchJob';
export const CANCEL_BATCH_JOBS_ITEM = 'CancelBatchJobs';
/** The code of the error that a job's failure is. */
export const BATCH_JOB_FAILED = 'BatchJobFailed';

/** A work item has each field of a job as a parameter: `pollInterval` is `PollInterval`. */
export function parameterOf(field: string): string {
  return field.charAt(0).toUpperCase() + field.slice(1);
}
