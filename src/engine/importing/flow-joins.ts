/** Tokens that have reached a gateway, and wait there for others. */
import type { NodeOf } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { isFlowNode } from '../../model/flow';
import type { Token } from '../state';
import type { Placed } from './flow-tokens';
import { Misfit, type Rebuilding } from './rebuilding';

export function park(token: Token, { node, path }: Placed, { run }: Rebuilding): void {
  const sources = run.graph.sourcesOf(node);
  if (token.from === undefined)
    throw new Misfit(
      path,
      `The token waits in the join "${node.id}". Say where it came "from": ${quoted(sources)}.`,
    );
  token.forked = true;
}

/** The old engine keeps no token for a branch that has arrived, so an export easily leaves one out. */
function checkJoin(
  join: NodeOf<'gateway'>,
  scope: Token,
  tokens: ReadonlyMap<Token, Placed>,
  rebuilding: Rebuilding,
): void {
  const { graph, state } = rebuilding.run;
  const events = state.subscriptions.filter(({ token, role }) => token === scope && role !== 'boundary');
  const parked = scope.children.filter(({ node, forked }) => node === join && forked);
  const ways = [...graph.upstreamOf(join)].map(([source, before]) => ({
    source,
    isFilled: parked.some(({ from }) => from === source),
    canStart: events.some(({ node }) => before.has(node.id)),
    coming: scope.children.find(({ node, from, forked }) =>
      node === join
        ? !forked && from === source
        : isFlowNode(node) && [node.id, ...(node.boundaries ?? [])].some((id) => before.has(id)),
    ),
  }));
  const pathOf = (token: Token | undefined): Placed['path'] => (token && tokens.get(token)?.path) ?? [];
  if (parked.length > 0 && ways.every(({ isFilled }) => isFilled))
    throw new Misfit(
      pathOf(parked[0]),
      `Every branch has reached "${join.id}", so the instance would have gone on.`,
    );
  const missing = ways
    .filter(({ isFilled, coming, canStart }) => !isFilled && !coming && !canStart)
    .map(({ source }) => source);
  const waiter = parked[0] ?? ways.find(({ coming }) => coming)?.coming;
  if (waiter && missing.length > 0)
    rebuilding.warn(
      pathOf(waiter),
      `No token is on its way to the join "${join.id}" through ${quoted(missing)}. If one has arrived, list it in the join, with its "from".`,
    );
}

export function checkJoins(rebuilding: Rebuilding, tokens: ReadonlyMap<Token, Placed>): void {
  const { graph, definition, state } = rebuilding.run;
  for (const { id, parent } of definition.nodes) {
    const join = graph.flowNode(id);
    if (join.kind !== 'gateway' || join.joins !== 'all') continue;
    for (const scope of state.tokens)
      if (scope.node?.id === parent && !scope.loop) checkJoin(join, scope, tokens, rebuilding);
  }
}
