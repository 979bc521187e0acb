/** Runs a handler where it belongs: in an activity, in a local one, on another task queue, or in another team's code. */
import {
  ApplicationFailure,
  executeChild,
  isCancellation,
  proxyLocalActivities,
  rootCause,
  scheduleActivity,
  sleep,
  TimeoutFailure,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { Answer } from '../src/engine/messages';
import { messageOf } from '../src/model/diagnostics';
import { isJsonObject, type Json, type JsonObject } from '../src/model/json';
import { withoutTags } from '../src/model/plain';
import type { ForeignRoute, Route } from '../src/model/settings';
import { activities, failureOf } from './activities';
import type { Activities } from './contract';

export interface Errand {
  /** The handler's. */
  name: string;
  summary: string;
  /** Before it is begun. */
  waitSeconds?: number;
  priority?: ActivityOptions['priority'];
  call(activities: Activities): Promise<Answer>;
  /** For foreign code: its argument, and the id of its activity or workflow. */
  foreign?: { id: string; argument: JsonObject };
}

/** Never throws. An errand that was cancelled may have begun something, so its handler is to hear of the abort. */
export function runErrand(errand: Errand, route: Route | undefined): Promise<Answer> {
  const { name, summary, priority, foreign, waitSeconds } = errand;
  if (route?.kind === 'activity' || route?.kind === 'workflow')
    return foreign ? callForeign(route, errand, foreign) : Promise.resolve({});
  const proxy =
    route?.kind === 'local'
      ? proxyLocalActivities<Activities>({
          startToCloseTimeout: (route.timeoutSeconds + 5) * 1000,
          retry: { maximumAttempts: 1 },
          summary: summary.slice(0, 120),
        })
      : // The handler has a timeout of its own. The heartbeat is what notices a dead worker.
        activities(summary, {
          startToCloseTimeout: '1 day',
          heartbeatTimeout: '15s',
          cancellationType: 'WAIT_CANCELLATION_COMPLETED',
          taskQueue: route?.taskQueue,
          priority,
        });
  const calling = waitSeconds ? sleep(waitSeconds * 1000).then(() => errand.call(proxy)) : errand.call(proxy);
  return calling.then(
    (answer) => (answer.route ? runErrand({ ...errand, waitSeconds: 0 }, answer.route) : answer),
    (error: unknown) => ({
      ...failureOf('handler-failed', `${name} could not be run:`, error),
      ...(isCancellation(error) && { hearsAbort: true }),
    }),
  );
}

async function callForeign(
  { kind, type, taskQueue, attempts = 1, retryDelaySeconds = 1, timeoutSeconds }: ForeignRoute,
  { summary, priority }: Errand,
  { id, argument }: NonNullable<Errand['foreign']>,
): Promise<Answer> {
  const args = [withoutTags(argument)];
  const timeout = timeoutSeconds && timeoutSeconds * 1000;
  try {
    const returned = await (kind === 'activity'
      ? scheduleActivity<Json | undefined>(type, args, {
          activityId: id,
          taskQueue,
          priority,
          summary: summary.slice(0, 120),
          startToCloseTimeout: timeout,
          cancellationType: 'TRY_CANCEL',
          retry: {
            maximumAttempts: attempts,
            initialInterval: retryDelaySeconds * 1000,
            maximumInterval: Math.max(retryDelaySeconds, 60) * 1000,
          },
        })
      : executeChild<(...given: Json[]) => Promise<Json | undefined>>(type, {
          workflowId: id,
          args,
          taskQueue,
          workflowExecutionTimeout: timeout,
          parentClosePolicy: 'REQUEST_CANCEL',
        }));
    return { work: { results: isJsonObject(returned) ? returned : { Result: returned ?? null } } };
  } catch (error) {
    const { cause } = error as Error;
    const reason = (
      cause instanceof ApplicationFailure ? cause.message : (rootCause(error) ?? messageOf(error))
    ).slice(0, 2_000);
    const thrown = cause instanceof ApplicationFailure ? cause.type : undefined;
    const usual =
      cause instanceof TimeoutFailure
        ? 'java.util.concurrent.TimeoutException'
        : 'java.lang.RuntimeException';
    return {
      failure: {
        code: 'handler-failed',
        message: `The ${kind} ${type} on the task queue "${taskQueue}" failed: ${reason}`,
        exception: { type: thrown && thrown !== 'Error' ? thrown : usual, message: reason },
      },
    };
  }
}
