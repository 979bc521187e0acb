/** Talks to the workflows of the executor's jobs. */
import { WorkflowExecutionAlreadyStartedError, type WorkflowHandle } from '@temporalio/client';
import { JOB_TYPE, jobWorkflowId, WITHDRAW_JOB_SIGNAL, type JobInput } from '../../workflows/contract';
import { INDEX_KEY, jobTerms } from '../../workflows/search-index';
import { createJob, type JobOrder } from '../executor/job';
import { jobSummary, type ExecutorJobSummary } from '../executor/view';
import { checkSize } from './instances';
import { failItemOf, unlessClosed } from './job-workflows';
import type { Link } from './link';

export class Jobs {
  constructor(private readonly link: Link) {}

  handleOf(id: string): WorkflowHandle {
    return this.link.temporal.workflow.getHandle(jobWorkflowId(this.link.taskQueue, id));
  }

  /** The same id again starts nothing. */
  async submit(order: JobOrder): Promise<void> {
    const { temporal, taskQueue } = this.link;
    const input: JobInput = { job: createJob(order, Date.now()) };
    const summary = jobSummary(input.job);
    checkSize(input);
    await this.link.call(() =>
      temporal.workflow
        .start(JOB_TYPE, {
          workflowId: jobWorkflowId(taskQueue, order.id),
          taskQueue,
          args: [input],
          workflowIdReusePolicy: 'REJECT_DUPLICATE',
          memo: { job: summary },
          typedSearchAttributes: [{ key: INDEX_KEY, value: jobTerms(summary) }],
          staticSummary: order.command.slice(0, 120),
        })
        .catch((error: unknown) => {
          if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
        }),
    );
  }

  /** A job that was terminated could not tell its work item. */
  async reportIfTerminated({ id, instance }: ExecutorJobSummary): Promise<void> {
    if (instance === null || (await this.handleOf(id).describe()).status.name !== 'TERMINATED') return;
    await failItemOf(this.link, id, instance, `The job ${id} was terminated.`);
  }

  async withdraw(id: string): Promise<void> {
    await this.link.call(() => this.handleOf(id).signal(WITHDRAW_JOB_SIGNAL).catch(unlessClosed));
  }
}
