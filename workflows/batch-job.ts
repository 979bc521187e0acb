/** One batch job. It outlives any continue-as-new of the instance that has asked for it, and answers by signal. */
import {
  allHandlersFinished,
  CancellationScope,
  condition,
  defineQuery,
  defineSignal,
  defineUpdate,
  getExternalWorkflowHandle,
  makeContinueAsNewFunc,
  proxyActivities,
  rootCause,
  setHandler,
  upsertMemo,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import type { BatchJobRecord, Finding, Step } from '../src/batch/job';
import {
  answerOf,
  askToCancel,
  checkCancellable,
  nextStep,
  takeFinding,
  withdraw,
} from '../src/batch/life-cycle';
import { batchJobSummary, batchJobView, type BatchJob } from '../src/batch/view';
import type { Message } from '../src/engine/messages';
import { messageOf } from '../src/model/diagnostics';
import { batchJobTerms, type BatchActivities, type BatchJobInput } from './batch-contract';
import { CANCEL_JOB_UPDATE, RELATIVE_SIGNAL, VIEW_QUERY, WITHDRAW_JOB_SIGNAL } from './contract';
import { refusing } from './refusing';
import { INDEX_KEY } from './search-index';

type Cancelling = { force?: unknown } | null | undefined;

export function batchJob({ job }: BatchJobInput): Promise<BatchJob> {
  const runner = new BatchJobRunner(job);
  CancellationScope.current().cancelRequested.catch(() => runner.cancel(false));
  return CancellationScope.nonCancellable(() => runner.run());
}

class BatchJobRunner {
  private inFlight: CancellationScope | undefined;
  private changes = 0;

  constructor(private readonly job: BatchJobRecord) {
    setHandler(defineQuery(VIEW_QUERY), () => batchJobView(job), {
      description: 'The batch job, with the end of its log',
    });
    setHandler(defineSignal(WITHDRAW_JOB_SIGNAL), () => this.change(() => withdraw(job, Date.now())));
    setHandler(
      defineUpdate<BatchJob, [Cancelling]>(CANCEL_JOB_UPDATE),
      (options) => this.cancel(options?.force === true),
      {
        description: 'Has its scheduler stop it. With { "force": true }, it is only no longer followed',
        validator: (options: Cancelling) => refusing(() => checkCancellable(job, options?.force === true)),
      },
    );
  }

  cancel(force: boolean): BatchJob {
    this.change(() => askToCancel(this.job, force, Date.now()));
    return batchJobView(this.job);
  }

  async run(): Promise<BatchJob> {
    const { job } = this;
    for (;;) {
      if (workflowInfo().continueAsNewSuggested) await this.continueAsNew();
      this.publish();
      const [next, seen] = [nextStep(job), this.changes];
      if (!next) return batchJobView(job);
      const wait = next.at - Date.now();
      if (wait > 0 && (await condition(() => this.changes !== seen, wait))) continue;
      if (this.changes !== seen) continue;
      if (next.step === 'report') await this.report();
      else takeFinding(job, next.step, await this.take(next.step), Date.now());
    }
  }

  private change(apply: () => void): void {
    const { job } = this;
    apply();
    this.changes += 1;
    // Any other step is left to end, since only its finding can say what there is to cancel.
    if (!job.site || job.state === 'abandoned') this.inFlight?.cancel();
  }

  /** The life cycle spaces the attempts, so that a job in trouble can still be cancelled, and continue as new. */
  private async take(step: Step): Promise<Finding> {
    const { id, key, spec, origin, site, notes, schedulerId, outputs, taskQueue } = this.job;
    const activities = proxyActivities<BatchActivities>({
      taskQueue,
      summary: step,
      startToCloseTimeout: '1 day',
      heartbeatTimeout: '15s',
      // A run that closed under a step which is just ending would fail its task, and the update in that.
      cancellationType: 'WAIT_CANCELLATION_COMPLETED',
      retry: { maximumAttempts: 1 },
    });
    const scope = (this.inFlight = new CancellationScope());
    const finding = await scope
      .run(() => activities.stepBatchJob(step, { id, key, spec, origin, site, notes, schedulerId, outputs }))
      .catch((error: unknown): Finding => {
        const reason = (rootCause(error) ?? messageOf(error)).slice(0, 2_000);
        return { kind: 'trouble', message: `The worker did not finish the step "${step}": ${reason}` };
      });
    this.inFlight = undefined;
    return scope.consideredCancelled && finding.kind !== 'prepared' && finding.kind !== 'submitted'
      ? { kind: 'pending' }
      : finding;
  }

  private async report(): Promise<void> {
    const { job } = this;
    job.isReported = true;
    if (!job.origin) return;
    const message: Message = { kind: 'job', item: job.origin.item, answer: answerOf(job) };
    // An instance that has closed wants no answer.
    await getExternalWorkflowHandle(job.origin.instance)
      .signal(RELATIVE_SIGNAL, message)
      .catch(() => undefined);
  }

  private publish(): void {
    const summary = batchJobSummary(this.job);
    const published = workflowInfo().memo?.batchJob as Record<string, unknown> | undefined;
    if (Object.entries(summary).every(([name, value]) => published?.[name] === value)) return;
    upsertMemo({ batchJob: summary });
    upsertSearchAttributes([{ key: INDEX_KEY, value: batchJobTerms(summary) }]);
  }

  private async continueAsNew(): Promise<void> {
    await condition(allHandlersFinished);
    const input: BatchJobInput = { job: this.job };
    await makeContinueAsNewFunc({ memo: workflowInfo().memo })(input);
  }
}
