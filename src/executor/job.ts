/** The life of one of the executor's jobs. Its workflow and the memory runtime both go by this. These shapes are stored. */
import { Refusal, type Fault } from '../engine/faults';
import type { WorkItemCall } from '../engine/handler-protocol';
import type { Answer } from '../engine/messages';
import type { JsonObject } from '../model/json';
import type { ForeignRoute } from '../model/settings';

export const JOB_STATES = ['queued', 'running', 'retrying', 'done', 'error', 'cancelled'] as const;
export type JobState = (typeof JOB_STATES)[number];

const REMEMBERED_ATTEMPTS = 100;
/** How long a job that has failed or was cancelled can be requeued. */
const GRACE = 7 * 24 * 60 * 60 * 1000;

export interface JobOrder {
  id: string;
  command: string;
  data: JsonObject;
  /** The same for each attempt. */
  key: string;
  due: number;
  retries: number;
  /** The milliseconds before each retry. The last stands for the rest. */
  retryDelays: number[];
  /** From 0 to 9, the highest. */
  priority?: number;
  businessKey?: string;
  /** In place of what the command is configured as. */
  route?: ForeignRoute;
  /** The work item that has asked for it. */
  origin?: Pick<WorkItemCall, 'id' | 'insertions' | 'webService'> & { instance: string; isAwaited: boolean };
}

export interface Job extends JobOrder {
  state: JobState;
  createdAt: number;
  /** When it came to its present state. */
  since: number;
  /** How many attempts have begun. */
  count: number;
  /** Those that have failed since it was last queued. */
  failures: number;
  attempts: { number: number; startedAt: number; endedAt?: number; failure?: Fault }[];
  results?: JsonObject;
}

export function createJob(order: JobOrder, now: number): Job {
  return { ...order, state: 'queued', createdAt: now, since: now, count: 0, failures: 0, attempts: [] };
}

function become(job: Job, state: JobState, now: number): void {
  job.state = state;
  job.since = now;
}

export function isWaiting({ state }: Job): boolean {
  return state === 'queued' || state === 'retrying';
}

/** When nothing more can happen to it. A failure that no process knows of waits for an operator, however long. */
export function closingTime({ state, since, origin }: Job): number {
  if (state === 'done') return since;
  return state === 'cancelled' || (state === 'error' && origin?.isAwaited) ? since + GRACE : Infinity;
}

export function beginAttempt(job: Job, now: number): void {
  become(job, 'running', now);
  job.attempts = [...job.attempts.slice(1 - REMEMBERED_ATTEMPTS), { number: ++job.count, startedAt: now }];
}

/** A command that finishes though it was cancelled has done its work, and so the job is done. */
export function endAttempt(job: Job, { work, failure }: Answer, now: number): void {
  Object.assign(job.attempts.at(-1) ?? {}, { endedAt: now, failure });
  if (!failure) {
    job.results = work?.results ?? {};
    return become(job, 'done', now);
  }
  if (job.state !== 'running') return;
  job.failures += 1;
  if (job.failures > job.retries) return become(job, 'error', now);
  job.due = now + (job.retryDelays[job.failures - 1] ?? job.retryDelays.at(-1) ?? 0);
  become(job, 'retrying', now);
}

export function checkCancellable({ id, state }: Job): void {
  if (state === 'done') throw new Refusal('conflict', `The job ${id} is done, so it cannot be cancelled.`);
}

export function cancelJob(job: Job, now: number): void {
  if (job.state !== 'cancelled' && job.state !== 'done') become(job, 'cancelled', now);
}

export function checkRequeueable({ id, state }: Job): void {
  if (state === 'running' || state === 'done')
    throw new Refusal('conflict', `The job ${id} is ${state}, so it cannot be requeued.`);
}

/** It gets all its retries again. */
export function requeueJob(job: Job, { due, data }: Partial<Pick<Job, 'due' | 'data'>>, now: number): void {
  job.due = due ?? now;
  job.data = { ...job.data, ...data };
  job.failures = 0;
  become(job, 'queued', now);
}

/** What the work item that waits for it is to hear, if anything. */
export function outcomeOf({ id, state, results, attempts, failures }: Job): Answer | undefined {
  if (state === 'done') return { work: { results } };
  if (state === 'cancelled')
    return { failure: { code: 'handler-failed', message: `The job ${id} was cancelled.` } };
  const failure = state === 'error' ? attempts.at(-1)?.failure : undefined;
  const message = `${failure?.message ?? ''} (Job ${id}, tried ${failures === 1 ? 'once' : `${failures} times`}.)`;
  return failure && { failure: { ...failure, message } };
}
