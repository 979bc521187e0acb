import type { Node } from '../../../model/definition';
import type { Diagnostics } from '../../../model/diagnostics';
import type { Graph } from '../../../model/graph';
import { successors } from './routes';

/** Forks inside forks are followed this deep. A loop through a fork would never stop. */
const MAX_NESTING = 8;
const VISITS_OF_NODE = 200;

/** Where a token that enters a node can end up, before it passes a join that it did not fork for itself. */
function outcomes(
  graph: Graph,
  first: Node,
  allowance = { visits: Infinity },
): { joins: Node[]; ends: boolean } {
  const found = { joins: new Set<Node>(), ends: false };
  const seen = new Set<string>();
  const pending = [{ node: first, depth: 0 }];
  for (let each = pending.pop(); each; each = pending.pop()) {
    const { node } = each;
    allowance.visits -= 1;
    const depth = each.depth + (node.kind === 'fork' ? 1 : node.kind === 'join' ? -1 : 0);
    if (depth < 0) found.joins.add(node);
    if (depth < 0 || depth > MAX_NESTING || seen.has(`${depth} ${node.id}`)) continue;
    seen.add(`${depth} ${node.id}`);
    found.ends ||= node.kind === 'end' && !node.endsInstance;
    for (const next of successors(graph, node)) pending.push({ node: next, depth });
  }
  return { joins: [...found.joins], ends: found.ends };
}

export function checkForks(graph: Graph, diagnostics: Diagnostics): void {
  const { nodes, start } = graph.definition;
  // Branches that never join can each lead through the whole process. These are only warnings, so they may be left out.
  const allowance = { visits: VISITS_OF_NODE * nodes.length };
  for (const fork of nodes.filter(({ kind }) => kind === 'fork')) {
    const branches = fork.outgoing.flatMap((flow) => {
      const target = graph.node(flow.to);
      return target && allowance.visits > 0 ? { flow, target, ...outcomes(graph, target, allowance) } : [];
    });
    const joining = branches.filter(({ joins }) => joins.length > 0);
    for (const { flow, target, joins, ends } of branches) {
      const join = joining.find((other) => other.flow !== flow)?.joins[0];
      if (join && ends) {
        diagnostics.warning(
          'join-bypassed',
          flow.at,
          `The branch to "${target.id}" can reach an end-state. If it is the last to finish, its parent ends too, and nothing leaves the join "${join.id}".`,
          'Lead every branch to the join.',
        );
      } else if (join && joins.length === 0) {
        diagnostics.warning(
          'join-never-releases',
          flow.at,
          `The branch to "${target.id}" never reaches the join "${join.id}", which waits for it.`,
          'Lead every branch to the join.',
        );
      }
    }
  }

  // A handler can fork too, so only a process with no fork and no handler in a node is sure to be wrong.
  const first = graph.node(start);
  if (
    !first ||
    nodes.some(
      (node) => node.kind === 'action' && node.action && node.action.kind !== 'script' && !node.leaves,
    )
  )
    return;
  for (const join of outcomes(graph, first).joins) {
    diagnostics.warning(
      'join-without-fork',
      join.at,
      `A token can reach the join "${join.id}" without passing a fork.`,
      'Paths that only merge need no join: lead them to the next node.',
    );
  }
}
