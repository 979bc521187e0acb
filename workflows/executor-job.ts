/** One of the executor's jobs. It outlives any continue-as-new of the instance that has asked for it, and answers by signal. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  defineQuery,
  defineSignal,
  defineUpdate,
  getExternalWorkflowHandle,
  makeContinueAsNewFunc,
  setHandler,
  upsertMemo,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import { Refusal } from '../src/engine/faults';
import type { Answer, Message } from '../src/engine/messages';
import {
  beginAttempt,
  cancelJob,
  checkCancellable,
  checkRequeueable,
  closingTime,
  endAttempt,
  isWaiting,
  outcomeOf,
  requeueJob,
  type Job,
} from '../src/executor/job';
import { jobSummary, jobView, type ExecutorJob } from '../src/executor/view';
import {
  CANCEL_JOB_UPDATE,
  RELATIVE_SIGNAL,
  REQUEUE_JOB_UPDATE,
  VIEW_QUERY,
  WITHDRAW_JOB_SIGNAL,
  type JobInput,
} from './contract';
import { fitsPayload } from './process/payload';
import { refusing } from './refusing';
import { runErrand } from './routing';
import { INDEX_KEY, jobTerms } from './search-index';
import { LONGEST_WAIT } from './waiting';

type Requeueing = Parameters<typeof requeueJob>[1] | undefined;

export function executorJob({ job }: JobInput): Promise<ExecutorJob> {
  const runner = new JobRunner(job);
  CancellationScope.current().cancelRequested.catch(() => runner.close());
  return CancellationScope.nonCancellable(() => runner.run());
}

class JobRunner {
  private attempt: CancellationScope | undefined;
  private isWithdrawn = false;
  private isClosing = false;
  private changes = 0;
  private hasNews = false;

  constructor(private readonly job: Job) {
    setHandler(defineQuery(VIEW_QUERY), () => this.view(), { description: 'The job, with each attempt' });
    setHandler(defineSignal(WITHDRAW_JOB_SIGNAL), () => {
      this.isWithdrawn = true;
      this.close();
    });
    setHandler(defineUpdate(CANCEL_JOB_UPDATE), () => this.cancel(), {
      description: 'Stops the job',
      validator: () => refusing(() => checkCancellable(job)),
    });
    setHandler(
      defineUpdate<ExecutorJob, [Requeueing]>(REQUEUE_JOB_UPDATE),
      (changes) => {
        requeueJob(job, changes ?? {}, Date.now());
        this.changes += 1;
        return this.view();
      },
      {
        description: 'Queues the job again, with all its retries: { "due"?, "data"? }',
        validator: (changes: Requeueing) =>
          refusing(() => {
            checkRequeueable(job);
            if (!Number.isFinite(changes?.due ?? 0) || !fitsPayload([job, changes]))
              throw new Refusal(
                'invalid',
                '"due" is in milliseconds since 1970, and "data" is at most 2 MiB.',
              );
          }),
      },
    );
  }

  /** Nobody is to requeue it. One that has failed stays so. */
  close(): void {
    this.isClosing = true;
    if (this.job.state === 'error') this.changes += 1;
    else this.cancel();
  }

  private cancel(): ExecutorJob {
    this.hasNews ||= this.job.state !== 'cancelled' && this.job.state !== 'error';
    cancelJob(this.job, Date.now());
    this.attempt?.cancel();
    this.changes += 1;
    return this.view();
  }

  async run(): Promise<ExecutorJob> {
    const { job } = this;
    for (;;) {
      const seen = this.changes;
      if (workflowInfo().continueAsNewSuggested && isWaiting(job)) await this.continueAsNew();
      if (isWaiting(job) && job.due <= Date.now()) {
        await this.tryOnce();
        continue;
      }
      this.publish();
      if (this.hasNews) await this.report();
      if (this.changes !== seen) continue;
      const next = isWaiting(job) ? job.due : this.isClosing ? 0 : closingTime(job);
      if (!isWaiting(job) && next <= Date.now()) return this.view();
      const hasChanged = (): boolean => this.changes !== seen;
      if (next === Infinity) await condition(hasChanged);
      else if (next > Date.now()) await condition(hasChanged, Math.min(next - Date.now(), LONGEST_WAIT));
    }
  }

  private view(): ExecutorJob {
    const view = jobView(this.job);
    return fitsPayload(view) ? view : { ...view, data: { $omitted: 'too large' } };
  }

  private async tryOnce(): Promise<void> {
    const { job } = this;
    beginAttempt(job, Date.now());
    this.publish();
    const { id, command, data, key, businessKey, origin, count, priority } = job;
    this.attempt = new CancellationScope();
    const answer: Answer = await this.attempt.run(() =>
      runErrand(
        {
          name: command,
          summary: command,
          // Temporal has five, and its first is the highest.
          priority: priority === undefined ? undefined : { priorityKey: 5 - Math.floor(priority / 2) },
          call: (activities) => activities.runCommand({ id, command, data, key, businessKey, origin, count }),
          foreign: { id: key, argument: data },
        },
        job.route,
      ),
    );
    this.attempt = undefined;
    endAttempt(job, answer, Date.now());
    this.hasNews = true;
  }

  private async report(): Promise<void> {
    const { origin } = this.job;
    const answer = outcomeOf(this.job);
    this.hasNews = false;
    if (!answer || !origin?.isAwaited || this.isWithdrawn) return;
    const message: Message = { kind: 'job', item: origin.id, answer };
    // An instance that has closed wants no answer.
    await getExternalWorkflowHandle(origin.instance)
      .signal(RELATIVE_SIGNAL, message)
      .catch(() => undefined);
  }

  private publish(): void {
    const summary = jobSummary(this.job);
    if (JSON.stringify(workflowInfo().memo?.job) === JSON.stringify(summary)) return;
    upsertMemo({ job: summary });
    upsertSearchAttributes([{ key: INDEX_KEY, value: jobTerms(summary) }]);
  }

  private async continueAsNew(): Promise<void> {
    await condition(allHandlersFinished);
    const input: JobInput = { job: this.job };
    if (isWaiting(this.job) && fitsPayload(input))
      await makeContinueAsNewFunc({ memo: workflowInfo().memo })(input);
  }
}
