/** Tokens that wait in a gateway for others. */
import type { NodeOf } from '../../model/definition';
import type { Run } from '../run';
import type { Token } from '../state';
import { withdraw } from './scopes';

type Gateway = NodeOf<'gateway'>;

/** Lets the token go on, for all that it has merged with, if the gateway has what it waits for. */
export function tryJoin(run: Run, token: Token, node: Gateway): void {
  const siblings = token.parent?.children ?? [];
  const parked = siblings.filter((each) => each.node === node && each.forked);
  const merging =
    node.joins === 'all'
      ? oneFromEach(run, token, node, parked)
      : isAwaited(run, node, siblings, parked)
        ? undefined
        : parked;
  if (!merging) return;
  for (const each of merging) {
    if (each === token) continue;
    if (each.results) token.results = new Map([...each.results, ...(token.results ?? [])]);
    withdraw(run, each);
  }
  token.forked = false;
  run.push({ op: 'flowOut', token, node });
}

/** As in jBPM, tokens are counted by the node that they came from, not by the flow. */
function oneFromEach(run: Run, token: Token, node: Gateway, parked: readonly Token[]): Token[] | undefined {
  const found = run.graph
    .sourcesOf(node)
    .map((source) => (source === token.from ? token : parked.find(({ from }) => from === source)));
  return found.every((each) => each !== undefined) ? found : undefined;
}

/** Whether another token can still get here. */
function isAwaited(
  { graph }: Run,
  node: Gateway,
  siblings: readonly Token[],
  parked: readonly Token[],
): boolean {
  const upstream = graph.upstreamOf(node);
  const filled = new Set(parked.map(({ from }) => from));
  return siblings.some(({ node: at, forked, undoing }) => {
    if (!at || undoing) return false;
    if (at === node) return !forked;
    const ways = [...upstream].filter(([, nodes]) => nodes.has(at.id)).map(([source]) => source);
    // In a loop, all can reach everything. One that can come round to a way that is filled belongs to the next turn.
    const isNextTurn = ways.some((source) => filled.has(source)) && graph.leadsTo(node, at);
    return ways.length > 0 && !isNextTurn;
  });
}
