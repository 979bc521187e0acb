/** Applies what a handler changed, one change at a time and in its order, as the Java calls would have. */
import type { JsonObject } from '../model/json';
import { retyped } from '../model/retyping';
import type { Value, Variables } from '../model/values';
import { fireCustomEvent } from './actions';
import { assign, ensureSwimlane, updateTask } from './assignment';
import { fault } from './faults';
import type { Frame, FrameOf, Operations } from './frames';
import { MOVING, type Change } from './handler-protocol';
import { chooseFlow, leave, nodeOf, signal } from './routing';
import type { Run } from './run';
import { noteRefusal, remove, type Task } from './state';
import { endTask, newTask, openTask } from './tasks';
import { moveTimer } from './timers';
import { endInstance, endToken, fork } from './tokens';
import { readBounded, deleteLocally, holderOf, setLocally, store } from './variables';

function read(variables: JsonObject): Variables {
  return readBounded(variables, (message) => fault('handler-failed', message));
}

export function planChanges(
  run: Run,
  { token, context, handler }: Pick<FrameOf<'invoke'>, 'token' | 'context' | 'handler'>,
  changes: readonly Change[],
  mayMove: boolean,
): Frame[] {
  const { state } = run;
  const tasks = new Map<number, Task>(
    [...state.tasks, ...(context.task ? [context.task] : [])].map((task) => [task.id, task]),
  );
  return changes.flatMap((change): Frame[] => {
    if (MOVING.has(change.kind) && !mayMove) {
      if (!token.ended)
        noteRefusal(state, run.now, change.kind, `${handler.className} came too late to move its token.`);
      return [];
    }
    // A bad value fails here, before any change is made, so that a retry calls the handler again.
    if (change.kind === 'set') read({ [change.name]: change.value });
    if (change.kind === 'create-task') {
      const definition = run.graph.taskNamed(change.name, token.node);
      if (definition) tasks.set(change.task, newTask(run, definition, token));
    }
    const task = 'task' in change && change.task !== undefined ? tasks.get(change.task) : undefined;
    const timer =
      'timer' in change
        ? [context.timer, ...state.timers].find((each) => each?.id === change.timer)
        : undefined;
    return [{ op: 'change', token, change, context, task, timer }];
  });
}

export const changeOperations: Operations<'change'> = { change: { perform: apply } };

/** A task or timer that has ended while the handler ran is absent here, and its change is void. */
function apply({ token, change, context, task, timer }: FrameOf<'change'>, run: Run): void {
  switch (change.kind) {
    case 'set': {
      const { name, scope } = change;
      const holder = change.task === undefined ? token : (task ?? token);
      const value = read({ [name]: change.value }).get(name) ?? null;
      const replacing = (variables: Variables): Value =>
        retyped(variables.get(name), value, change.inPlace === true);
      if (scope === 'transient') {
        const transients = (run.strand.transients ??= new Map<string, Value>());
        return store(transients, name, replacing(transients));
      }
      const owner = scope === 'local' ? holder : holderOf(holder, name);
      return setLocally(run, owner, name, replacing(owner.variables));
    }
    case 'delete':
      return deleteLocally(run, holderOf(token, change.name), change.name);
    case 'key':
      run.state.key = change.key;
      return;
    case 'fire':
      return fireCustomEvent(run, token, token.node ?? run.definition, change.event, context);
    case 'assign':
      return assign(
        run,
        change.swimlane === undefined ? context : { swimlane: ensureSwimlane(run, change.swimlane) },
        change.changes,
      );
    case 'create-task':
      return task && openTask(run, task);
    case 'update-task':
      return task && updateTask(run, task, change.changes);
    case 'end-task':
      return task && task.endedAt === undefined ? endTask(run, task, change.transition) : undefined;
    case 'move-timer':
      return timer && moveTimer(run, timer, change.due);
    case 'cancel-timer':
      if (timer) remove(run.state.timers, timer);
      return;
    case 'leave':
      return leave(run, token, nodeOf(token), change.transition);
    case 'signal':
      return signal(run, token, change.transition, { token, context });
    case 'fork': {
      const node = nodeOf(token);
      const branches = change.branches.map(({ name, transition, variables }) => ({
        name: name ?? transition,
        flow: chooseFlow(run, node, transition),
        variables: read(variables),
      }));
      return fork(run, token, node, branches);
    }
    case 'end-token':
      return endToken(run, token);
    case 'end-instance':
      return endInstance(run, 'completed');
  }
}
