/** What an instance has done, as a diagram shows it. The console marks its diagrams with this too. */
import type { InstanceView, TokenView } from '../engine/instance-view';

/** A flow as the audit trail names it. */
export interface TakenFlow {
  from: string;
  to: string;
  flow?: string;
  name?: string;
}

export interface Way {
  nodes: readonly string[];
  /** A text is the flow's `data-flow`. */
  flows: readonly (TakenFlow | string)[];
}

/** A node is listed once for each token or incident that it has. */
export interface Marks {
  tokens?: readonly string[];
  incidents?: readonly string[];
  path?: Way;
}

export type Mark = 'path' | 'token' | 'incident';
export type Badge = [node: string, kind: 'token' | 'incident' | 'count', text: string];

/** The strongest mark of each node that has one. */
export function nodeMarks({ path, tokens = [], incidents = [] }: Marks): Map<string, Mark> {
  const marked = (nodes: readonly string[], mark: Mark): [string, Mark][] =>
    nodes.map((node) => [node, mark]);
  return new Map([
    ...marked(path?.nodes ?? [], 'path'),
    ...marked(tokens, 'token'),
    ...marked(incidents, 'incident'),
  ]);
}

export function tally(nodes: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const node of nodes) counts.set(node, (counts.get(node) ?? 0) + 1);
  return counts;
}

export function badgesOf({ tokens = [], incidents = [] }: Marks): Badge[] {
  return [
    ...[...tally(tokens)].map(([node, count]): Badge => [node, 'token', String(count)]),
    ...[...tally(incidents)].map(([node, count]): Badge => [
      node,
      'incident',
      count > 1 ? `! ${count}` : '!',
    ]),
  ];
}

/** Those of the drawn flows that a way takes. A super-state's transition is taken from a node inside that. */
export function flowsOn<T extends TakenFlow>(way: Way | undefined, drawn: readonly T[]): Set<T> {
  const find = (taken: TakenFlow | string): T | undefined => {
    if (typeof taken === 'string') return drawn.find(({ flow }) => flow === taken);
    const alike = drawn.filter(
      ({ to, flow, name }) =>
        to === taken.to && (taken.flow === undefined ? name === taken.name : flow === taken.flow),
    );
    return (
      alike.find(({ from }) => from === taken.from) ??
      alike.findLast(({ from }) => taken.from.startsWith(`${from}/`))
    );
  };
  return new Set(way?.flows.flatMap((taken) => find(taken) ?? []));
}

/** A path is made from no more entries of a trail than this. */
export const MOST_MOVES = 50_000;

type Step = { kind: string } & Partial<TakenFlow & { node: string }>;

/** Each node and flow once, however often a token came by. */
export function pathOf(trail: readonly Step[], before: Way = { nodes: [], flows: [] }): Way {
  const nodes = new Set(before.nodes);
  const flows = new Map(before.flows.map((taken) => [JSON.stringify(taken), taken]));
  for (const { kind, node, from, to, flow, name } of trail) {
    if (kind === 'node' && node !== undefined) nodes.add(node);
    if (kind !== 'flow' || from === undefined || to === undefined) continue;
    const taken = { from, to, flow, name };
    nodes.add(from);
    flows.set(JSON.stringify(taken), taken);
  }
  return { nodes: [...nodes], flows: [...flows.values()] };
}

/** One that has forked, or stands for a sub-process or a loop, is shown by those under it. */
export function shownTokens({ state, tokens }: InstanceView): (TokenView & { node: string })[] {
  const parents = new Set(
    tokens.flatMap(({ instance, name }) =>
      [...name.matchAll(/\/(?=.)/gs)].map(({ index }) =>
        JSON.stringify([instance, name.slice(0, index) || '/']),
      ),
    ),
  );
  return tokens.flatMap(({ node, ...token }) =>
    state !== 'active' || node === null || parents.has(JSON.stringify([token.instance, token.name]))
      ? []
      : { ...token, node },
  );
}

/** A view has the tokens and incidents of called processes too, which are on their own diagrams. */
export function marksOf(view: InstanceView, path?: Way): Marks {
  const own = (all: readonly { instance: string; node: string | null }[]): string[] =>
    all.flatMap(({ instance, node }) => (instance === view.id && node !== null ? node : []));
  return { tokens: own(shownTokens(view)), incidents: own(view.incidents), path };
}
