import type { Answer } from '../engine/messages';
import {
  beginAttempt,
  cancelJob,
  createJob,
  endAttempt,
  isWaiting,
  outcomeOf,
  type Job,
  type JobOrder,
} from '../executor/job';

/** The executor, on a test's clock. */
export class MemoryExecutor {
  readonly jobs = new Map<string, Job>();

  constructor(private readonly now: () => number) {}

  /** A job that stands for another team's workflow has nothing to run here, and so waits. */
  get next(): Job | undefined {
    let earliest: Job | undefined;
    for (const job of this.jobs.values())
      if (isWaiting(job) && !job.route && job.due < (earliest?.due ?? Infinity)) earliest = job;
    return earliest;
  }

  submit(order: JobOrder): Promise<void> {
    if (!this.jobs.has(order.id)) this.jobs.set(order.id, createJob(order, this.now()));
    return Promise.resolve();
  }

  withdraw(id: string): Promise<void> {
    const job = this.jobs.get(id);
    if (job && job.state !== 'error') cancelJob(job, this.now());
    return Promise.resolve();
  }

  /** Gives what the job's work item is to hear, if anything. */
  async attempt(job: Job, run: () => Promise<Answer>): Promise<Answer | undefined> {
    beginAttempt(job, this.now());
    endAttempt(job, await run(), this.now());
    return job.origin?.isAwaited ? outcomeOf(job) : undefined;
  }
}
