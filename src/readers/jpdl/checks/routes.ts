import type { Node } from '../../../model/definition';
import type { Diagnostics } from '../../../model/diagnostics';
import type { Graph } from '../../../model/graph';

export function successors(graph: Graph, node: Node): Node[] {
  const next =
    node.kind === 'group'
      ? [graph.firstIn(node)]
      : node.kind === 'end'
        ? []
        : graph.flowsFrom(node).map(({ to }) => graph.node(to));
  return next.filter((each) => each !== undefined);
}

export function checkReachability(graph: Graph, diagnostics: Diagnostics): void {
  const start = graph.node(graph.definition.start);
  if (!start) return;
  const reached = new Set([start]);
  for (const node of reached) for (const next of successors(graph, node)) reached.add(next);
  for (const node of graph.definition.nodes) {
    if (!reached.has(node) && node.kind !== 'group')
      diagnostics.warning(
        'unreachable',
        node.at,
        `No path from the start leads to "${node.id}".`,
        'Add a transition to it, or remove it.',
      );
  }
}

export function checkTransitionNames(graph: Graph, diagnostics: Diagnostics): void {
  for (const node of graph.definition.nodes) {
    const seen = new Set<string | undefined>();
    for (const { name, at, condition } of node.outgoing) {
      const repeated = seen.has(name);
      seen.add(name);
      const what = name ? `the name "${name}"` : 'no name';
      if (repeated && node.kind === 'fork') {
        diagnostics.warning(
          'join-never-releases',
          at,
          `Another transition of the fork "${node.id}" also has ${what}. Only the first is taken, and the join waits for ever for the others.`,
          'Give each transition of a fork a name of its own.',
        );
      } else if (repeated && name && !condition) {
        diagnostics.warning(
          'duplicate-transition',
          at,
          `Another transition from "${node.id}" also has ${what}, and the first wins.`,
          'Give this one a name of its own.',
        );
      }
    }
  }
}

export function checkCalls(graph: Graph, diagnostics: Diagnostics): void {
  for (const node of graph.definition.nodes.filter(({ kind }) => kind === 'call')) {
    for (const flow of node.outgoing.filter((each) => each !== graph.defaultFlow(node))) {
      diagnostics.warning(
        'transition-never-taken',
        flow.at,
        `The process-state "${node.id}" always leaves by its default transition, even when a timer or a signal names this one.`,
        'Follow the process-state with a decision.',
      );
    }
    const leavesEarly = node.listeners?.find(
      ({ action }) => action.kind === 'create-timer' && action.timer.transition !== undefined,
    );
    if (leavesEarly) {
      diagnostics.warning(
        'child-runs-on',
        leavesEarly.action.at,
        'When this timer moves the token, the called process runs on. Its end then signals the token, wherever that is.',
        'Put the timer inside the called process.',
      );
    }
  }
}
