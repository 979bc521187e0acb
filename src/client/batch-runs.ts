/** Talks to the workflows of batch jobs, for the SDK and for work items. */
import { createHash } from 'node:crypto';
import { WorkflowExecutionAlreadyStartedError, type WorkflowHandle } from '@temporalio/client';
import {
  BATCH_JOB_TYPE,
  batchJobTerms,
  batchJobWorkflowId,
  type BatchJobInput,
  type BatchJobMemo,
} from '../../workflows/batch-contract';
import { WITHDRAW_JOB_SIGNAL } from '../../workflows/contract';
import { INDEX_KEY } from '../../workflows/search-index';
import { isActive, type BatchJobState, type BatchOrder } from '../batch/job';
import { createBatchJob } from '../batch/life-cycle';
import { batchJobSummary, type BatchJob, type BatchJobSummary } from '../batch/view';
import { TokenwayError } from './errors';
import { listInstances } from './instance-list';
import { checkSize, type Instances } from './instances';
import { passes, unlessClosed, viewOfJob } from './job-workflows';
import type { Link } from './link';
import type { Page, Paging } from './paging';
import { literal, pageOfRuns } from './visibility';

export interface BatchJobFilter extends Paging {
  state?: BatchJobState;
  name?: string;
  location?: string;
  instance?: string;
  process?: string;
}

/** One whose workflow was terminated does not know that nothing follows it any more. */
function asClosed<T extends BatchJobSummary>(job: T): T {
  return isActive(job) ? { ...job, state: 'abandoned' } : job;
}

async function everyPage<T>(list: (cursor: string | undefined) => Promise<Page<T>>): Promise<T[]> {
  const all: T[] = [];
  for (let cursor: string | undefined; ;) {
    const { items, next } = await list(cursor);
    all.push(...items);
    if (next === null) return all;
    cursor = next;
  }
}

export class BatchRuns {
  constructor(
    private readonly link: Link,
    private readonly instances: Instances,
  ) {}

  handleOf(id: string): WorkflowHandle {
    return this.link.temporal.workflow.getHandle(batchJobWorkflowId(this.link.taskQueue, id));
  }

  /** The same id again starts nothing, and is refused unless `asked` is the same too. */
  async submit(order: BatchOrder, asked: unknown): Promise<void> {
    const { temporal, taskQueue } = this.link;
    const input: BatchJobInput = { job: createBatchJob(order, Date.now()) };
    const request = createHash('sha256').update(JSON.stringify(asked)).digest('base64url').slice(0, 22);
    const memo = { batchJob: batchJobSummary(input.job), request } satisfies BatchJobMemo;
    checkSize(input);
    await this.link.call(async () => {
      try {
        await temporal.workflow.start(BATCH_JOB_TYPE, {
          workflowId: batchJobWorkflowId(taskQueue, order.id),
          taskQueue,
          args: [input],
          workflowIdReusePolicy: 'REJECT_DUPLICATE',
          memo,
          typedSearchAttributes: [{ key: INDEX_KEY, value: batchJobTerms(memo.batchJob) }],
          staticSummary: (order.spec.name ?? order.spec.backend).slice(0, 120),
        });
      } catch (error) {
        if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
        if ((await this.handleOf(order.id).describe()).memo?.request !== request)
          throw new TokenwayError('conflict', `The id ${order.id} is taken by another batch job.`);
      }
    });
  }

  get(id: string): Promise<BatchJob> {
    return this.link.call(async () => {
      const job = await viewOfJob<BatchJob>(this.handleOf(id), asClosed);
      if (job) return job;
      throw new TokenwayError('not-found', `There is no batch job ${id}.`);
    });
  }

  async isActive(id: string): Promise<boolean> {
    const found = await this.link.call(() => this.handleOf(id).describe().catch(unlessClosed));
    return found?.status.name === 'RUNNING' && isActive(found.memo?.batchJob as BatchJobSummary);
  }

  list(filter: BatchJobFilter, onlyOpen = false): Promise<Page<BatchJobSummary>> {
    return this.link.call(async () => {
      // The index of a job that was terminated still has the state that it was in.
      const [orTerminated] = filter.state === 'abandoned' ? batchJobTerms({ state: filter.state }) : [];
      const { runs, next } = await pageOfRuns(
        this.link,
        [
          `WorkflowType = '${BATCH_JOB_TYPE}'`,
          onlyOpen ? `ExecutionStatus = 'Running'` : `ExecutionStatus != 'ContinuedAsNew'`,
          ...batchJobTerms(filter).map(
            (term) =>
              `(${INDEX_KEY.name} = ${literal(term)}${term === orTerminated ? ` OR ExecutionStatus = 'Terminated'` : ''})`,
          ),
        ],
        filter,
      );
      const items = runs
        .map(({ memo, isOpen }) => {
          const { batchJob } = memo as unknown as BatchJobMemo;
          return isOpen ? batchJob : asClosed(batchJob);
        })
        .filter((job) => passes(job, filter));
      return { items, next };
    });
  }

  async withdraw(id: string): Promise<void> {
    await this.link.call(() => this.handleOf(id).signal(WITHDRAW_JOB_SIGNAL).catch(unlessClosed));
  }

  /** Cancels a process's active instances, or one of them, and the jobs that its others have left running. */
  async cancelAll(process: string, instance: string | undefined): Promise<string[]> {
    const { link } = this;
    const active = await everyPage((cursor) =>
      link.call(() => listInstances(link, { process, state: 'active', cursor })),
    );
    const ids = active.map(({ id }) => id).filter((id) => (instance ?? id) === id);
    const { workflow } = link.temporal;
    for (const id of ids) await link.call(() => workflow.getHandle(id).cancel().catch(unlessClosed));
    for (const job of await everyPage((cursor) => this.list({ process, instance, cursor }, true)))
      if (!isActive(job) || !(await this.isAwaited(job, ids))) await this.withdraw(job.id);
    return ids;
  }

  /** `undefined` while the instance is active. One that has ended with an error was not cancelled. */
  async wasCancelled(instance: string): Promise<boolean | undefined> {
    try {
      const { state, error } = await this.link.call(() => this.instances.ownView(instance));
      return state === 'active' ? undefined : state === 'aborted' && error === null;
    } catch (error) {
      if (error instanceof TokenwayError && error.code === 'not-found') return false;
      throw error;
    }
  }

  /** An instance that has begun since the list was made would wait for ever on a job that is withdrawn. */
  private async isAwaited({ instance }: BatchJobSummary, cancelled: string[]): Promise<boolean> {
    return (
      instance !== null && !cancelled.includes(instance) && (await this.wasCancelled(instance)) === undefined
    );
  }
}
