/**
 * One workflow holds the scheduled workflows of a task queue. Schedules alone could not: their list lags, nothing orders two
 * changes to one, and Temporal deletes one that has no firing left.
 */
import {
  allHandlersFinished,
  condition,
  continueAsNew,
  defineQuery,
  defineUpdate,
  proxyActivities,
  rootCause,
  setHandler,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import { messageOf } from '../../src/model/diagnostics';
import { refusing } from '../refusing';
import { applyChange } from './changes';
import {
  CHANGE_UPDATE,
  TIMETABLE_FORMAT,
  TIMETABLE_QUERY,
  type Change,
  type ScheduledActivities,
  type ScheduledWorkflow,
  type Scheduler,
  type Timetable,
} from './contract';

const activities = proxyActivities<ScheduledActivities>({
  startToCloseTimeout: '1m',
  retry: { maximumInterval: '30s' },
});

/** A validator must not draw a real one, and the handler must not refuse for its size what that has let through. */
const LONGEST_ID = '0'.repeat(36);

/** Makes or deletes the Schedule, and gives what there is to note of that. */
async function carryOut(scheduler: Scheduler, runs: boolean): Promise<Partial<Scheduler>> {
  try {
    if (runs) return { ...(await activities.startScheduler(scheduler)), state: 'RUNNING' };
    await activities.stopScheduler(scheduler.name);
    return { state: 'SHUTDOWN' };
  } catch (error) {
    return {
      state: runs ? 'SCHEDULING_FAILED' : 'SHUTDOWN_FAILED',
      schedulingException: { message: (rootCause(error) ?? messageOf(error)).slice(0, 500) },
    };
  }
}

export async function timetable(
  state: Timetable = { format: TIMETABLE_FORMAT, definitions: [], schedulers: [] },
): Promise<void> {
  // In order, so that of two changes the later one stays.
  let work = Promise.resolve();
  setHandler(defineQuery(TIMETABLE_QUERY), () => state, { description: 'The scheduled workflows' });
  setHandler(
    defineUpdate<ScheduledWorkflow, [Change]>(CHANGE_UPDATE),
    async (change) => {
      const { timetable: after, definition, scheduler } = applyChange(state, change, Date.now(), uuid4());
      state = after;
      if (scheduler) {
        const { status, updatedBy } = definition;
        await (work = work.then(async () => {
          const news = await carryOut(scheduler, status === 'RUN');
          Object.assign(
            scheduler,
            { schedulingException: undefined, updatedBy, updateTime: Date.now() },
            news,
          );
        }));
      }
      return definition;
    },
    {
      validator: (change: Change) => refusing(() => applyChange(state, change, Date.now(), LONGEST_ID)),
    },
  );
  await condition(() => workflowInfo().continueAsNewSuggested && allHandlersFinished());
  await continueAsNew<typeof timetable>(state);
}
