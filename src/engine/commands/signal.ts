import type { Node } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { isFlowNode } from '../../model/flow';
import { heldTokens } from '../agenda';
import { Refusal } from '../faults';
import { noSuchTransition } from '../routing';
import type { Run } from '../run';
import type { Token } from '../state';
import { fullName } from '../tokens';
import { overwrite } from '../variables';
import { waitingTokens } from '../view';
import { checkActive, OBJECT, personNamed, readUserVariables, TEXT, type CommandType } from './arguments';
import type { Commands } from './shapes';

export const signal: CommandType<'signal'> = {
  description: 'Moves a waiting token on: { "node"?, "transition"?, "variables"? }',
  fields: { node: TEXT, token: TEXT, transition: TEXT, variables: OBJECT, actor: TEXT },

  plan(command, run) {
    checkActive(run);
    const { graph, state } = run;
    const { transition, by = personNamed(command.actor) } = command;
    const variables = readUserVariables(command.variables);
    const [token, node] = chooseToken(run, command);
    if (isFlowNode(node))
      throw new Refusal(
        'conflict',
        `"${node.id}" is not left by a signal to its token. Complete its task, or send the event that it waits for.`,
      );
    const flow =
      transition === undefined ? graph.defaultFlow(node) : graph.flowNamedOrReaching(node, transition);
    if (!flow) throw new Refusal('unknown-transition', noSuchTransition(graph, node, transition));
    return {
      doubtful: doubtAbout(run, token, node),
      subject: transition,
      apply: () => {
        variables.forEach((value, name) => overwrite(run, state.root, name, value));
        run.spawn([{ op: 'signal', token, flow, visit: token.visit }], { token, by });
      },
    };
  },
};

/** The node, if something may keep the token from leaving it. */
export function doubtAbout({ graph, state }: Run, token: Token, node: Node): Node | undefined {
  const flows = graph.flowsFrom(node);
  const blocked = state.tasks.some((task) => task.token === token && task.blocking);
  return blocked ||
    flows.length === 0 ||
    flows.some(({ guard, to }) => guard !== undefined || to === undefined)
    ? node
    : undefined;
}

function chooseToken(
  { graph, state }: Run,
  { node: nodeName, token: tokenName }: Commands['signal'],
): [Token, Node] {
  const node = nodeName === undefined ? undefined : graph.find(nodeName);
  const isMeant = (token: Token): boolean =>
    (nodeName === undefined || (node !== undefined && token.node === node)) &&
    (tokenName === undefined || fullName(token) === tokenName);
  const held = heldTokens(state.agenda);
  const waiting = waitingTokens(state, held);
  const where = quoted(waiting.flatMap((token) => token.node?.id ?? []));
  const [first, second] = waiting.filter(isMeant);
  if (second && nodeName === undefined)
    throw new Refusal('conflict', `Tokens wait in ${where}. Name the node to signal.`);
  if (first?.node) return [first, first.node];

  const holder = state.tokens
    .filter(isMeant)
    .map((token) => held.get(token))
    .find(Boolean);
  if (holder?.incident)
    throw new Refusal(
      'conflict',
      `The token is stopped by incident ${holder.incident.id}: retry or skip that. ${holder.incident.fault.message}`,
    );
  if (holder)
    throw new Refusal(
      'conflict',
      `The token is busy${holder.waiting ? ` with ${holder.waiting.summary}` : ''}, and is not waiting for a signal.`,
    );
  const missed = nodeName === undefined ? 'No such token is waiting.' : `No token waits in "${nodeName}".`;
  throw new Refusal('conflict', where === '' ? missed : `${missed} Tokens wait in ${where}.`);
}
