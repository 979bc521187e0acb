/** Each scheduled workflow that runs is a Temporal Schedule. */
import { hostname } from 'node:os';
import { ScheduleNotFoundError, type ScheduleHandle } from '@temporalio/client';
import { DateTime } from 'luxon';
import {
  placeOf,
  SCHEDULED_START_TYPE,
  scheduledId,
  type Place,
  type ScheduledExecution,
  type ScheduledStart,
  type Scheduler,
} from '../../workflows/scheduled/contract';
import { TokenwayError } from '../client/errors';
import { idFor, type Instances } from '../client/instances';
import type { Link } from '../client/link';
import type { Registry } from '../client/registry';
import { scheduleSpecOf } from '../client/schedule-spec';
import { nextFiring, parseCron } from '../time/cron';

function unlessGone(error: unknown): undefined {
  if (!(error instanceof ScheduleNotFoundError)) throw error;
}

/** Only an outage is worth another attempt. */
export function isLasting(error: unknown): error is TokenwayError {
  return error instanceof TokenwayError && error.code !== 'unavailable' && error.code !== 'timeout';
}

export class ScheduledStarts {
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
    private readonly zone: () => string,
  ) {}

  /** Leaves the Schedule alone if it is already this scheduler's, so that no firing is lost between two. */
  start({ id, name, wfName, wfVersion, wfInput, cronExpression }: Scheduler): Promise<Place> {
    const { taskQueue, temporal } = this.link;
    const start: ScheduledStart = {
      schedulerId: id,
      wfName,
      wfVersion,
      wfInput,
      cronExpression,
      zone: this.zone(),
    };
    const handle = this.handleOf(name);
    return this.link.call(async () => {
      const existing = await handle.describe().catch(unlessGone);
      const theirs = existing?.action.args?.[0] as Partial<ScheduledStart> | undefined;
      if (theirs?.schedulerId !== id || theirs.zone !== start.zone) {
        const spec = scheduleSpecOf(cronExpression, start.zone);
        if (existing) await handle.delete().catch(unlessGone);
        await temporal.schedule.create({
          scheduleId: handle.scheduleId,
          spec,
          action: {
            type: 'startWorkflow',
            workflowType: SCHEDULED_START_TYPE,
            workflowId: handle.scheduleId,
            taskQueue,
            args: [start],
          },
          // As in the original, nothing waits for the last instance, and what an outage has missed is not made up.
          policies: { overlap: 'ALLOW_ALL', catchupWindow: '1m' },
          state: { note: `Starts version ${wfVersion}. Stop it by its status, through Tokenway.` },
          memo: { scheduledWorkflow: name },
        });
      } else if (existing?.state.paused) await handle.unpause('Its status was set to RUN.');
      return placeOf(taskQueue, hostname());
    });
  }

  async stop(name: string): Promise<void> {
    await this.link.call(() => this.handleOf(name).delete().catch(unlessGone));
  }

  /** The instance's id comes from the firing, so another attempt starts nothing. */
  async fire(start: ScheduledStart, scheduledFor: string): Promise<ScheduledExecution> {
    const { schedulerId, wfName, wfVersion, wfInput, cronExpression, zone } = start;
    const id = idFor(wfName, `${scheduledFor.replace('.000Z', 'Z')}-${schedulerId.slice(0, 8)}`);
    const began = Date.now();
    const outcome = await this.link
      .call(async () =>
        this.instances.launch(await this.registry.find(wfName, wfVersion), {
          id,
          key: schedulerId,
          variables: wfInput,
        }),
      )
      .then(
        () => ({ executionStatus: 'SUCCESS', triggerId: id }) as const,
        (error: unknown) => {
          if (!isLasting(error)) throw error;
          return { executionStatus: 'FAILURE', executionFailureReason: error.message.slice(0, 500) } as const;
        },
      );
    const ended = Date.now();
    const next = nextFiring(parseCron(cronExpression), Date.parse(scheduledFor), zone);
    const written = (time: number): string =>
      DateTime.fromMillis(time, { zone, locale: 'en-US' }).toFormat('dd-MM-yyyy HH:mm:ss:SSS');
    return {
      schedulerId,
      name: wfName,
      wfName,
      wfVersion,
      ...placeOf(this.link.taskQueue, hostname()),
      executedAt: written(began),
      lastExecutionEndedAt: written(ended),
      nextRunAt: next === undefined ? undefined : written(next),
      ...outcome,
      createTime: began,
      updateTime: ended,
      input: wfInput,
    };
  }

  private handleOf(name: string): ScheduleHandle {
    return this.link.temporal.schedule.getHandle(scheduledId(this.link.taskQueue, name));
  }
}
