/** What people do with a task between its creation and its completion, after WS-HumanTask. */
import { quoted } from '../../model/diagnostics';
import { changingTask } from '../announcing';
import { handOver, poolOf, setActor, stopWork } from '../assignment';
import { Refusal } from '../faults';
import { figure, MAX_COMMENT_LENGTH, MAX_COMMENTS } from '../limits';
import type { Run } from '../run';
import type { Task } from '../state';
import { isSkippable, titleOf } from '../tasks';
import { OBJECT, readUserVariables, TEXT, type CommandType } from './arguments';
import { TASK_ACTIONS, type Commands, type TaskAction } from './shapes';
import {
  changeAtOnce,
  checkAccess,
  checkMayOwn,
  checkResults,
  couldTake,
  findTask,
  noteAction,
  refusal,
  TASK_FIELDS,
} from './task-access';

type Command = Commands['actOnTask'];

interface Action {
  /** The fields that it takes, of those that only some do. */
  takes?: (keyof Command)[];
  /** Throws a {@link Refusal}, or gives the change. */
  plan(task: Task, command: Command, run: Run): () => void;
}

function needed<K extends 'to' | 'text' | 'by' | 'results'>(
  command: Command,
  field: K,
): NonNullable<Command[K]> {
  const value = command[field];
  if (value === undefined || (typeof value === 'string' && value.trim() === ''))
    throw new Refusal('invalid', `To ${command.action}, give "${field}".`);
  return value;
}

/** Those who could take it. A task with no pool has been its actor's alone. */
function candidatesOf(task: Task): string[] {
  return poolOf(task).length > 0 || !task.actor ? poolOf(task) : [task.actor];
}

const ACTIONS: Record<TaskAction, Action> = {
  claim: {
    plan(task, command, run) {
      const by = needed(command, 'by');
      if (task.actor && task.actor !== by.actor)
        throw refusal('conflict', run, task, `has been claimed by ${task.actor}`);
      checkMayOwn(run, task, by);
      return () => (task.actor === by.actor ? undefined : setActor(run, task, by.actor));
    },
  },

  release: {
    plan(task, _, run) {
      if (!task.actor) throw refusal('conflict', run, task, 'has not been claimed');
      return () => handOver(run, task, null, candidatesOf(task));
    },
  },

  stop: {
    plan(task, _, run) {
      if (task.startedAt === undefined) throw refusal('conflict', run, task, 'has not been started');
      return () => stopWork(run, task);
    },
  },

  delegate: {
    takes: ['to'],
    plan(task, command, run) {
      const actor = needed(command, 'to');
      checkMayOwn(run, task, { actor });
      return () => handOver(run, task, actor, [...candidatesOf(task), actor]);
    },
  },

  forward: {
    takes: ['to'],
    plan(task, command, run) {
      const to = needed(command, 'to');
      checkMayOwn(run, task, { actor: to });
      const leaving = task.actor ?? command.by?.actor;
      return () => handOver(run, task, null, [...candidatesOf(task).filter((name) => name !== leaving), to]);
    },
  },

  suspend: {
    plan: (task, _, run) => () => changingTask(run, 'TaskSuspended', task, () => (task.isSuspended = true)),
  },

  resume: {
    plan(task, _, run) {
      if (!task.isSuspended) throw refusal('conflict', run, task, 'is not suspended');
      return () => changingTask(run, 'TaskResumed', task, () => (task.isSuspended = undefined));
    },
  },

  skip: {
    plan(task, _, run) {
      if (!isSkippable(task)) throw refusal('conflict', run, task, 'cannot be skipped');
      return () => {
        task.closing = true;
        run.spawn([{ op: 'closeWork', token: task.token, task }], { token: task.token });
      };
    },
  },

  fail: {
    takes: ['error', 'text'],
    plan(task, { error: type = 'TaskFailed', text, by }, run) {
      const message = `${by?.actor ?? 'An administrator'} has failed the task "${titleOf(task) ?? task.id}"${text ? `: ${text}` : '.'}`;
      const fault = {
        code: 'task-failed',
        message,
        exception: { type, message: text ?? null },
        at: task.node?.at,
      } as const;
      return () => {
        task.closing = true;
        run.push({ op: 'failTask', token: task.token, task, fault });
      };
    },
  },

  comment: {
    takes: ['text'],
    plan(task, command, run) {
      const comment = { by: command.by?.actor ?? null, at: run.now, text: needed(command, 'text') };
      const { comments = [] } = task;
      if (comments.length >= MAX_COMMENTS)
        throw refusal('conflict', run, task, `has ${MAX_COMMENTS} comments, which is the limit`);
      return () => (task.comments = [...comments, comment]);
    },
  },

  save: {
    takes: ['results'],
    plan(task, command, run) {
      const { by } = command;
      const results = readUserVariables(needed(command, 'results'));
      if (by) checkMayOwn(run, task, by);
      checkResults(run, task, by, results);
      return () => {
        if (by && !task.actor) setActor(run, task, by.actor);
        task.draft = new Map([...(task.draft ?? []), ...results]);
      };
    },
  },
};

export const actOnTask: CommandType<'actOnTask'> = {
  description: `Does one of ${TASK_ACTIONS.join(', ')}: { "action", "task"?, "by"?, "to"?, "text"?, "error"?, "results"? }`,
  fields: {
    ...TASK_FIELDS,
    action: {
      is: `one of ${quoted(TASK_ACTIONS)}`,
      fits: (value) => TASK_ACTIONS.some((each) => each === value),
      required: true,
    },
    to: TEXT,
    text: {
      is: `a text of at most ${figure(MAX_COMMENT_LENGTH)} characters`,
      fits: (value) => typeof value === 'string' && value.length <= MAX_COMMENT_LENGTH,
    },
    error: TEXT,
    results: OBJECT,
  },

  plan(command, run) {
    const { action, by, to } = command;
    const stray = (['to', 'text', 'error', 'results'] as const).find(
      (field) => command[field] !== undefined && !ACTIONS[action].takes?.includes(field),
    );
    if (stray) throw new Refusal('invalid', `To ${action}, give no "${stray}".`);
    const task = findTask(run, command);
    // Whoever was too late to claim it is told who has it, and can still say something about it.
    const isBystander =
      by !== undefined && (action === 'claim' || action === 'comment') && couldTake(task, by);
    if (!isBystander) checkAccess(run, task, by);
    if (task.isSuspended && action !== 'resume' && action !== 'comment')
      throw refusal('conflict', run, task, 'is suspended');
    const change = ACTIONS[action].plan(task, command, run);
    return {
      subject: null,
      apply: () => {
        noteAction(run, task, action, by?.actor, to);
        changeAtOnce(run, task, {}, [], change);
      },
    };
  },
};
