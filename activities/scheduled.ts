import { ApplicationFailure } from '@temporalio/activity';
import { isLasting, type ScheduledStarts } from '../src/worker/scheduled-starts';
import type { ScheduledActivities } from '../workflows/scheduled/contract';

export function scheduledActivities(startsOf: () => ScheduledStarts | undefined): ScheduledActivities {
  const using = async <T>(work: (starts: ScheduledStarts) => Promise<T>): Promise<T> => {
    const starts = startsOf();
    if (!starts)
      throw ApplicationFailure.nonRetryable('A worker that plays scenarios has no scheduled workflows.');
    return work(starts).catch((error: unknown) => {
      // Temporal's SDK reports a spec that the server refuses as a TypeError.
      throw isLasting(error) || error instanceof TypeError
        ? ApplicationFailure.nonRetryable(error.message)
        : error;
    });
  };
  return {
    startScheduler: (scheduler) => using((starts) => starts.start(scheduler)),
    stopScheduler: (name) => using((starts) => starts.stop(name)),
    startBySchedule: (start, scheduledFor) => using((starts) => starts.fire(start, scheduledFor)),
  };
}
