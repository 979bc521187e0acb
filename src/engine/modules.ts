/**
 * Calls modules. Their code is never here: each call is a request, as a handler's is, and the answer has what it changed.
 * The whole instance stands still meanwhile, so a hook changes no order, and no two calls race for a module's state.
 */
import type { Node } from '../model/definition';
import { isFlowNode } from '../model/flow';
import type { Hook } from '../model/modules';
import { planChanges } from './changes';
import { handlingOf } from './exceptions';
import { fault, FaultError } from './faults';
import { catchFault } from './flow/errors';
import { finishing } from './flow/frames';
import type { Frame, FrameOf, Operations } from './frames';
import type { HandlerOutcome, ModuleCall } from './handler-protocol';
import { picture } from './handlers';
import type { Answer } from './messages';
import { behaviourOf } from './nodes';
import { chooseFlow, noSuchTransition } from './routing';
import type { Run } from './run';
import { nextId, type Task, type Token } from './state';
import { taskSummary } from './view';

type Calling = FrameOf<'callHook'> | FrameOf<'runModuleNode'>;

function request(
  run: Run,
  frame: Calling,
  name: string,
  hook: Hook | undefined,
  about: ModuleCall['about'],
): void {
  const { state, definition } = run;
  const { version = 1, data = null } = definition.modules?.find((each) => each.name === name) ?? {};
  const handler = delegateOf(
    run,
    frame,
    `The module "${name}", in ${hook ?? `<${about.element?.name ?? ''}>`},`,
  );
  const number = (state.moduleRequest = frame.request ??= nextId(state, 'request'));
  const call = picture(run, { token: frame.token, handler, role: 'action', context: {} }, number);
  const module = {
    name,
    version,
    data,
    hook,
    about,
    state: state.modules?.find((each) => each.name === name),
  };
  run.request(frame, `${name}: ${hook ?? about.element?.name ?? ''}`, {
    kind: 'invoke',
    request: number,
    call: { ...call, module },
  });
}

function delegateOf({ definition }: Run, { token }: Calling, className = ''): FrameOf<'invoke'>['handler'] {
  return { className, configType: 'field', fields: {}, configuration: '', at: (token.node ?? definition).at };
}

function outcomeOf({ outcome = { changes: [] }, failure }: Answer, at: Node['at']): HandlerOutcome {
  if (failure)
    throw new FaultError({ code: failure.code, message: failure.message, exception: failure.exception, at });
  return outcome;
}

function takeIn(run: Run, frame: Calling, { changes, moduleState }: HandlerOutcome): void {
  const { state } = run;
  // It fails on a bad value, so it comes before the state is taken.
  run.next(
    planChanges(run, { token: frame.token, context: {}, handler: delegateOf(run, frame) }, changes, false),
  );
  if (changes.length > 0 && run.definition.scope) state.unreviewed = true;
  if (moduleState)
    state.modules = [...(state.modules ?? []).filter(({ name }) => name !== moduleState.name), moduleState];
}

function aboutTask(run: Run, task: Task | undefined): ModuleCall['about'] {
  return task ? { task: taskSummary(run.graph, run.state, task) } : {};
}

function aboutNode(token: Token, { id, name }: Pick<Node, 'id' | 'name'>): ModuleCall['about'] {
  return { node: { id, name: name ?? null }, token: token.id };
}

function leaving(run: Run, token: Token, node: Node, transition: string | undefined): Frame {
  const flow = transition === undefined ? undefined : run.graph.flowNamedOrReaching(node, transition);
  if (transition !== undefined && !flow)
    throw fault('no-transition', noSuchTransition(run.graph, node, transition), node.at);
  return isFlowNode(node)
    ? finishing(token, node, undefined, flow && [flow])
    : { op: 'leave', token, node, flow: flow ?? chooseFlow(run, node) };
}

export const moduleOperations: Operations<'callHook' | 'runModuleNode'> = {
  callHook: {
    perform(frame, run) {
      const { token, module, hook, nodeId, task } = frame;
      // The instance may have been migrated to a version without it.
      if (!run.definition.modules?.some(({ name }) => name === module)) return;
      request(run, frame, module, hook, {
        ...(nodeId !== undefined && aboutNode(token, run.graph.node(nodeId) ?? { id: nodeId })),
        ...aboutTask(run, task),
        ...(hook === 'processEnded' && { outcome: run.state.status }),
      });
    },
    resume: (frame, answer, run) =>
      takeIn(run, frame, outcomeOf(answer, (run.graph.node(frame.nodeId) ?? run.definition).at)),
  },

  runModuleNode: {
    needsToken: true,
    perform(frame, run) {
      const { token, node } = frame;
      if (!node.module) return behaviourOf(node).execute(node, token, run);
      request(run, frame, node.module.name, undefined, {
        ...aboutNode(token, node),
        element: node.module.element,
      });
    },
    resume(frame, answer, run) {
      const { token, node } = frame;
      if (token.ended) return;
      const outcome = outcomeOf(answer, node.at);
      const way = leaving(run, token, node, outcome.returned);
      takeIn(run, frame, outcome);
      run.push(way);
    },
    recover(frame, failure, run) {
      const { token, node } = frame;
      if (isFlowNode(node)) return catchFault(frame, failure, run);
      const handling = handlingOf(run, { token, owner: node, context: { behaviourOf: node } }, failure);
      if (handling) run.next(handling);
      return handling !== undefined;
    },
    skip: ({ token, node }, run) => run.push(leaving(run, token, node, undefined)),
  },
};
