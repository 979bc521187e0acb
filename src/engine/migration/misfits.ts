/** What keeps an instance from going on in another version. */
import type { Node } from '../../model/definition';
import { isFlowNode } from '../../model/flow';
import { graphOf, type Graph } from '../../model/graph';
import { framesOf } from '../agenda';
import type { Op } from '../frames';
import type { InstanceState, Token } from '../state';
import type { Counterparts } from './counterparts';

export interface Misfit {
  /** Of the version that the instance is on. */
  node: string | null;
  message: string;
}

const BEGINNINGS: readonly Op[] = ['enter', 'execute', 'arrive'];

function kindOf(node: Node): string {
  const kind = node.kind === 'work' && node.isHuman ? 'user task' : node.kind;
  return isFlowNode(node) && node.loop ? `repeated ${kind}` : kind;
}

export function missingNode({ id }: Node, { to }: Counterparts, holder: string): Misfit {
  const message = `${holder} "${id}", and the new version of "${to.name}" has no such node. Map it to one.`;
  return { node: id, message };
}

/** The node before a join that stands for the one which a token came from. Another may have been put between them. */
export function sourceFor(graph: Graph, join: Node, from: string): string | undefined {
  const ways = [...graph.upstreamOf(join)].filter(([, nodes]) => nodes.has(from)).map(([source]) => source);
  return ways.includes(from) ? from : ways.length === 1 ? ways[0] : undefined;
}

function objectionTo(
  token: Token,
  old: Node,
  next: Node,
  isUnbegun: boolean,
  parts: Counterparts,
): string | undefined {
  const isFlexible = isUnbegun && !token.parent?.loop && next.kind !== 'join';
  if (kindOf(old) !== kindOf(next) && !isFlexible)
    return `is of the kind "${kindOf(old)}", and "${next.id}" of the kind "${kindOf(next)}" in the new version. Map it to a node of its kind, or move the token first.`;
  if (!isFlowNode(next) || token.undoing || token.parent?.undoing) return undefined;

  const around = (token.parent?.loop ? token.parent : token).parent?.node;
  if (next.parent !== (around && parts.idFor(around.id)))
    return `is in ${around ? `"${around.id}"` : 'the process itself'}, and "${next.id}" in another scope in the new version. Move the token first.`;
  if (next.kind !== 'gateway' || !token.forked) return undefined;
  if (next.joins === 'none') return `is a join, and "${next.id}" is none in the new version.`;
  return sourceFor(graphOf(parts.to), next, parts.idFor(token.from ?? '')) === undefined
    ? `is a join that it has reached from "${token.from ?? ''}", which does not lead there in the new version. Map that to a node which does.`
    : undefined;
}

export function misfitsOf(state: InstanceState, parts: Counterparts): Misfit[] {
  const unbegun = new Set(
    state.agenda
      .flatMap(framesOf)
      .map((frame) => (frame.op === 'fail' && frame.frame) || frame)
      .flatMap(({ op, token }) => (BEGINNINGS.includes(op) ? token : [])),
  );
  const ofTokens = state.tokens.flatMap((token): Misfit | [] => {
    const { node } = token;
    const next = node && parts.node(node);
    if (!node) return [];
    if (!next) return missingNode(node, parts, 'A token is in');
    const objection = objectionTo(token, node, next, unbegun.has(token), parts);
    return objection === undefined
      ? []
      : { node: node.id, message: `A token is in "${node.id}", which ${objection}` };
  });
  const ofTasks = state.tasks.flatMap(({ node, definition, name, inputs }): Misfit | [] => {
    const subject = `The task "${name ?? ''}" is open in`;
    if (node && !parts.node(node)) return missingNode(node, parts, subject);
    // A work item has all that it needs with it.
    if (inputs ?? parts.of(definition)) return [];
    return {
      node: node?.id ?? null,
      message: `${subject} "${node?.id ?? parts.from.name}", which has no such task in the new version.`,
    };
  });
  return [...ofTokens, ...ofTasks.filter(({ node }) => !ofTokens.some((each) => each.node === node))];
}

/** The ids of the joins that some token can reach, and that also wait for a branch which none can. */
export function starvedJoins(graph: Graph, { tokens }: InstanceState): string[] {
  return graph.definition.nodes.flatMap(({ id }) => {
    const join = graph.node(id);
    if (join?.kind !== 'gateway' || join.joins !== 'all') return [];
    const fed = [...graph.upstreamOf(join)].map(([source, before]) =>
      tokens.some(({ node, from }) => (node === join ? from === source : node && before.has(node.id))),
    );
    return fed.includes(true) && fed.includes(false) ? id : [];
  });
}
