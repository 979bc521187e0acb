import { quoted } from '../../model/diagnostics';
import { poolOf } from '../assignment';
import { Refusal } from '../faults';
import type { Frame } from '../frames';
import { isFor } from '../instance-view';
import { parseTaskId, taskId } from '../names';
import { noSuchTransition } from '../routing';
import type { Run } from '../run';
import type { Task } from '../state';
import { isOpen, titleOf } from '../tasks';
import {
  NAME_OR_NUMBER,
  OBJECT,
  PERSON,
  readUserVariables,
  checkWhen,
  TEXT,
  TEXT_OR_NULL,
  WHOLE,
  type CommandType,
} from './arguments';
import type { Person, TaskCommand } from './shapes';
import { doubtAbout } from './signal';

const TASK_FIELDS = { task: NAME_OR_NUMBER, node: TEXT, by: PERSON };

export const completeTask: CommandType<'completeTask'> = {
  description: 'Completes an open task: { "task"?, "transition"?, "results"?, "actor"? }',
  fields: { ...TASK_FIELDS, transition: TEXT, results: OBJECT, actor: TEXT },

  plan(command, run) {
    const { transition, actor, by } = command;
    const task = chooseTask(run, command);
    const { token, node } = task;
    const results = readUserVariables(command.results);
    const flow = transition !== undefined && node ? run.graph.flowNamed(node, transition) : undefined;
    if (transition !== undefined && node && !flow)
      throw new Refusal('unknown-transition', noSuchTransition(run.graph, node, transition));
    return {
      doubtful: task.signalling && node && !task.inputs ? doubtAbout(run, token, node) : undefined,
      apply: () => {
        task.closing = true;
        const taking: Frame[] = by
          ? takingOn(task, by)
          : actor === undefined
            ? []
            : [{ op: 'reassignTask', token, task, actor }];
        const ending: Frame = task.inputs
          ? { op: 'closeWork', token, task, results }
          : { op: 'endTask', token, task, flow, results };
        run.spawn([...taking, ending], {
          token,
          actor: by?.actor ?? actor,
        });
      },
    };
  },
};

export const abortTask: CommandType<'abortTask'> = {
  description: 'Aborts an open work item, and lets its token go on with no results: { "task"? }',
  fields: TASK_FIELDS,

  plan(command, run) {
    const task = chooseTask(run, command);
    const { token } = task;
    if (!task.inputs)
      throw new Refusal(
        'conflict',
        'Only a work item can be aborted. A jPDL task is completed, or its token signalled.',
      );
    return {
      apply: () => {
        task.closing = true;
        run.spawn([{ op: 'closeWork', token, task }], { token, actor: command.by?.actor });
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
    if (task.startedAt !== undefined)
      throw new Refusal('conflict', `The task ${taskId(run.state.id, task.id)} has been started already.`);
    return {
      apply: () =>
        run.spawn(by ? takingOn(task, by) : [{ op: 'startTask', token: task.token, task }], {
          actor: by?.actor,
        }),
    };
  },
};

export const updateTask: CommandType<'updateTask'> = {
  description: 'Changes an open task: { "task"?, "actor"?, "due"?, "priority"? }',
  fields: { ...TASK_FIELDS, actor: TEXT_OR_NULL, due: TEXT_OR_NULL, priority: WHOLE },

  plan(command, run) {
    const { actor, priority, due, by } = command;
    const task = chooseTask(run, command);
    const { token } = task;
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
    return { apply: () => run.spawn(frames, { actor: by?.actor }) };
  },
};

/** Claims and starts a task, as far as that is still needed. */
function takingOn(task: Task, { actor }: Person): Frame[] {
  const { token } = task;
  return [
    ...(task.actor === actor ? [] : [{ op: 'reassignTask', token, task, actor } as const]),
    { op: 'startTask', token, task },
  ];
}

function chooseTask(run: Run, command: TaskCommand): Task {
  const task = findTask(run, command);
  const { by } = command;
  if (by && !isFor({ actor: task.actor, pool: poolOf(task) }, by)) {
    throw new Refusal('forbidden', `The task ${taskId(run.state.id, task.id)} is not for ${by.actor}.`);
  }
  return task;
}

function findTask({ state, graph }: Run, { task: reference, node }: TaskCommand): Task {
  const open = state.tasks.filter(isOpen);
  const parsed = typeof reference === 'string' ? parseTaskId(reference) : undefined;
  const number =
    typeof reference === 'number' ? reference : parsed?.instance === state.id ? parsed.number : undefined;
  const inNode = node === undefined ? undefined : (graph.find(node) ?? null);
  const [first, second] = open.filter(
    (task) =>
      (inNode === undefined || task.node === inNode) &&
      (reference === undefined ||
        (number === undefined ? task.name === reference || titleOf(task) === reference : task.id === number)),
  );
  const choices = (): string =>
    open.length > 0
      ? `Open are ${quoted(open.map((task) => `${taskId(state.id, task.id)} (${titleOf(task) ?? 'unnamed'})`))}.`
      : 'None is open.';
  if (second && reference === undefined && node === undefined)
    throw new Refusal('conflict', `Name the task. ${choices()}`);
  if (first) return first;
  if (number === undefined) throw new Refusal('conflict', `No such task is open. ${choices()}`);
  if (number >= 1 && number <= state.counters.task)
    throw new Refusal('conflict', `The task ${taskId(state.id, number)} is no longer open.`);
  throw new Refusal('not-found', `There is no task ${taskId(state.id, number)}.`);
}
