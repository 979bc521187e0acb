/** Tokens that wait in a gateway for others. */
import type { NodeOf } from '../../model/definition';
import { fault } from '../faults';
import type { Run } from '../run';
import type { Token } from '../state';
import { addToken, dismiss, withdraw } from './scopes';
import { expand } from './transfers';

type Gateway = NodeOf<'gateway'>;

/** Lets the token go on, for all that it has merged with, if the gateway has what it waits for. */
export function tryJoin(run: Run, token: Token, node: Gateway): void {
  const siblings = token.parent?.children ?? [];
  if (node.joins === 'possible' && isAwaited(run, node, siblings)) return;
  if (node.joins === 'all' && isShortOfTokens(run, token, node)) return;
  const parked = parkedIn(node, siblings);
  if (node.joins === 'first') return discriminate(run, token, node, parked);
  if (node.joins === 'quorum' && !hasQuorum(run, token, node, parked)) return;
  const merging = node.joins === 'all' ? oneFromEach(run, token, node, parked) : parked;
  if (!merging) return;
  for (const each of merging) {
    if (each === token) continue;
    if (each.results && each.results !== token.results)
      token.results = new Map([...each.results, ...(token.results ?? [])]);
    withdraw(run, each);
  }
  token.forked = false;
  run.push({ op: 'flowOut', token, node });
}

function parkedIn(node: Gateway, siblings: readonly Token[]): Token[] {
  return siblings.filter((each) => each.node === node && each.forked);
}

/** By scope, the most tokens that can be waiting in a wide gateway. It only saves counting them at each arrival. */
const mostParked = new WeakMap<Token, Map<Gateway, number>>();
const WIDE = 16;

function isShortOfTokens({ graph }: Run, { parent }: Token, node: Gateway): boolean {
  const needed = graph.sourcesOf(node).length;
  if (!parent || needed < WIDE) return false;
  const counts = mostParked.get(parent) ?? new Map<Gateway, number>();
  const most = (counts.get(node) ?? needed) + 1;
  const count = most < needed ? most : parkedIn(node, parent.children).length;
  mostParked.set(parent, counts.set(node, count));
  return count < needed;
}

/** As in jBPM, tokens are counted by the node that they came from, not by the flow. */
function oneFromEach(run: Run, token: Token, node: Gateway, parked: readonly Token[]): Token[] | undefined {
  const first = new Map([token, ...parked].reverse().map((each) => [each.from, each]));
  const found = run.graph.sourcesOf(node).map((source) => first.get(source));
  return found.every((each) => each !== undefined) ? found : undefined;
}

function hasQuorum(run: Run, token: Token, node: Gateway, parked: readonly Token[]): boolean {
  const quorum = expand(run, node.quorum ?? [], token);
  if (!/^-?\d+(\.\d+)?$/.test(quorum)) {
    const message = `"${node.name ?? node.id}" needs the number of branches to wait for, and was given "${quorum.slice(0, 100)}".`;
    throw fault('expression-failed', message, node.at);
  }
  return new Set(parked.map(({ from }) => from)).size >= Math.trunc(Number(quorum));
}

/** The tokens that stay are the gateway's memory of the nodes that have sent one in this round. */
function discriminate(run: Run, token: Token, node: Gateway, parked: readonly Token[]): void {
  const earlier = parked.filter((each) => each !== token);
  if (earlier.length === 0) {
    Object.assign(addToken(run, token.parent ?? run.state.root, node), { from: token.from, forked: true });
    token.forked = false;
    run.push({ op: 'flowOut', token, node });
  } else if (oneFromEach(run, token, node, parked)) {
    for (const each of earlier) withdraw(run, each);
    dismiss(run, token);
  } else if (earlier.some(({ from }) => from === token.from)) {
    withdraw(run, token);
  }
}

/** Whether another token can still get here. */
function isAwaited({ graph }: Run, node: Gateway, siblings: readonly Token[]): boolean {
  let filled: Set<string | undefined> | undefined;
  const isFilled = (source: string): boolean =>
    (filled ??= new Set(parkedIn(node, siblings).map(({ from }) => from))).has(source);
  // The latest are the likeliest to be on their way.
  const coming = siblings.findLast(({ node: at, forked, undoing }) => {
    if (!at || undoing) return false;
    if (at === node) return !forked;
    const ways = graph.waysInto(node, at);
    // In a loop, all can reach everything. One that can come round to a way that is filled belongs to the next turn.
    const isNextTurn = graph.leadsTo(node, at) && ways.some(isFilled);
    return ways.length > 0 && !isNextTurn;
  });
  return coming !== undefined;
}
