/** What a change does to the timetable. */
import { Refusal } from '../../src/engine/faults';
import { quoted } from '../../src/model/diagnostics';
import {
  SCHEDULE_STATUSES,
  type Change,
  type ScheduledWorkflow,
  type Scheduler,
  type Timetable,
} from './contract';

/** Continue-as-new and the query carry all of it, and Temporal takes 2 MiB. */
export const MAX_TIMETABLE_SIZE = 1_500_000;
export const MAX_STOPPED = 200;

export interface Outcome {
  timetable: Timetable;
  definition: ScheduledWorkflow;
  /** The one that is to run or to stop. */
  scheduler?: Scheduler;
}

function sizeOf(value: unknown): number {
  return new TextEncoder().encode(JSON.stringify(value)).length;
}

function definitionAfter({ definitions }: Timetable, change: Change, now: number): ScheduledWorkflow {
  const name = 'create' in change ? change.create.wfName : change.name;
  const earlier = definitions.find(({ wfName }) => wfName === name);
  if ('create' in change) {
    if (earlier?.status === 'RUN')
      throw new Refusal(
        'conflict',
        `The schedule of "${name}" is already running. Set it to SHUTDOWN or DELETE first.`,
      );
    return { ...change.create, createTime: now, updateTime: now };
  }
  if (earlier) return { ...earlier, status: change.status, updatedBy: change.updatedBy, updateTime: now };
  const names = quoted(definitions.map(({ wfName }) => wfName));
  throw new Refusal(
    'not-found',
    `There is no schedule of "${name}". ${names ? `There are ${names}` : 'Create it first'}.`,
  );
}

/** Leaves the given timetable as it is. `id` is for a new scheduler. Throws a {@link Refusal}. */
export function applyChange(before: Timetable, change: Change, now: number, id: string): Outcome {
  const definition = definitionAfter(before, change, now);
  const { status, ...order } = definition;
  if (!SCHEDULE_STATUSES.includes(status))
    throw new Refusal('invalid', `"status" must be one of ${quoted(SCHEDULE_STATUSES)}.`);
  const name = order.wfName;
  const wasRunning = before.definitions.some((each) => each.wfName === name && each.status === 'RUN');
  const current = wasRunning ? before.schedulers.findLast((each) => each.name === name) : undefined;
  const fresh: Scheduler = {
    ...order,
    id,
    name,
    state: 'INITIALIZED',
    reSchedulingEnabled: true,
    createTime: now,
  };
  const scheduler = current ?? (status === 'RUN' ? fresh : undefined);

  const definitions = before.definitions.some(({ wfName }) => wfName === name)
    ? before.definitions.map((each) => (each.wfName === name ? definition : each))
    : [...before.definitions, definition];
  const schedulers = scheduler === fresh ? [...before.schedulers, fresh] : before.schedulers;
  const timetable = pruned({ ...before, definitions, schedulers });
  // Stopping is never refused.
  if (('create' in change || scheduler === fresh) && sizeOf(timetable) > MAX_TIMETABLE_SIZE)
    throw new Refusal(
      'invalid',
      'The scheduled workflows together would be larger than 1.5 MB. Store large inputs elsewhere, and pass a reference.',
    );
  return { timetable, definition, scheduler };
}

/** Forgets the oldest of the stopped schedulers, where there are too many or they take the room. */
function pruned(timetable: Timetable): Timetable {
  const stopped = timetable.schedulers.filter(({ state }) => state === 'SHUTDOWN');
  const forgotten = new Set<Scheduler>();
  let size = sizeOf(timetable);
  for (const scheduler of stopped) {
    if (stopped.length - forgotten.size <= MAX_STOPPED && size <= MAX_TIMETABLE_SIZE) break;
    forgotten.add(scheduler);
    size -= sizeOf(scheduler);
  }
  return { ...timetable, schedulers: timetable.schedulers.filter((each) => !forgotten.has(each)) };
}
