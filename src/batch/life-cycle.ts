/** The life of a batch job: which step is next, and what comes of it. The workflow only carries this out. */
import { Refusal } from '../engine/faults';
import type { Answer } from '../engine/messages';
import { mapValues } from '../model/json';
import { BATCH_JOB_FAILED } from './items';
import {
  BATCH_JOB_FORMAT,
  isActive,
  tailOf,
  type BatchJobRecord as Job,
  type BatchJobState,
  type BatchOrder,
  type Finding,
  type Step,
} from './job';

const MINUTE = 60_000;
/** How long a job that may still be running can be cancelled, and the files of one that has failed are kept. */
const GRACE = 7 * 24 * 60 * MINUTE;
/** Nothing waits on these steps' success, or nothing has been submitted yet. */
const PATIENCE: Partial<Record<Step, number>> = { prepare: 5, release: 3, watch: 100 };

export function createBatchJob(order: BatchOrder, now: number): Job {
  return {
    ...order,
    format: BATCH_JOB_FORMAT,
    state: 'submitting',
    createdAt: now,
    due: now,
    notes: {},
    submission: 'none',
    outputs: {},
    log: [],
    lineCount: 0,
  };
}

function has({ spec }: Job, operation: 'run' | 'cancel'): boolean {
  return spec.backend !== 'script' || spec[operation] !== undefined;
}

function mayStillRun(job: Job): boolean {
  return job.submission === 'running' && job.state !== 'abandoned' && !job.isReleased;
}

/** `undefined` once there is nothing more to do. */
export function nextStep(job: Job): { step: Step | 'report'; at: number } | undefined {
  const { site, state, due, isCancelAsked, endedAt = 0 } = job;
  if (isActive(job)) {
    if (!site) return { step: 'prepare', at: due };
    if (job.submission === 'none') return { step: isCancelAsked ? 'recover' : 'submit', at: due };
    return { step: isCancelAsked ? 'cancel' : 'poll', at: due };
  }
  const hasRemains = site !== undefined && state !== 'abandoned' && !job.isReleased;
  const isKept = mayStillRun(job) || (state === 'failed' && site?.keepsFailed);
  // Before the report, since the job that follows may need its name.
  if (hasRemains && !isKept) return { step: 'release', at: due };
  if (job.origin && !job.isReported) return { step: 'report', at: 0 };
  if (!hasRemains) return undefined;
  if (mayStillRun(job) && has(job, 'cancel')) {
    if (isCancelAsked) return { step: 'cancel', at: due };
    // Its work item is complete, and so will not hear of it if the instance is cancelled.
    if (state === 'submitted' && job.origin && !job.isOriginOver) return { step: 'watch', at: due };
  }
  return { step: 'release', at: Math.max(due, endedAt + GRACE) };
}

function end(job: Job, state: BatchJobState, now: number, error?: string): void {
  if (isActive(job)) Object.assign(job, { state, endedAt: now, error });
  else if (job.state === 'submitted' && state === 'cancelled') job.state = state;
}

export function takeFinding(job: Job, step: Step, finding: Finding, now: number): void {
  const { notes, schedulerId = job.schedulerId, detail = job.detail, outputs, log = [] } = finding;
  Object.assign(job, { schedulerId, detail, notes: { ...job.notes, ...notes }, due: now });
  job.outputs = { ...job.outputs, ...outputs };
  const lineCount = finding.lineCount ?? log.length;
  // The lines that are kept are numbered from the end, so there must be no gap among them.
  job.log = tailOf([
    ...(lineCount > log.length ? [] : job.log),
    ...log.map((line) => ({ ...line, at: now })),
  ]);
  job.lineCount += lineCount;
  if (finding.kind === 'trouble') return takeTrouble(job, step, finding, now);
  job.trouble = undefined;
  const interval = job.site?.pollInterval ?? 0;

  switch (finding.kind) {
    case 'elsewhere':
      job.taskQueue = finding.taskQueue;
      return;
    case 'prepared':
      job.site = finding.site;
      // They are at the location now. Their names still say which are the job's own.
      if ('files' in job.spec && job.spec.files) job.spec.files = mapValues(job.spec.files, () => '');
      return;
    case 'pending':
      job.due =
        now +
        Math.min(Math.max(interval, (now - (job.endedAt ?? now)) / 10), step === 'watch' ? MINUTE : 1_000);
      return;
    case 'submitted':
      job.submission = 'running';
      if (!has(job, 'run') && !(job.isCancelAsked && has(job, 'cancel'))) end(job, 'submitted', now);
      else if (job.isCancelAsked && !has(job, 'cancel')) end(job, 'abandoned', now);
      else if (job.state === 'submitting') job.state = 'queued';
      return;
    case 'queued':
    case 'running':
      if (job.isCancelAsked || !isActive(job)) return;
      job.state = finding.kind;
      job.due = now + interval;
      return;
    case 'unsubmitted':
      return end(job, 'cancelled', now);
    case 'completed':
    case 'cancelled':
      job.submission = 'ended';
      return end(job, finding.kind, now);
    case 'failed':
      job.submission = 'ended';
      return end(job, 'failed', now, finding.message);
    case 'refused':
    case 'lost':
      return giveUp(job, step, finding.message, now, finding.kind === 'refused');
    case 'origin':
      job.isOriginOver = true;
      job.isCancelAsked ||= finding.isCancelled;
      return;
    case 'released':
      job.isReleased = true;
  }
}

function takeTrouble(job: Job, step: Step, finding: Finding & { kind: 'trouble' }, now: number): void {
  const { message, patience = PATIENCE[step] ?? Infinity } = finding;
  const count = (job.trouble?.count ?? 0) + 1;
  job.trouble = count < patience ? { message, count } : undefined;
  if (job.trouble) job.due = now + Math.min(1_000 * 2 ** (count - 1), MINUTE);
  else giveUp(job, step, message, now, step === 'prepare');
}

function giveUp(job: Job, step: Step, message: string, now: number, isRefused: boolean): void {
  if (step === 'release') {
    job.isReleased = true;
  } else if (step === 'watch') {
    job.isOriginOver = true;
  } else if (step === 'cancel') {
    job.error = `It could not be cancelled, and may still be running. ${message}`;
    job.isCancelAsked = false;
    end(job, 'failed', now, job.error);
  } else {
    job.isRefused = isRefused;
    end(job, 'failed', now, step === 'poll' ? `${message} The job may still be running.` : message);
  }
}

export function checkCancellable(job: Job, force: boolean): void {
  const { id, state } = job;
  if (state === 'cancelled' || (force && isActive(job))) return;
  if (!isActive(job) && !mayStillRun(job))
    throw new Refusal('conflict', `The batch job ${id} has ended as "${state}", so it cannot be cancelled.`);
  if (job.site && !has(job, 'cancel'))
    throw new Refusal(
      'conflict',
      `The batch job ${id} has no cancel operation.${isActive(job) ? ' With "force", it is no longer followed.' : ''}`,
    );
}

/** With `force`, its scheduler is not asked. */
export function askToCancel(job: Job, force: boolean, now: number): void {
  if (isActive(job)) {
    if (!job.site) end(job, 'cancelled', now);
    else if (force || (job.submission === 'running' && !has(job, 'cancel'))) end(job, 'abandoned', now);
    else job.state = 'cancelling';
  }
  if (!job.isCancelAsked) job.trouble = undefined;
  job.isCancelAsked = true;
  job.due = now;
}

/** Its work item is gone, and wants no answer. */
export function withdraw(job: Job, now: number): void {
  job.isReported = true;
  askToCancel(job, false, now);
}

/** What the work item that waits for it is to hear. */
export function answerOf({ id, state, schedulerId, outputs, error = '', isRefused }: Job): Answer {
  if (state === 'completed' || state === 'submitted')
    return {
      work: { results: { BatchJob: id, JobId: schedulerId ?? null, State: state, Outputs: outputs } },
    };
  if (state !== 'failed')
    return { failure: { code: 'handler-failed', message: `The batch job ${id} was ${state}.` } };
  const message = `The batch job ${id} failed. ${error}`;
  return {
    failure: {
      code: 'handler-failed',
      message,
      exception: isRefused ? undefined : { type: BATCH_JOB_FAILED, message },
    },
  };
}
