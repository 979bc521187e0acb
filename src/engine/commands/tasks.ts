import { setActor } from '../assignment';
import { Refusal } from '../faults';
import type { Frame } from '../frames';
import { noSuchTransition } from '../routing';
import type { Run } from '../run';
import type { Task, Token } from '../state';
import { isSkippable } from '../tasks';
import {
  OBJECT,
  personNamed,
  readUserVariables,
  checkWhen,
  TEXT,
  TEXT_OR_NULL,
  WHOLE,
  type CommandType,
} from './arguments';
import type { Person } from './shapes';
import { doubtAbout } from './signal';
import {
  administers,
  changeAtOnce,
  checkAccess,
  checkMayOwn,
  checkResults,
  chooseTask,
  findTask,
  noteAction,
  refusal,
  TASK_FIELDS,
} from './task-access';

export const completeTask: CommandType<'completeTask'> = {
  description: 'Completes an open task: { "task"?, "transition"?, "results"?, "actor"? }',
  fields: { ...TASK_FIELDS, transition: TEXT, results: OBJECT, actor: TEXT },

  plan(command, run) {
    const { transition, actor, by } = command;
    const task = chooseTask(run, command);
    const { token, node } = task;
    if (by) checkMayOwn(run, task, by);
    const given = readUserVariables(command.results);
    checkResults(run, task, by, given);
    const results = task.draft ? new Map([...task.draft, ...given]) : given;
    const flow = transition !== undefined && node ? run.graph.flowNamed(node, transition) : undefined;
    if (transition !== undefined && node && !flow)
      throw new Refusal('unknown-transition', noSuchTransition(run.graph, node, transition));
    return {
      doubtful: task.signalling && node && !task.inputs ? doubtAbout(run, token, node) : undefined,
      subject: null,
      apply: () => {
        task.closing = true;
        noteAction(run, task, 'complete', by?.actor ?? actor);
        const ending: Frame = task.inputs
          ? { op: 'closeWork', token, task, results }
          : { op: 'endTask', token, task, flow, results };
        if (by) return takeOn(run, task, by, [ending], token);
        run.spawn(actor === undefined ? [ending] : [{ op: 'reassignTask', token, task, actor }, ending], {
          token,
          by: personNamed(actor),
        });
      },
    };
  },
};

export const abortTask: CommandType<'abortTask'> = {
  description: 'Aborts an open work item, and lets its token go on with no results: { "task"? }',
  fields: TASK_FIELDS,

  plan(command, run) {
    const task = findTask(run, command);
    const { token } = task;
    checkAccess(run, task, command.by);
    if (!task.inputs)
      throw new Refusal(
        'conflict',
        'Only a work item can be aborted. A jPDL task is completed, or its token signalled.',
      );
    if (!administers(task, command.by) && (task.isSuspended ?? !isSkippable(task)))
      throw refusal('forbidden', run, task, 'can be aborted only by an administrator');
    return {
      subject: null,
      apply: () => {
        task.closing = true;
        noteAction(run, task, 'abort', command.by?.actor);
        run.spawn([{ op: 'closeWork', token, task }], { token });
      },
    };
  },
};

export const startTask: CommandType<'startTask'> = {
  description: 'Records that work on a task has begun: { "task"? }',
  fields: TASK_FIELDS,

  plan(command, run) {
    const { by } = command;
    const task = chooseTask(run, command);
    if (by) checkMayOwn(run, task, by);
    if (task.startedAt !== undefined) throw refusal('conflict', run, task, 'has been started already');
    return {
      subject: null,
      apply: () => {
        noteAction(run, task, 'start', by?.actor);
        if (by) takeOn(run, task, by, []);
        else run.spawn([{ op: 'startTask', token: task.token, task }], {});
      },
    };
  },
};

export const updateTask: CommandType<'updateTask'> = {
  description: 'Changes an open task: { "task"?, "actor"?, "due"?, "priority"? }',
  fields: { ...TASK_FIELDS, actor: TEXT_OR_NULL, due: TEXT_OR_NULL, priority: WHOLE },

  plan(command, run) {
    const { actor, priority, due, by } = command;
    const task = findTask(run, command);
    const { token } = task;
    checkAccess(run, task, by);
    if (by && typeof actor === 'string') checkMayOwn(run, task, { actor });
    if (typeof due === 'string') checkWhen(due);
    const frames: Frame[] = [
      ...(typeof due === 'string' ? [{ op: 'reschedule', token, task, due } as const] : []),
      {
        op: 'change',
        token,
        task,
        context: {},
        change: {
          kind: 'update-task',
          task: task.id,
          changes: { actor, priority, due: due === null ? due : undefined },
        },
      },
    ];
    return {
      subject: null,
      apply: () => {
        noteAction(run, task, 'update', by?.actor, actor ?? undefined);
        run.spawn(frames, {});
      },
    };
  },
};

/** Claims and starts a task as far as needed, and then does the rest. An administrator leaves it, and its swimlane, to its owner. */
function takeOn(run: Run, task: Task, { actor }: Person, rest: Frame[], token?: Token): void {
  changeAtOnce(run, task, { token }, [{ op: 'startTask', token: task.token, task }, ...rest], () => {
    if (!task.actor) setActor(run, task, actor);
  });
}
