import { randomUUID } from 'node:crypto';
import { CANCEL_JOB_UPDATE } from '../../workflows/contract';
import { BATCH_JOB_STATES, isActive } from '../batch/job';
import type { BatchJobSpec } from '../batch/spec';
import type { BatchJob, BatchJobSummary } from '../batch/view';
import { quoted } from '../model/diagnostics';
import { BatchRuns, type BatchJobFilter } from './batch-runs';
import { checkOptions, TokenwayError } from './errors';
import { randomSuffix, type Instances } from './instances';
import { failItemOf, pollUntil, unlessClosed } from './job-workflows';
import type { Link } from './link';
import type { WaitOptions } from './options';
import type { Page } from './paging';

export interface SubmitBatchJobOptions {
  /** By default, one is made. The same `id` again submits nothing. */
  id?: string;
}

export interface CancelBatchJobOptions {
  /** Only stops following it: for a job that has no `cancel`, or whose location is gone. */
  force?: boolean;
}

/** How long `submit` and `cancel` wait for the scheduler, before they give the job as it stands. */
const COURTESY = 10_000;

/** Batch jobs: those of `BatchJob` work items and of topologies, and those with no process. */
export class Batch {
  private readonly runs: BatchRuns;

  /** @internal Use the client's `batch`. */
  constructor(
    private readonly link: Link,
    instances: Instances,
  ) {
    this.runs = new BatchRuns(link, instances);
  }

  /** Resolves once the scheduler has the job or has turned it down, or else after ten seconds. */
  async submit(job: BatchJobSpec, options: SubmitBatchJobOptions = {}): Promise<BatchJob> {
    checkOptions(options, ['id']);
    const { id = `batch-${randomSuffix()}` } = options;
    // The jobs of work items go by those items' ids.
    if (typeof id !== 'string' || !/^\P{C}{1,128}$/u.test(id) || /:\d+(\.\d+)?$/.test(id))
      throw new TokenwayError(
        'invalid',
        "A batch job's id has 1 to 128 printable characters, and does not end in a colon and a number.",
      );
    const { checkSpec, describeObjections } = await import('../batch/schema');
    const { spec, objections } = checkSpec(job);
    if (!spec) throw new TokenwayError('invalid', describeObjections(objections));
    await this.runs.submit({ id, key: randomUUID(), spec }, spec);
    return this.until(id, ({ state, trouble }) => state !== 'submitting' || trouble !== null, COURTESY);
  }

  /** With the end of its log. */
  get(id: string): Promise<BatchJob> {
    return this.runs.get(id);
  }

  /** Waits until it has ended, in whatever way, or is not followed. */
  async result(id: string, { timeoutSeconds = Infinity }: WaitOptions = {}): Promise<BatchJob> {
    const job = await this.until(id, (each) => !isActive(each), timeoutSeconds * 1000);
    if (isActive(job)) throw new TokenwayError('timeout', `The batch job ${id} is still ${job.state}.`);
    return job;
  }

  /** It lags a moment behind the jobs. */
  async list(filter: BatchJobFilter = {}): Promise<Page<BatchJobSummary>> {
    checkOptions(filter, ['state', 'name', 'location', 'instance', 'process', 'limit', 'cursor']);
    if (filter.state !== undefined && !BATCH_JOB_STATES.includes(filter.state))
      throw new TokenwayError('invalid', `"state" must be one of ${quoted(BATCH_JOB_STATES)}.`);
    return this.runs.list(filter);
  }

  /** Resolves once it has stopped, or else after ten seconds. A work item that waits for it gets an incident. */
  async cancel(id: string, options: CancelBatchJobOptions = {}): Promise<BatchJob> {
    checkOptions(options, ['force']);
    const asked = await this.link.call(() =>
      this.runs
        .handleOf(id)
        .executeUpdate<BatchJob, [CancelBatchJobOptions]>(CANCEL_JOB_UPDATE, { args: [options] })
        .catch(unlessClosed),
    );
    const isOver = ({ state, trouble }: BatchJob): boolean =>
      (state !== 'cancelling' && state !== 'submitted') || trouble !== null;
    if (asked) return this.until(id, isOver, COURTESY);
    const job = await this.get(id);
    // It has been submitted just now.
    if (isActive(job)) return this.cancel(id, options);
    if (job.state === 'abandoned') await this.reportIfTerminated(job);
    else if (job.state !== 'cancelled')
      throw new TokenwayError(
        'conflict',
        `The batch job ${id} has ended as "${job.state}", so it cannot be cancelled.`,
      );
    return job;
  }

  /** A job that was terminated in Temporal could not tell its work item. */
  private async reportIfTerminated({ id, instance, endedAt }: BatchJob): Promise<void> {
    if (instance === null || endedAt !== null) return;
    await this.link.call(() => failItemOf(this.link, id, instance, `The batch job ${id} was abandoned.`));
  }

  private until(id: string, holds: (job: BatchJob) => boolean, timeout: number): Promise<BatchJob> {
    return pollUntil(() => this.get(id), holds, timeout);
  }
}
