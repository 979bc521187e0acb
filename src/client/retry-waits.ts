import { defaultGrpcRetryOptions, type GrpcRetryOptions } from '@temporalio/client';

/** One workflow is handing over to its next run, or is in a task with a query waiting. Both are over in a moment. */
const MOMENTARY = /workflow is closing|consistent query buffer is full/;
const SOON = { step: 50, longest: 250, attempts: 120 };

const usual = defaultGrpcRetryOptions();

/** Temporal's own take those for an overloaded server, and wait for seconds. */
export const RETRY_WAITS: GrpcRetryOptions = {
  retryableDecider: (attempt, status) =>
    MOMENTARY.test(status.details) ? attempt < SOON.attempts : usual.retryableDecider(attempt, status),
  delayFunction: (attempt, status) =>
    MOMENTARY.test(status.details)
      ? Math.min(attempt * SOON.step, SOON.longest)
      : usual.delayFunction(attempt, status),
};
