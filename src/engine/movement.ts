/** A token's way from one node to the next, with the events that it fires on the way. */
import type { Node } from '../model/definition';
import type { Graph } from '../model/graph';
import { announceEntry, announceExit, announceLeaving } from './announcing';
import { holds } from './evaluation';
import { fault } from './faults';
import { noteFlow } from './trail';
import type { Operations } from './frames';
import { behaviourOf } from './nodes';
import { checkSignallable, chooseFlow, leave } from './routing';
import { noteRefusal } from './state';

export const movementOperations: Operations<'signal' | 'leave' | 'depart' | 'take' | 'enter' | 'execute'> = {
  signal: {
    perform({ token, flow, call, visit }, run) {
      if (visit !== undefined && visit !== token.visit) {
        return noteRefusal(
          run.state,
          run.now,
          'signal',
          'The token had moved on before the signal had its turn.',
        );
      }
      const node = checkSignallable(token);
      run.next([
        ...run.firing(token, node, 'before-signal'),
        { op: 'leave', token, node, flow: flow ?? chooseFlow(run, node), call },
        ...run.firing(token, node, 'after-signal'),
      ]);
    },
  },

  leave: {
    perform({ token, node, flow: chosen, call, visit = token.visit }, run) {
      if (visit !== token.visit) return;
      const flow = chosen ?? chooseFlow(run, node);
      const behaviour = behaviourOf(node);
      if (behaviour.leave) behaviour.leave(node, token, run, flow, call);
      else run.next([{ op: 'depart', token, node, flow }]);
    },
  },

  depart: {
    perform({ token, node, flow }, run) {
      announceLeaving(run, token);
      token.node = node;
      token.visit += 1;
      run.next([...run.firing(token, node, 'node-leave', { flow }), { op: 'take', token, node, flow }]);
    },
  },

  take: {
    perform({ token, node: from, flow, unguarded }, run) {
      const { graph } = run;
      const context = { flow, from };
      if (flow.guard && !unguarded && !holds(run, flow.guard, token, context)) {
        throw fault(
          'guard-not-met',
          `The condition ${flow.guard.source} of the transition from "${from.id}" does not hold.`,
          flow.at,
        );
      }
      const to = graph.node(flow.to);
      if (!to) throw fault('no-transition', `The transition from "${from.id}" leads to no node.`, flow.at);
      run.pilot?.took(flow, from, token);
      token.node = undefined;
      announceExit(run, token);
      noteFlow(run, token, from, flow, to);
      run.next([
        ...groupsNotAround(graph, from, to).flatMap((group) =>
          run.firing(token, group, 'superstate-leave', context),
        ),
        ...run.firing(token, flow, 'transition', context),
        ...groupsNotAround(graph, innermost(graph, to), graph.ownerOf(flow, from))
          .reverse()
          .flatMap((group) => run.firing(token, group, 'superstate-enter', context)),
        { op: 'enter', token, node: to, flow, from },
      ]);
    },
    skip(frame, run) {
      if (run.graph.node(frame.flow.to)) run.next([{ ...frame, unguarded: true }]);
    },
  },

  enter: {
    perform({ token, node, flow, from }, run) {
      token.node = node;
      run.exert();
      token.enteredAt = run.now;
      announceEntry(run, token, node);
      behaviourOf(node).arrive?.(node, token, run);
      run.next([...run.firing(token, node, 'node-enter', { flow, from }), { op: 'execute', token, node }]);
    },
  },

  execute: {
    perform(frame, run) {
      const { token, node, now } = frame;
      if (!node.async || now) return behaviourOf(node).execute(node, token, run);
      run.spawn([{ ...frame, now: true }], { token, job: { mode: node.async, after: run.strand.id } });
    },
    skip: ({ token, node }, run) => leave(run, token, node),
  },
};

/** The groups around one node that are not around the other, innermost first. */
export function groupsNotAround(graph: Graph, node: Node, other: Node): Node[] {
  if (node.parent === undefined) return [];
  const shared = graph.groupsAround(other);
  return graph.groupsAround(node).filter((group) => !shared.includes(group));
}

/** A flow into a group ends at the group's first node. */
function innermost(graph: Graph, node: Node): Node {
  const first = node.kind === 'group' ? graph.firstIn(node) : undefined;
  return first ? innermost(graph, first) : node;
}
