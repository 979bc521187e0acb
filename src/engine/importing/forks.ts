/** Which forks a jPDL token must have come through, for JSON that does not say whose child each token is. */
import type { Flow, Node } from '../../model/definition';
import type { Graph } from '../../model/graph';

export interface Branching {
  fork: Node;
  flow: Flow;
}

/** For each node, the forks that are open there, outermost first. Of several ways to it, one with the fewest counts. */
export function forksAround(graph: Graph): Map<Node, Branching[]> {
  const known = new Map<Node, Branching[]>();
  const start = graph.node(graph.definition.start);
  const pending: [Node, Branching[]][] = start ? [[start, []]] : [];
  // The loop also visits what is added while it runs.
  for (const [node, open] of pending) {
    if ((known.get(node)?.length ?? Infinity) <= open.length) continue;
    known.set(node, open);
    const first = node.kind === 'group' ? graph.firstIn(node) : undefined;
    if (first) pending.push([first, open]);
    for (const flow of first ? [] : graph.flowsFrom(node)) {
      const to = graph.node(flow.to);
      const beyond =
        node.kind === 'fork'
          ? [...open, { fork: node, flow }]
          : node.kind === 'join'
            ? open.slice(0, -1)
            : open;
      if (to) pending.push([to, beyond]);
    }
  }
  return known;
}
