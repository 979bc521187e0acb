/** jPDL's tree of tokens. As in jBPM, a parent waits in the fork, and a child that has reached the join has ended. */
import type { Node } from '../../model/definition';
import { nextId, type Token } from '../state';
import { checkRoom, childName, newToken } from '../tokens';
import { adoptCall } from './calls';
import { forksAround } from './forks';
import { checkAbsent, found, Misfit, type Listed, type Rebuilding } from './rebuilding';

interface Branch extends Listed {
  children: Branch[];
  /** The transition that it has left its fork by. */
  via?: string;
}

function hasEnded({ entry, node }: Listed): boolean {
  return entry.ended === true || node.kind === 'join' || node.kind === 'end';
}

function byParents(all: Branch[]): Branch {
  const byId = new Map(all.map((each) => [each.entry.id, each]));
  for (const each of all) {
    const { parent } = each.entry;
    if (parent !== undefined)
      found(byId.get(parent), [...each.path, 'parent'], `No token has the id "${parent}".`).children.push(
        each,
      );
  }
  const [root, second] = all.filter(({ entry }) => entry.parent === undefined);
  if (second) throw new Misfit(second.path, 'Only the root token has no "parent", and this is a second one.');
  const reached = new Set(root ? [root] : []);
  for (const each of reached) for (const child of each.children) reached.add(child);
  const stray = all.find((each) => !reached.has(each));
  if (stray || !root)
    throw new Misfit([...(stray?.path ?? []), 'parent'], 'The parents lead round in a circle.');
  return root;
}

function byForks(all: Branch[], { run }: Rebuilding): Branch {
  const forks = forksAround(run.graph);
  const openAt = ({ node }: Listed): number => forks.get(node)?.length ?? 0;
  const top: Branch[] = [];
  for (const each of all.filter((one) => !hasEnded(one)).sort((a, b) => openAt(a) - openAt(b))) {
    let siblings = top;
    let via: string | undefined;
    for (const { fork, flow } of forks.get(each.node) ?? []) {
      const implied: Branch = { entry: { node: fork.id }, node: fork, path: each.path, children: [], via };
      const parent = siblings.find((one) => one.node === fork && one.via === via) ?? implied;
      if (parent === implied) siblings.push(parent);
      [siblings, via] = [parent.children, flow.name];
    }
    siblings.push(Object.assign(each, { via }));
  }
  const [root = all[0] as Branch, second] = top;
  if (second)
    throw new Misfit(
      second.path,
      `No fork leads to both "${root.node.id}" and "${second.entry.node}". If a handler has made the branches, list their parent too, and give each its "parent".`,
    );
  root.children.push(...all.filter((each) => hasEnded(each) && each !== root));
  return root;
}

/** Keeps a later fork from giving the name again. jBPM calls the second `left` of a token `left2`. */
function reserve({ childNames }: Token, name: string, fork: Node | undefined): string {
  const isPlain = fork?.outgoing.some((flow) => flow.name === name);
  const [, base = name, count = '1'] = (!isPlain && /^(.*?)(\d{1,6})$/s.exec(name)) || [];
  const taken = childNames.find(([each]) => each === base);
  if (taken) taken[1] = Math.max(taken[1], Number(count));
  else childNames.push([base, Number(count)]);
  return name;
}

function canWaitIn(node: Node): boolean {
  return node.kind === 'action'
    ? !node.leaves
    : ['start', 'state', 'tasks', 'call', 'milestone'].includes(node.kind);
}

function settle(token: Token, branch: Branch, rebuilding: Rebuilding): void {
  const { entry, node, path, children } = branch;
  const { run } = rebuilding;
  token.forked = !children.every(hasEnded);
  if (token.forked) return checkAbsent(entry, ['pending', 'called'], path, 'a token with no branches');
  if (entry.pending) {
    checkAbsent(entry, ['called'], path, 'a token that is not "pending"');
    const job = { mode: node.async ?? 'concurrent' };
    return run.spawn([{ op: 'execute', token, node, now: true }], { token, job });
  }
  // Of the transitions of a fork that share a name, jBPM leaves the tokens of all but one in the fork.
  if (node.kind === 'fork' && token.parent?.node === node) return;
  if (node.kind === 'fork')
    throw new Misfit(
      path,
      `The token waits in the fork "${node.id}", and none of its branches is under way.`,
    );
  if (node.module || !canWaitIn(node))
    throw new Misfit(
      [...path, 'node'],
      node.kind === 'group'
        ? `"${node.id}" is a super-state. Name the node inside it.`
        : `No token waits in "${node.id}". If a job has yet to run this node, add "pending": true.`,
    );
  adoptCall(token, branch, rebuilding);
}

/** Gives the living tokens. */
export function rebuildJpdlTokens(rebuilding: Rebuilding): Map<Token, Listed> {
  const { state, now } = rebuilding.run;
  const all = rebuilding.listed().map((each): Branch => ({ ...each, children: [] }));
  const hasParents = all.some(({ entry }) => entry.parent !== undefined);
  const root = hasParents ? byParents(all) : byForks(all, rebuilding);
  if (hasEnded(root))
    throw new Misfit(root.path, 'No token is under way, so the instance has ended. Leave it out.');

  const tokens = new Map([[state.root, root]]);
  // A map also visits what is added while it is being gone through.
  for (const [token, branch] of tokens) {
    const { entry, node, path, children } = branch;
    checkAbsent(entry, ['from', 'iteration', 'loop'], path, 'BPMN and Drools Flow');
    token.node = node;
    rebuilding.fill(token, branch);
    for (const child of children) {
      const ended = hasEnded(child);
      if (token.ended && !ended)
        throw new Misfit(child.path, 'The token is under way, and its parent has ended.');
      const { name } = child.entry;
      const made: Token = {
        ...newToken(nextId(state, 'token'), child.node, now, new Map()),
        parent: token,
        name: name === undefined ? childName(token, child.via) : reserve(token, name, node),
        ended,
      };
      tokens.set(made, child);
      if (ended) continue;
      token.children.push(made);
      checkRoom(state.tokens.push(made), 'tokens');
    }
    if (!token.ended) settle(token, branch, rebuilding);
  }
  return new Map([...tokens].filter(([token]) => !token.ended));
}
