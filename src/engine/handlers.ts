/** Calls a handler, and takes in its answer. */
import { plainVariables } from '../model/plain';
import { skipAction } from './actions';
import { heldTokens } from './agenda';
import { poolOf } from './assignment';
import { planChanges } from './changes';
import { handlingOf } from './exceptions';
import { FaultError } from './faults';
import type { FrameOf, Operations } from './frames';
import type { HandlerCall } from './handler-protocol';
import { requestKey } from './names';
import { chooseFlow } from './routing';
import type { Run } from './run';
import { nextId } from './state';
import { isOpen } from './tasks';
import { fullName } from './tokens';
import { visibleVariables } from './variables';

export const handlerOperations: Operations<'invoke'> = {
  invoke: {
    perform(frame, run) {
      frame.visit = frame.token.visit;
      const request = (frame.request ??= nextId(run.state, 'request'));
      run.request(frame, frame.handler.className, {
        kind: 'invoke',
        request,
        call: picture(run, frame, request),
      });
    },

    resume(frame, { outcome, failure }, run) {
      const { token, role, handler, context } = frame;
      const handling = failure && handlingOf(run, frame, failure);
      if (failure && !handling)
        throw new FaultError({ code: failure.code, message: failure.message, at: handler.at });
      // While the handler ran, another strand may have moved or ended the token.
      const others = run.state.agenda.filter((strand) => strand !== run.strand && strand.started);
      const mayMove = !token.ended && token.visit === frame.visit && !heldTokens(others).has(token);
      const node = role === 'decision' && mayMove ? context.behaviourOf : undefined;
      const flow = node && chooseFlow(run, node, outcome?.returned);
      run.next([
        ...planChanges(run, frame, outcome?.changes ?? failure?.changes ?? [], mayMove),
        ...(handling ?? []),
        ...(node ? [{ op: 'leave', token, node, flow, visit: token.visit } as const] : []),
      ]);
    },

    skip: skipAction,
  },
};

export function picture(
  run: Run,
  { token, handler, role, actionName, context }: Omit<FrameOf<'invoke'>, 'op' | 'visit'>,
  request: number,
): HandlerCall {
  const { state, graph, strand } = run;
  const { at, ...delegate } = handler;
  const { node } = token;
  const including = <T>(items: T[], item: T | undefined): T[] =>
    item === undefined || items.includes(item) ? items : [...items, item];
  return {
    handler: delegate,
    role,
    key: requestKey(run, request),
    now: run.now,
    by: strand.by,
    instance: { id: state.id, key: state.key, process: run.definition.name, version: state.version },
    token: { name: token.name, fullName: fullName(token) },
    node: node && {
      id: node.id,
      name: node.name,
      transitions: graph.flowNames(node),
      hasDefault: graph.defaultFlow(node) !== undefined,
    },
    isNodeAction: role === 'action' && context.behaviourOf !== undefined && !context.handling,
    actionName,
    event: context.event,
    transition: context.flow?.name,
    exception: context.handling?.exception,
    variables: plainVariables(visibleVariables(token)),
    transients: plainVariables(strand.transients ?? new Map<string, never>()),
    tasks: including(state.tasks.filter(isOpen), context.task).map((task) => ({
      id: task.id,
      name: task.name,
      description: task.description,
      actor: task.actor,
      previousActor: task.previousActor,
      pool: poolOf(task),
      priority: task.priority,
      due: task.due,
      variables: plainVariables(task.variables),
    })),
    task: context.task?.id,
    taskNames: [...new Set(graph.tasks().flatMap(({ name }) => name ?? []))],
    timers: including(state.timers, context.timer).map((timer) => ({
      id: timer.id,
      name: timer.definition.name,
      due: timer.due,
      ofToken: timer.token === token,
    })),
    timer: context.timer?.id,
    swimlanes: state.swimlanes.map(({ name, actor, pool }) => ({ name, actor, pool })),
  };
}
