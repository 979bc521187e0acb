/** Who a task is for: its own assignment, or its swimlane's. */
import type { Assignment } from '../model/definition';
import { changingTask } from './announcing';
import { evaluate, evaluateText } from './evaluation';
import type { Context, Frame, Operations } from './frames';
import type { TaskChanges } from './handler-protocol';
import { namesIn } from './names';
import type { Run } from './run';
import type { SwimlaneState, Task } from './state';
import { noteAssignment } from './trail';

export function poolOf({ pool, swimlane }: Task): string[] {
  return pool.length > 0 ? pool : (swimlane?.pool ?? []);
}

/** Whoever takes a task of a swimlane becomes the swimlane's actor. */
export function setActor(run: Run, task: Task, actor: string | null, takesSwimlane = true): void {
  // An action of task-assign may assign again, and so loop without entering any node.
  run.exert();
  task.previousActor = task.actor;
  if (actor !== task.actor) changingTask(run, 'TaskAssigned', task, () => (task.actor = actor));
  if (task.swimlane && takesSwimlane) task.swimlane.actor = actor;
  run.next(run.firing(task.token, task.definition, 'task-assign', { task }));
}

export function stopWork(run: Run, task: Task): void {
  if (task.startedAt !== undefined)
    changingTask(run, 'TaskStopped', task, () => (task.startedAt = undefined));
}

/** Whoever has it next begins anew. */
export function handOver(run: Run, task: Task, actor: string | null, pool: readonly string[]): void {
  stopWork(run, task);
  task.pool = [...new Set(pool)];
  if (actor !== task.actor) setActor(run, task, actor);
  else noteAssignment(run, task);
}

export function updateTask(
  run: Run,
  task: Task,
  { actor, due, name, description, pool, priority }: TaskChanges,
): void {
  if (name !== undefined) task.name = name;
  if (description !== undefined) task.description = description;
  if (pool !== undefined) task.pool = pool;
  if (priority !== undefined) task.priority = priority;
  if (due !== undefined) task.due = due ?? undefined;
  if (pool !== undefined && (actor === undefined || actor === task.actor)) noteAssignment(run, task);
  if (actor !== undefined) setActor(run, task, actor);
}

/** Assigns what the context is assigning: a swimlane, or else a task. */
export function assign(
  run: Run,
  { swimlane, task }: Context,
  changes: Pick<TaskChanges, 'actor' | 'pool'>,
): void {
  if (swimlane) Object.assign(swimlane, changes);
  else if (task) updateTask(run, task, changes);
}

export function swimlaneNamed({ state }: Run, name: string): SwimlaneState | undefined {
  return state.swimlanes.find((swimlane) => swimlane.name === name);
}

function newSwimlane(name: string): SwimlaneState {
  return { entity: 'swimlane', name, actor: null, pool: [] };
}

/** The swimlane of that name. One that did not exist yet is made, and then counts as assigned. */
export function ensureSwimlane(run: Run, name: string, made = newSwimlane(name)): SwimlaneState {
  const existing = swimlaneNamed(run, name);
  if (!existing) run.state.swimlanes.push(made);
  return existing ?? made;
}

function assigning({ handler, actor, pool }: Assignment, task: Task, swimlane?: SwimlaneState): Frame[] {
  const { token } = task;
  const context = { task, swimlane };
  if (handler)
    return [
      {
        op: 'invoke',
        token,
        handler,
        role: 'assignment',
        owner: task.definition,
        context,
        visit: token.visit,
      },
    ];
  return [
    ...(actor ? [{ op: 'assign', token, part: 'actor', expression: actor, context } as const] : []),
    ...(pool ? [{ op: 'assign', token, part: 'pool', expression: pool, context } as const] : []),
  ];
}

export const assignmentOperations: Operations<'assignTask' | 'assign' | 'adoptSwimlane' | 'reassignTask'> = {
  assignTask: {
    perform({ token, task }, run) {
      const { swimlane: name, assignment = {} } = task.definition;
      if (name === undefined) return run.next(assigning(assignment, task));
      // The swimlane of a start task goes to whoever starts the instance, whatever its assignment says.
      if (task.node?.kind === 'start') {
        task.swimlane = ensureSwimlane(run, name);
        return;
      }
      const existing = swimlaneNamed(run, name);
      const swimlane = existing ?? newSwimlane(name);
      const rule = existing
        ? undefined
        : run.definition.swimlanes.findLast((each) => each.name === name)?.assignment;
      run.next([...assigning(rule ?? {}, task, swimlane), { op: 'adoptSwimlane', token, task, swimlane }]);
    },
  },

  assign: {
    perform({ token, part, expression, context }, run) {
      if (part === 'actor')
        return assign(run, context, { actor: evaluateText(run, expression, token, context) });
      assign(run, context, {
        pool: [...new Set(evaluate(run, expression, token, context, (value) => namesIn(value, /,/)))],
      });
    },
  },

  adoptSwimlane: {
    perform({ task, swimlane }, run) {
      task.swimlane = ensureSwimlane(run, swimlane.name, swimlane);
      task.pool = task.swimlane.pool;
      if (task.swimlane.actor === task.actor && task.pool.length > 0) noteAssignment(run, task);
      setActor(run, task, task.swimlane.actor);
    },
  },

  reassignTask: { perform: ({ task, actor }, run) => setActor(run, task, actor) },
};
