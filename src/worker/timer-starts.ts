/** Each timer start of a process's latest active version is a Temporal Schedule. */
import {
  MONTHS,
  ScheduleAlreadyRunning,
  ScheduleNotFoundError,
  type ScheduleOptions,
  type ScheduleSpec,
} from '@temporalio/client';
import { DateTime } from 'luxon';
import { scheduleId, TIMER_START_TYPE, type CatalogEntry, type TimerStart } from '../../workflows/contract';
import { TokenwayError } from '../client/errors';
import { idFor, type Instances } from '../client/instances';
import type { Link } from '../client/link';
import type { Registry } from '../client/registry';
import { scheduleSpecOf } from '../client/schedule-spec';
import { nextFiring, parseCron } from '../time/cron';
import { parseSpan } from '../time/span';
import { afterFiring, planTimer, type Clock, type TimerPlan } from '../time/timer-plan';

/** A Schedule fires only at times that come after it was made. */
const LEAD = 2_000;
const YEAR = 365 * 24 * 60 * 60 * 1000;

interface Recurrence {
  spec: ScheduleSpec;
  /** The time between two firings. */
  gap: number;
}

function wholeSeconds(time: number): number {
  return Math.ceil(time / 1000) * 1000;
}

/** Undefined where a Schedule cannot say it: a period in months or in office hours. */
function recurrenceOf(
  { due, period, cron }: TimerPlan,
  { zone, officeHours }: Clock,
): Recurrence | undefined {
  if (period !== undefined) {
    const { months, days, milliseconds } = parseSpan(period);
    const every = wholeSeconds(days * 86_400_000 + milliseconds);
    return months > 0 || officeHours
      ? undefined
      : { spec: { intervals: [{ every, offset: due % every }], startAt: new Date(due) }, gap: every };
  }
  if (cron === undefined) return undefined;
  return {
    spec: scheduleSpecOf(cron, zone),
    gap: (nextFiring(parseCron(cron), due, zone) ?? Infinity) - due,
  };
}

function once(time: number): ScheduleSpec {
  const { year, month, day, hour, minute, second } = DateTime.fromMillis(time, { zone: 'utc' });
  return { calendars: [{ year, month: MONTHS[month - 1], dayOfMonth: day, hour, minute, second }] };
}

export class TimerStarts {
  constructor(
    private readonly link: Link,
    private readonly registry: Registry,
    private readonly instances: Instances,
    private readonly clock: () => Clock,
  ) {}

  /** Replaces the Schedules of a process's earlier versions, of which there are at most `earlier`. */
  async replace(
    { process, version, starters = [], deployedAt }: CatalogEntry,
    earlier: number,
  ): Promise<void> {
    const timers = starters.filter((starter) => starter.kind === 'timer');
    for (let index = 0; index < Math.max(earlier, timers.length); index++) {
      const starter = timers[index];
      const plan =
        starter && planTimer(starter.timer, starter.text, Date.parse(deployedAt), this.clock(), true);
      await this.remove(process, index);
      if (starter && plan) await this.create({ process, version, node: starter.node, index }, plan);
    }
  }

  /** Starts the instance of one firing, and gives its id. */
  async fire(start: TimerStart, scheduledFor: string): Promise<string> {
    const { process, version, node, index, plan } = start;
    const id = idFor(process, scheduledFor.replace('.000Z', 'Z') + (index > 0 ? `-${index + 1}` : ''));
    try {
      await this.instances.launch(await this.registry.find(process, version), { id, event: { node } });
    } catch (error) {
      // It has been deactivated or undeployed since the Schedule fired.
      if (error instanceof TokenwayError && ['conflict', 'not-found'].includes(error.code)) return '';
      throw error;
    }
    const next = plan && afterFiring(plan, Date.now(), this.clock());
    if (
      next &&
      (await this.registry.latest()).some((entry) => entry.process === process && entry.version === version)
    ) {
      await this.remove(process, index);
      await this.create(start, next);
    }
    return id;
  }

  private async remove(process: string, index: number): Promise<void> {
    try {
      await this.link.temporal.schedule.getHandle(scheduleId(this.link.taskQueue, process, index)).delete();
    } catch (error) {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
    }
  }

  /** What a Schedule cannot repeat, it fires once, and that firing makes the next. */
  private async create(start: TimerStart, plan: TimerPlan): Promise<void> {
    const { taskQueue, temporal } = this.link;
    const id = scheduleId(taskQueue, start.process, start.index);
    const due = wholeSeconds(Math.max(plan.due, Date.now() + LEAD));
    const recurrence = recurrenceOf({ ...plan, due }, this.clock());
    const options: ScheduleOptions = {
      scheduleId: id,
      spec: recurrence?.spec ?? once(due),
      action: {
        type: 'startWorkflow',
        workflowType: TIMER_START_TYPE,
        workflowId: id,
        taskQueue,
        args: [{ ...start, plan: recurrence ? undefined : plan }],
      },
      // After the server was down, the last firing is made up, and no earlier one.
      policies: {
        overlap: 'ALLOW_ALL',
        catchupWindow: Math.min(Math.max(recurrence?.gap ?? YEAR, 10_000), YEAR),
      },
      state: {
        remainingActions: recurrence ? plan.left : 1,
        note: `Starts version ${start.version}. The next deployment replaces this.`,
      },
      memo: { process: start.process, node: start.node },
    };
    await temporal.schedule.create(options).catch((error: unknown) => {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
    });
  }
}
