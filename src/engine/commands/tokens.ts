import type { Node } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { Refusal } from '../faults';
import { flowSurgery } from '../repair/flow-tokens';
import { signalledSurgery } from '../repair/signalled-tokens';
import { placeOf, type Surgery } from '../repair/surgery';
import type { Run } from '../run';
import type { Token } from '../state';
import { fullName } from '../tokens';
import { checkActive, TEXT, type CommandType } from './arguments';
import type { TokenCommand } from './shapes';

const TOKEN_FIELDS = { node: TEXT, token: TEXT };
const TO = { ...TEXT, required: true };

function surgeryFor(run: Run): Surgery {
  checkActive(run);
  return run.definition.scope ? flowSurgery : signalledSurgery;
}

function nodeNamed({ graph, definition }: Run, name: string): Node {
  const node = graph.lookUp(name);
  if (node) return node;
  const ids = definition.nodes.map(({ id }) => id);
  throw new Refusal(
    'invalid',
    `"${definition.name}" has no node "${name}". It has ${quoted(ids.slice(0, 50))}${ids.length > 50 ? ' and more' : ''}.`,
  );
}

function chooseToken(run: Run, { node: nodeName, token: path }: TokenCommand): Token {
  const { state, definition } = run;
  const node = nodeName === undefined ? undefined : nodeNamed(run, nodeName);
  const movable = state.tokens.filter((token) => token.parent ?? !definition.scope);
  const isMeant = (token: Token): boolean => {
    if (path !== undefined) return fullName(token) === path && (!node || placeOf(state, token) === node);
    // A looping activity is meant as a whole, and not its iterations.
    if (token.parent?.loop) return false;
    return node ? placeOf(state, token) === node : token.children.length === 0 || token.loop !== undefined;
  };
  const [first, second] = movable.filter(isMeant);
  if (first && !second) return first;
  const listed = (first ? movable.filter(isMeant) : movable)
    .slice(0, 20)
    .map((token) => `${fullName(token)} in "${placeOf(state, token)?.id ?? 'no node'}"`)
    .join(', ');
  throw new Refusal(
    'conflict',
    first
      ? `Name the token, or its node: ${listed}.`
      : `There is no such token. There ${movable.length === 1 ? 'is' : 'are'} ${listed || 'none'}.`,
  );
}

export const moveToken: CommandType<'moveToken'> = {
  description: 'Takes a token out of its node, and has it enter another: { "node"?, "token"?, "to" }',
  fields: { ...TOKEN_FIELDS, to: TO },

  plan(command, run) {
    const surgery = surgeryFor(run);
    const [token, to] = [chooseToken(run, command), nodeNamed(run, command.to)];
    return {
      subject: `${placeOf(run.state, token)?.id ?? fullName(token)} to ${to.id}`,
      apply: surgery.move(run, token, to),
    };
  },
};

export const addToken: CommandType<'addToken'> = {
  description: 'Has a new token enter a node: { "to", "parent"? }',
  fields: { to: TO, parent: TEXT },

  plan(command, run) {
    const surgery = surgeryFor(run);
    const to = nodeNamed(run, command.to);
    const parent = run.state.tokens.find((token) => fullName(token) === command.parent);
    if (command.parent !== undefined && !parent)
      throw new Refusal('conflict', `There is no token ${command.parent}.`);
    return { subject: to.id, apply: surgery.add(run, to, parent) };
  },
};

export const cancelToken: CommandType<'cancelToken'> = {
  description: 'Ends one token, with its tasks and timers: { "node"?, "token"? }',
  fields: TOKEN_FIELDS,

  plan(command, run) {
    const surgery = surgeryFor(run);
    const token = chooseToken(run, command);
    return { subject: placeOf(run.state, token)?.id ?? fullName(token), apply: surgery.cancel(run, token) };
  },
};
