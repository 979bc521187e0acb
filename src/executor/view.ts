/** A job as its users see it. These shapes are public. Times are ISO 8601 in UTC. */
import type { JsonObject } from '../model/json';
import { isWaiting, type Job, type JobState } from './job';
import { iso } from '../time/iso';

export interface ExecutorJobSummary {
  id: string;
  command: string;
  state: JobState;
  businessKey: string | null;
  /** The instance whose work item it does. */
  instance: string | null;
  createdAt: string;
  /** When it is next tried. */
  due: string | null;
  attemptCount: number;
}

export interface ExecutorJob extends ExecutorJobSummary {
  data: JsonObject;
  results: JsonObject | null;
  retriesLeft: number;
  /** The latest hundred. */
  attempts: ExecutorAttempt[];
}

export interface ExecutorAttempt {
  number: number;
  startedAt: string;
  endedAt: string | null;
  error: { type: string | null; message: string } | null;
}

export function jobSummary(job: Job): ExecutorJobSummary {
  const { id, command, state, businessKey = null, origin, createdAt, due, count } = job;
  return {
    id,
    command,
    state,
    businessKey,
    instance: origin?.instance ?? null,
    createdAt: iso(createdAt),
    due: isWaiting(job) ? iso(due) : null,
    attemptCount: count,
  };
}

export function jobView(job: Job): ExecutorJob {
  const { data, results = null, retries, failures, attempts } = job;
  return {
    ...jobSummary(job),
    data,
    results,
    retriesLeft: Math.max(retries - failures, 0),
    attempts: attempts.map(({ number, startedAt, endedAt, failure }) => ({
      number,
      startedAt: iso(startedAt),
      endedAt: endedAt === undefined ? null : iso(endedAt),
      error: failure ? { type: failure.exception?.type ?? null, message: failure.message } : null,
    })),
  };
}
