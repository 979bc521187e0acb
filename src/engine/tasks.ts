/** The life of a task, from its creation to the signal that its end may give. */
import type { Flow, TaskDefinition } from '../model/definition';
import { changingTask } from './announcing';
import { poolOf } from './assignment';
import { dueTime, evaluateText, holds } from './evaluation';
import { fault } from './faults';
import type { Frame, Operations } from './frames';
import type { HandlerRole } from './handler-protocol';
import type { TaskState } from './instance-view';
import { chooseFlow, leave } from './routing';
import type { Run } from './run';
import { nextId, remove, type Task, type Token } from './state';
import { checkRoom } from './tokens';
import { getVariable, setVariable } from './variables';

export function isOpen(task: Task): boolean {
  return !task.closing && task.endedAt === undefined;
}

export function stateOf(task: Task): TaskState {
  if (task.isSuspended) return 'suspended';
  if (task.startedAt !== undefined) return 'in-progress';
  return task.actor ? 'reserved' : poolOf(task).length > 0 ? 'ready' : 'created';
}

/** As in jBPM, a work item is unless it says otherwise. Skipping a jPDL task would take a transition that nobody chose. */
export function isSkippable({ inputs }: Task): boolean {
  const given = inputs?.get('Skippable');
  return (
    inputs !== undefined && given !== false && !(typeof given === 'string' && /^\s*false\s*$/i.test(given))
  );
}

/** What people call it. A work item's name only says what kind of work it is. */
export function titleOf({ inputs, node, name }: Task): string | null {
  return inputs ? (node?.name ?? name) : name;
}

/** Makes a task. It is not open until {@link openTask}'s frames have run. */
export function newTask(run: Run, definition: TaskDefinition, token: Token): Task {
  const { name = null, description = null, priority, signalling, blocking } = definition;
  return {
    entity: 'task',
    id: nextId(run.state, 'task'),
    definition,
    token,
    node: run.graph.node(definition.parent) ?? token.node,
    name,
    description,
    priority,
    signalling,
    blocking,
    actor: null,
    previousActor: null,
    pool: [],
    createdAt: run.now,
    closing: false,
    variables: new Map(),
    inputs: undefined,
    insertions: undefined,
    handling: undefined,
  };
}

export function openTask(run: Run, task: Task): void {
  checkRoom(run.state.tasks.length + 1, 'open tasks');
  const { token, definition } = task;
  for (const { variable, inner, read } of definition.controller?.mappings ?? []) {
    task.variables.set(inner, read ? (getVariable(token, variable) ?? null) : null);
  }
  run.next([
    ...controlling(task, 'initialize-task'),
    { op: 'dateTask', token, task },
    { op: 'announceTask', token, task },
    { op: 'assignTask', token, task },
  ]);
}

function controlling(task: Task, role: HandlerRole): Frame[] {
  const { token } = task;
  const handler = task.definition.controller?.handler;
  return handler ? [{ op: 'invoke', token, handler, role, context: { task }, visit: token.visit }] : [];
}

/** Ends a task from a script or a handler. */
export function endTask(run: Run, task: Task, transition: string | undefined): void {
  if (task.endedAt !== undefined)
    throw fault('not-allowed', `The task "${task.name ?? ''}" has ended already.`);
  const flow: Flow | undefined =
    transition !== undefined && task.node ? chooseFlow(run, task.node, transition) : undefined;
  task.closing = true;
  run.next([{ op: 'endTask', token: task.token, task, flow }]);
}

function submitVariables(run: Run, { token, definition: { controller }, variables }: Task): void {
  if (!controller) return variables.forEach((value, name) => setVariable(run, token, name, value));
  for (const { variable, inner, write } of controller.mappings) {
    const value = variables.get(inner) ?? null;
    if (write && value !== null) setVariable(run, token, variable, value);
  }
}

function hasSignallingTasks({ state }: Run, token: Token): boolean {
  return state.tasks.some((task) => task.token === token && task.signalling);
}

function endGivesSignal(run: Run, { definition, token }: Task): boolean {
  const node = run.graph.node(definition.parent);
  if (node?.kind !== 'tasks') return node?.kind === 'start' && token.node === node;
  return (
    node.signal.startsWith('first') || (node.signal.startsWith('last') && !hasSignallingTasks(run, token))
  );
}

export const taskOperations: Operations<
  'createTask' | 'dateTask' | 'announceTask' | 'awaitTasks' | 'startTask' | 'endTask' | 'releaseTask'
> = {
  createTask: {
    perform({ token, definition }, run) {
      if (!definition.condition || holds(run, definition.condition, token, {}))
        openTask(run, newTask(run, definition, token));
    },
  },

  dateTask: {
    perform({ token, task }, run) {
      const { due, details } = task.definition;
      if (due) task.due = dueTime(run, due, token, {});
      if (details) task.description = evaluateText(run, details, token, { task });
    },
  },

  announceTask: {
    perform({ token, task }, run) {
      task.signalling &&= !token.ended;
      changingTask(run, 'TaskAdded', task, () => run.state.tasks.push(task));
      run.next(run.firing(token, task.definition, 'task-create', { task }));
    },
  },

  awaitTasks: {
    perform({ token, node }, run) {
      // An action that ended its own task has moved the token already.
      if (token.node !== node) return;
      const passesWhenIdle = node.signal === 'first' || node.signal === 'last';
      if (
        node.signal === 'unsynchronized' ||
        (passesWhenIdle && !token.ended && !hasSignallingTasks(run, token))
      )
        leave(run, token, node);
    },
  },

  startTask: {
    perform({ token, task }, run) {
      if (task.startedAt !== undefined) return;
      changingTask(run, 'TaskStarted', task, () => (task.startedAt = run.now));
      run.next(run.firing(token, task.definition, 'task-start', { task }));
    },
  },

  endTask: {
    perform({ token, task, flow, results }, run) {
      results?.forEach((value, name) => setVariable(run, task, name, value));
      if (task.endedAt !== undefined) return;
      changingTask(run, 'TaskCompleted', task, () => {
        submitVariables(run, task);
        task.endedAt = run.now;
      });
      run.next([
        ...controlling(task, 'submit-task'),
        ...run.firing(token, task.definition, 'task-end', { task }),
        { op: 'releaseTask', token, task, flow },
      ]);
    },
    skip: ({ token, task, flow }, run) => run.next([{ op: 'releaseTask', token, task, flow }]),
  },

  releaseTask: {
    perform({ token, task, flow }, run) {
      remove(run.state.tasks, task);
      if (task.signalling && endGivesSignal(run, task)) run.next([{ op: 'signal', token, flow }]);
    },
  },
};
