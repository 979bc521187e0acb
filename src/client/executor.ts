import { randomUUID } from 'node:crypto';
import { WorkflowNotFoundError } from '@temporalio/client';
import { CANCEL_JOB_UPDATE, JOB_TYPE, REQUEUE_JOB_UPDATE } from '../../workflows/contract';
import { INDEX_KEY, jobTerms } from '../../workflows/search-index';
import { readUserVariables } from '../engine/commands/arguments';
import { JOB_STATES, type JobState } from '../executor/job';
import { millisecondsIn, policyOf } from '../executor/order';
import type { ExecutorJob, ExecutorJobSummary } from '../executor/view';
import { quoted } from '../model/diagnostics';
import { isJsonObject, type JsonObject } from '../model/json';
import { checkOptions, TokenwayError } from './errors';
import { checkSize, randomSuffix } from './instances';
import { passes, pollUntil, viewOfJob } from './job-workflows';
import { Jobs } from './jobs';
import type { Link } from './link';
import { instantOf, type Variables, type WaitOptions } from './options';
import type { Page, Paging } from './paging';
import { storing, type Purpose } from './stored';
import { literal, pageOfRuns } from './visibility';

export interface RequeueJobOptions {
  /** A time, or a duration from now such as `10m` or `PT1H`. By default, now. */
  due?: Date | string;
  /** When it is requeued, these replace the job's own of the same names. */
  data?: Variables;
}

export interface CreateJobOptions extends RequeueJobOptions {
  /** By default, one is made. The same `id` again creates nothing. */
  id?: string;
  /** After the first attempt. By default 3. */
  retries?: number;
  /** The waits before the retries, such as `5s, 1m, 1h`. The last stands for the rest. By default `3s`. */
  retryDelay?: string;
  /** From 0 to 9, the highest. */
  priority?: number;
  businessKey?: string;
}

export interface ExecutorJobFilter extends Paging {
  state?: JobState;
  command?: string;
  businessKey?: string;
  instance?: string;
}

const MAX_NAME_LENGTH = 200;

function checkName(name: string, value: unknown, most = MAX_NAME_LENGTH): void {
  if (typeof value !== 'string' || !/^\P{C}+$/u.test(value) || value.length > most)
    throw new TokenwayError('invalid', `A job's ${name} has 1 to ${most} printable characters.`);
}

function timeOf(due: Date | string | undefined): number {
  if (due === undefined) return Date.now();
  if (typeof due === 'string' && !/^\d{4}-/.test(due)) return Date.now() + millisecondsIn(['"due"', due]);
  const time = instantOf(due);
  if (Number.isNaN(time))
    throw new TokenwayError('invalid', `"due": "${String(due)}" is not a time such as 2026-01-05T09:00:00Z.`);
  return time;
}

/** One that was terminated does not know that it has stopped. */
function asClosed<T extends ExecutorJobSummary>(job: T): T {
  return job.state === 'done' || job.state === 'error' ? job : { ...job, state: 'cancelled', due: null };
}

function hasEnded({ state }: ExecutorJob): boolean {
  return state === 'done' || state === 'error' || state === 'cancelled';
}

/** The executor's jobs: those of `async` work items, and those with no process. */
export class Executor {
  private readonly jobs: Jobs;

  /** @internal Use the client's `executor`. */
  constructor(private readonly link: Link) {
    this.jobs = new Jobs(link);
  }

  /** Queues a job for the command of that name. */
  async create(command: string, options: CreateJobOptions = {}): Promise<ExecutorJob> {
    checkOptions(options, ['id', 'data', 'due', 'retries', 'retryDelay', 'priority', 'businessKey']);
    const { id = `job-${randomSuffix()}`, businessKey } = options;
    checkName('command', command);
    checkName('id', id, 128);
    if (businessKey !== undefined) checkName('business key', businessKey);
    // The jobs of work items go by those items' ids.
    if (/:\d+(\.\d+)?$/.test(id))
      throw new TokenwayError('invalid', "A job's id cannot end in a colon and a number.");
    const named = (name: keyof CreateJobOptions): [string, unknown] => [`"${name}"`, options[name]];
    await this.storing(['job', command, options.id], options.data, (data) =>
      this.jobs.submit({
        id,
        command,
        businessKey,
        key: `${id}/${randomUUID()}`,
        data,
        due: timeOf(options.due),
        ...policyOf({
          retries: named('retries'),
          retryDelay: named('retryDelay'),
          priority: named('priority'),
        }),
      }),
    );
    const job = await this.get(id);
    if (job.command !== command)
      throw new TokenwayError('conflict', `The id ${id} is taken by a job of ${job.command}.`);
    return job;
  }

  /** With the error of each attempt. */
  get(id: string): Promise<ExecutorJob> {
    return this.link.call(async () => {
      const job = await viewOfJob<ExecutorJob>(this.jobs.handleOf(id), asClosed);
      if (job) return job;
      throw new TokenwayError('not-found', `There is no job ${id}.`);
    });
  }

  /** Waits until it is done, has used up its retries, or was cancelled. */
  async result(id: string, { timeoutSeconds = Infinity }: WaitOptions = {}): Promise<ExecutorJob> {
    const job = await pollUntil(() => this.get(id), hasEnded, timeoutSeconds * 1000);
    if (!hasEnded(job)) throw new TokenwayError('timeout', `The job ${id} is still ${job.state}.`);
    return job;
  }

  /** It lags a moment behind the jobs. */
  list(filter: ExecutorJobFilter = {}): Promise<Page<ExecutorJobSummary>> {
    return this.link.call(async () => {
      checkOptions(filter, ['state', 'command', 'businessKey', 'instance', 'limit', 'cursor']);
      if (filter.state !== undefined && !JOB_STATES.includes(filter.state))
        throw new TokenwayError('invalid', `"state" must be one of ${quoted(JOB_STATES)}.`);
      const { runs, next } = await pageOfRuns(
        this.link,
        [
          `WorkflowType = '${JOB_TYPE}'`,
          `ExecutionStatus != 'ContinuedAsNew'`,
          ...jobTerms(filter).map((term) => `${INDEX_KEY.name} = ${literal(term)}`),
        ],
        filter,
      );
      const items = runs
        .map(({ memo, isOpen }) =>
          isOpen ? (memo.job as ExecutorJobSummary) : asClosed(memo.job as ExecutorJobSummary),
        )
        .filter((job) => passes(job, filter));
      return { items, next };
    });
  }

  /** A command that is running is interrupted. A work item that waits for the job gets an incident. */
  cancel(id: string): Promise<ExecutorJob> {
    return this.update(id, CANCEL_JOB_UPDATE, () => ({}));
  }

  /** Gives a job that has failed, was cancelled or is waiting a new turn, with all its retries. */
  async requeue(id: string, options: RequeueJobOptions = {}): Promise<ExecutorJob> {
    checkOptions(options, ['due', 'data']);
    return this.storing(['requeue', undefined], options.data, (data) =>
      this.update(id, REQUEUE_JOB_UPDATE, () => ({ due: timeOf(options.due), data })),
    );
  }

  private storing<T>(
    call: Purpose,
    given: Variables = {},
    send: (data: JsonObject) => Promise<T>,
  ): Promise<T> {
    if (!isJsonObject(given)) throw new TokenwayError('invalid', '"data" must be an object.');
    return storing(this.link, undefined, call, given, (data) => {
      readUserVariables(data);
      checkSize(data);
      return this.link.call(() => send(data));
    });
  }

  private update(id: string, name: string, argument: () => object): Promise<ExecutorJob> {
    return this.link.call(async () => {
      try {
        return await this.jobs
          .handleOf(id)
          .executeUpdate<ExecutorJob, [object]>(name, { args: [argument()] });
      } catch (error) {
        if (!(error instanceof WorkflowNotFoundError)) throw error;
        const job = await this.get(id);
        if (name === CANCEL_JOB_UPDATE && job.state === 'cancelled') {
          await this.jobs.reportIfTerminated(job);
          return job;
        }
        throw new TokenwayError(
          'conflict',
          `The job ${id} has closed in the state "${job.state}". Create another.`,
        );
      }
    });
  }
}
