/** Surgery on tokens that flow by BPMN's rules. A move ends one token and makes another, leaving and entering scopes on the way. */
import type { Node } from '../../model/definition';
import type { FlowNode } from '../../model/flow';
import { announceEntry } from '../announcing';
import { Refusal } from '../faults';
import { whileAlive } from '../flow/frames';
import { addToken, openScope, withdraw } from '../flow/scopes';
import { subscribeToBoundaries } from '../flow/subscriptions';
import type { Frame } from '../frames';
import type { Run } from '../run';
import type { Token } from '../state';
import { fullName } from '../tokens';
import { lineageOf, type Surgery } from './surgery';

/** The way to a node: an open scope, and then the sub-processes that have yet to be entered, with the node last. */
interface Way {
  scope: Token;
  nodes: FlowNode[];
}

export const flowSurgery: Surgery = {
  move(run, token, to) {
    if (token.parent?.loop)
      throw new Refusal(
        'conflict',
        'One iteration cannot leave its loop. Cancel it, or move the whole activity.',
      );
    const way = wayTo(run, to, token.parent ?? run.state.root, token);
    const from = sourceFor(run, way, token);
    return () => {
      const rivals = run.state.tokens.filter((each) => each.race !== undefined && each.race === token.race);
      const moved = enter(run, way, from);
      for (const each of new Set([token, ...rivals])) withdraw(run, each);
      const around = lineageOf(moved);
      for (const scope of lineageOf(token).slice(1))
        if (!around.includes(scope) && scope.children.length === 0) withdraw(run, scope);
    };
  },

  add(run, to, parent = run.state.root) {
    const way = wayTo(run, to, parent);
    const from = sourceFor(run, way);
    return () => void enter(run, way, from);
  },

  cancel(run, token) {
    const [, parent = run.state.root, ...outer] = lineageOf(token);
    if (outer.length === 0 && parent.children.length === 1 && !run.definition.scope?.staysOpen)
      throw new Refusal(
        'conflict',
        'This is the last token. Cancel the instance, or move the token to an end event.',
      );
    const next: Frame = parent.loop
      ? { op: 'iterate', token: parent, node: parent.node as FlowNode }
      : { op: 'checkScope', token: parent };
    return () => {
      withdraw(run, token);
      run.spawn([next], {});
    };
  },
};

/** Scopes that `near` is in come first, and then those that are open elsewhere. */
function wayTo({ graph, state }: Run, to: Node, near: Token, leaving?: Token): Way {
  const lineage = lineageOf(near);
  if (lineageOf(leaving ?? near).some(({ undoing }) => undoing))
    throw new Refusal('conflict', 'This token is part of a compensation, which cannot be rearranged.');
  let scope = state.root;
  const nodes = [...graph.groupsAround(to).reverse(), to] as FlowNode[];
  for (let next = nodes[0]; next && next !== to; next = nodes[0]) {
    const isOpen = (token: Token): boolean =>
      token.node === next &&
      token !== leaving &&
      (token.forked || token.children.length > 0) &&
      !token.loop &&
      !token.ending &&
      !token.undoing;
    const open = scope.children
      .flatMap((child) => (child.loop && child !== leaving ? child.children : child))
      .filter(isOpen);
    const chosen = open.find((token) => lineage.includes(token)) ?? open[0];
    if (!chosen) break;
    if (open.length > 1 && !lineage.includes(chosen))
      throw new Refusal(
        'conflict',
        `"${next.id}" is open several times. Add a token, with one of these as its parent: ${open.slice(0, 20).map(fullName).join(', ')}.`,
      );
    scope = chosen;
    nodes.shift();
  }
  const closed = nodes
    .slice(0, -1)
    .find((node) => node.loop ?? (node.kind === 'sub-process' && node.isHandler));
  if (closed)
    throw new Refusal(
      'conflict',
      `"${to.id}" is inside "${closed.id}", which ${closed.loop ? 'repeats' : 'an event starts'} and so cannot be entered in the middle.`,
    );
  return { scope, nodes };
}

/** A join counts tokens by where they came from, so one that is put there stands for a branch that is still missing. */
function sourceFor({ graph }: Run, { scope, nodes }: Way, leaving?: Token): string | undefined {
  const to = nodes.at(-1);
  if (to?.kind !== 'gateway' || to.joins === 'none') return undefined;
  const others = nodes.length === 1 ? scope.children.filter((token) => token !== leaving) : [];
  const upstream = graph.upstreamOf(to);
  const leadsThrough = (source: string, token: Token): boolean =>
    token.node === to ? token.from === source : (upstream.get(source)?.has(token.node?.id ?? '') ?? false);
  const sources = graph.sourcesOf(to);
  const missing = sources.filter((source) => !others.some((token) => leadsThrough(source, token)));
  const own = [...missing, ...sources].find(
    (source) => leaving && lineageOf(leaving).some((token) => leadsThrough(source, token)),
  );
  return own ?? missing[0] ?? sources[0];
}

function enter(run: Run, { scope, nodes }: Way, from: string | undefined): Token {
  let token = scope;
  const frames = nodes.flatMap((node, index): Frame[] => {
    token = addToken(run, token, node);
    return [index < nodes.length - 1 ? { op: 'reopen', token, node } : { op: 'arrive', token, node }];
  });
  token.from = from;
  run.spawn(frames, {});
  return token;
}

export const surgeryOperations = whileAlive<'reopen'>({
  /** A sub-process that is entered in the middle gets its variables and events, and no token in its start event. */
  reopen: {
    perform({ token, node }, run) {
      if (node.kind !== 'sub-process') return;
      if (!token.forked) {
        announceEntry(run, token, node);
        openScope(run, token, node.scope);
      }
      subscribeToBoundaries(run, token, node.boundaries ?? []);
    },
  },
});
