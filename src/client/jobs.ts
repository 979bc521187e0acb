/** Talks to the workflows of the executor's jobs. */
import {
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  type WorkflowHandle,
} from '@temporalio/client';
import {
  JOB_TYPE,
  jobWorkflowId,
  RELATIVE_SIGNAL,
  WITHDRAW_JOB_SIGNAL,
  type JobInput,
} from '../../workflows/contract';
import { INDEX_KEY, jobTerms } from '../../workflows/search-index';
import type { Message } from '../engine/messages';
import { createJob, type JobOrder } from '../executor/job';
import { jobSummary, type ExecutorJobSummary } from '../executor/view';
import { checkSize } from './instances';
import type { Link } from './link';

export function unlessClosed(error: unknown): undefined {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
}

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
    const failure = { code: 'handler-failed', message: `The job ${id} was terminated.` } as const;
    const message: Message = { kind: 'job', item: id.replace(/\.\d+$/, ''), answer: { failure } };
    await this.link.temporal.workflow
      .getHandle(instance)
      .signal(RELATIVE_SIGNAL, message)
      .catch(unlessClosed);
  }

  async withdraw(id: string): Promise<void> {
    await this.link.call(() => this.handleOf(id).signal(WITHDRAW_JOB_SIGNAL).catch(unlessClosed));
  }
}
