/** The Temporal Schedule that rings a policy when one of its windows is to open. */
import { ApplicationFailure } from '@temporalio/activity';
import {
  isGrpcServiceError,
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleOptions,
  type ScheduleSpec,
} from '@temporalio/client';
import {
  OPENING_TYPE,
  openingId,
  policyId,
  type Opening,
  type WantedSchedule,
} from '../../workflows/windows/contract';
import type { Link } from '../client/link';
import { scheduleSpecOf } from '../client/schedule-spec';
import { timerOf } from '../windows/policy/timer';

const INVALID_ARGUMENT = 3;
const DAY = 86_400_000;

function specOf(wanted: WantedSchedule): ScheduleSpec {
  const timer = timerOf(wanted, wanted.since);
  if ('cron' in timer) return scheduleSpecOf(wanted.cron_expression, wanted.time_zone);
  const { first, period: every = DAY } = timer;
  const endAt = timer.period === undefined ? new Date(first + 1_000) : undefined;
  return { intervals: [{ every, offset: first % every }], startAt: new Date(first), endAt };
}

function optionsOf(taskQueue: string, wanted: WantedSchedule): ScheduleOptions {
  const { name, since, isPaused } = wanted;
  const opening: Opening = { name, since };
  return {
    scheduleId: policyId(taskQueue, name),
    spec: specOf(wanted),
    action: {
      type: 'startWorkflow',
      workflowType: OPENING_TYPE,
      workflowId: openingId(taskQueue, name),
      taskQueue,
      args: [opening],
    },
    // The policy works out for itself what it has missed. So downtime needs one ring after it, and not one for each firing.
    policies: { overlap: 'BUFFER_ONE', catchupWindow: 365 * DAY },
    state: {
      paused: isPaused,
      note: 'Opens the windows of a policy. Pause or change the policy, and not this.',
    },
  };
}

async function apply(
  { temporal, taskQueue }: Link,
  name: string,
  wanted: WantedSchedule | null,
): Promise<void> {
  const handle = temporal.schedule.getHandle(policyId(taskQueue, name));
  try {
    if (!wanted) return await handle.delete();
    await temporal.schedule.create(optionsOf(taskQueue, wanted));
  } catch (error) {
    if (error instanceof ScheduleNotFoundError) return;
    if (!wanted || !(error instanceof ScheduleAlreadyRunning)) throw error;
    const { spec, action, policies, state = {} } = optionsOf(taskQueue, wanted);
    await handle.update(() => ({ spec, action, policies, state }));
  }
}

export function scheduleWindows(link: Link, name: string, wanted: WantedSchedule | null): Promise<void> {
  return apply(link, name, wanted).catch((error: unknown) => {
    const refusal = [error, (error as Error).cause].find(isGrpcServiceError);
    const status: number | undefined = refusal?.code;
    throw status === INVALID_ARGUMENT ? ApplicationFailure.nonRetryable(refusal?.details) : error;
  });
}
