/** A work item that closes before its work is done. Its handler is interrupted, and then told. */
import { changingTask } from '../announcing';
import { FaultError } from '../faults';
import type { Operations } from '../frames';
import type { Run } from '../run';
import { nextId, type Strand, type Task } from '../state';
import { callOf } from './work-calls';

export function isWithHandler({ waiting, frames }: Strand): boolean {
  const frame = waiting?.frame ?? frames.at(-1);
  return frame?.op === 'abortWork' || (frame?.op === 'dispatchWork' && waiting !== undefined);
}

/** Takes tasks off the list that nobody has completed. */
export function exitTasks(run: Run, exits: (task: Task) => boolean): void {
  const { state } = run;
  const exiting = state.tasks.filter(exits);
  if (exiting.length === 0) return;
  state.tasks = state.tasks.filter((task) => !exits(task));
  for (const task of exiting)
    if (task.endedAt === undefined)
      changingTask(run, 'TaskExited', task, () => stopHandling(run, task, 'aborted'));
}

/** Something other than its handler has closed the item, so no further attempt is to be made. */
export function stopHandling(run: Run, task: Task, end: 'completed' | 'aborted'): void {
  const { handling } = task;
  if (!handling || handling.end) return;
  handling.end = end;
  if (handling.pending !== undefined) run.effects.push({ kind: 'interrupt', of: handling.pending });
  else if (needsAbort(task)) run.spawn([{ op: 'abortWork', token: task.token, task }], { by: run.strand.by });
}

export function needsAbort({ handling }: Task): boolean {
  return (
    (handling?.end === 'aborted' ? handling.hearsAbort : handling?.end === 'completed' && handling.hasJob) ??
    false
  );
}

export const abortOperations: Operations<'abortWork'> = {
  abortWork: {
    perform(frame, run) {
      const item = callOf(run, frame.task);
      run.request(frame, `aborting ${item.name}`, {
        kind: 'abort-work',
        request: nextId(run.state, 'request'),
        item,
      });
    },

    resume({ task }, { failure }) {
      if (failure) throw new FaultError({ ...failure, at: task.node?.at });
    },
  },
};
