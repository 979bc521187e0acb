/** Choosing the way out of a node, with the reason when there is none. */
import type { Flow, Node } from '../model/definition';
import { quoted } from '../model/diagnostics';
import type { Graph } from '../model/graph';
import { fault } from './faults';
import type { Context } from './frames';
import type { Run } from './run';
import type { Token } from './state';

export function noSuchTransition(graph: Graph, node: Node, name: string | undefined): string {
  if (name === undefined) return `No transition leaves "${node.id}".`;
  const names = graph.flowNames(node);
  return `"${node.id}" has no transition "${name}". ${names.length > 0 ? `It has ${quoted(names)}.` : 'None of its transitions has a name.'}`;
}

/** The flow of that name, or without a name the default one. */
export function chooseFlow({ graph, pilot }: Run, node: Node, name?: string): Flow {
  const flow =
    name === undefined ? (pilot?.choose(node)?.[0] ?? graph.defaultFlow(node)) : graph.flowNamed(node, name);
  if (!flow) throw fault('no-transition', noSuchTransition(graph, node, name), node.at);
  return flow;
}

export function nodeOf(token: Token): Node {
  if (!token.node) throw fault('not-allowed', 'The token is on a transition, so it has no node to leave.');
  return token.node;
}

export function leave(run: Run, token: Token, node: Node, transition?: string): void {
  run.next([{ op: 'leave', token, node, flow: chooseFlow(run, node, transition) }]);
}

export function checkSignallable(token: Token): Node {
  if (token.ended) throw fault('not-allowed', 'The token has ended, so it cannot be signalled.');
  if (token.forked)
    throw fault(
      'not-allowed',
      `The token waits in "${nodeOf(token).id}" for its branches, so it cannot be signalled.`,
    );
  return nodeOf(token);
}

/** Signals a token from a script or a handler that runs for `from`. */
export function signal(
  run: Run,
  token: Token,
  transition: string | undefined,
  from: { token: Token; context: Context },
): void {
  if (token === from.token && from.context.event !== undefined) {
    throw fault(
      'not-allowed',
      `The token is locked while the actions of its ${from.context.event} event run, so they cannot signal it.`,
    );
  }
  const node = checkSignallable(token);
  const reaching = transition === undefined ? undefined : run.graph.flowNamedOrReaching(node, transition);
  run.next([{ op: 'signal', token, flow: reaching ?? chooseFlow(run, node, transition) }]);
}
