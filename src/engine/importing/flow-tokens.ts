/** The tree of tokens in BPMN and Drools Flow. The scopes and loops around a token need not be listed. */
import type { FlowNode } from '../../model/flow';
import { addToken } from '../flow/scopes';
import type { Token } from '../state';
import { checkAbsent, found, Misfit, type Listed, type Rebuilding } from './rebuilding';

export interface Placed extends Listed {
  node: FlowNode;
}

/** It stands for a looping activity as a whole. */
export function isBody({ entry, node }: Placed): boolean {
  return node.loop !== undefined && entry.iteration === undefined;
}

function isRace(node: FlowNode): boolean {
  return node.kind === 'gateway' && node.splits === 'event';
}

class Tree {
  /** Parents come before their children. */
  readonly tokens = new Map<Token, Placed>();
  private readonly made = new Map<Placed, Token>();

  constructor(
    private readonly rebuilding: Rebuilding,
    private readonly listed: Placed[],
  ) {}

  tokenOf(placed: Placed): Token {
    const isIteration = placed.entry.iteration !== undefined;
    return (
      this.made.get(placed) ?? this.add(isIteration ? this.bodyOf(placed) : this.scopeOf(placed), placed)
    );
  }

  add(parent: Token, placed: Placed): Token {
    const token = addToken(this.rebuilding.run, parent, placed.node);
    this.made.set(placed, token);
    this.tokens.set(token, placed);
    this.rebuilding.fill(token, placed);
    return token;
  }

  /** Lets a token that is not listed have been there as long as the one that implies it. */
  implied(node: FlowNode, { entry: { since }, path }: Placed): Placed {
    return { entry: { node: node.id, since }, node, path };
  }

  private parentOf({ entry: { parent }, path }: Placed): Placed | undefined {
    if (parent === undefined) return undefined;
    const named = this.listed.find(({ entry }) => entry.id === parent);
    return found(named, [...path, 'parent'], `No token has the id "${parent}".`);
  }

  private bodyOf(iteration: Placed): Token {
    const { node, path } = iteration;
    if (!node.loop) throw new Misfit([...path, 'iteration'], `"${node.id}" does not repeat.`);
    const parent = this.parentOf(iteration);
    if (parent?.node === node && isBody(parent)) return this.tokenOf(parent);
    const scope = this.scopeOf(iteration);
    const bodies = this.listed.filter(
      (each) => each.node === node && isBody(each) && this.scopeOf(each) === scope,
    );
    if (bodies.length > 1)
      throw new Misfit(path, `"${node.id}" is under way more than once. Give the token its "parent".`);
    if (bodies[0]) return this.tokenOf(bodies[0]);
    return (
      scope.children.find((each) => each.node === node) ?? this.add(scope, this.implied(node, iteration))
    );
  }

  private scopeOf(placed: Placed): Token {
    const { state, graph } = this.rebuilding.run;
    const { node, path } = placed;
    const around = node.parent === undefined ? undefined : graph.flowNode(node.parent);
    const parent = this.parentOf(placed);
    if (parent && (parent.node !== around || isBody(parent)))
      throw new Misfit(
        [...path, 'parent'],
        around
          ? `The parent of a token in "${node.id}" is ${around.loop ? 'an iteration of' : 'a token in'} "${around.id}".`
          : `"${node.id}" is in no sub-process, so a token in it has no parent.`,
      );
    if (!around) return state.root;
    const holders = parent ? [parent] : this.listed.filter((each) => each.node === around && !isBody(each));
    if (holders.length === 1) return this.tokenOf(holders[0] as Placed);
    if (holders.length > 1 || around.loop)
      throw new Misfit(
        path,
        `"${node.id}" is inside "${around.id}", which can be under way more than once. List that with an "id"${around.loop ? ' and its "iteration"' : ''}, and make it this token's "parent".`,
      );
    const implied = this.implied(around, placed);
    this.listed.push(implied);
    return this.tokenOf(implied);
  }
}

/** The events after an event-based gateway wait together, so one of them, or the gateway, stands for all. */
function joinRaces(tree: Tree, { run: { graph } }: Rebuilding): void {
  for (const [token, placed] of [...tree.tokens]) {
    const sources = token.from === undefined ? graph.sourcesOf(placed.node) : [token.from];
    const gateway = sources.length === 1 ? graph.flowNode(sources[0]) : undefined;
    const { parent } = token;
    if (!gateway || !isRace(gateway) || !parent || token.race !== undefined || placed.entry.pending) continue;
    if (placed.entry.iteration !== undefined) continue;
    token.race = token.id;
    for (const { to } of gateway.outgoing.filter((flow) => flow.to !== placed.node.id)) {
      const node = graph.flowNode(to);
      const rival =
        parent.children.find((each) => each.node === node && each.race === undefined) ??
        tree.add(parent, tree.implied(node, placed));
      Object.assign(rival, { race: token.id, from: gateway.id });
    }
  }
}

export function rebuildFlowTokens(rebuilding: Rebuilding): Map<Token, Placed> {
  const { graph } = rebuilding.run;
  const listed = (rebuilding.listed() as Placed[]).map((each): Placed => {
    const { entry, node } = each;
    checkAbsent(entry, ['ended', 'name'], each.path, 'jPDL');
    const [flow] = node.outgoing;
    return isRace(node) && flow && !entry.pending && entry.from === undefined
      ? { ...each, node: graph.flowNode(flow.to), entry: { ...entry, from: node.id } }
      : each;
  });
  const tree = new Tree(rebuilding, listed);
  for (const placed of [...listed]) {
    const token = tree.tokenOf(placed);
    const { entry, node, path } = placed;
    if (entry.from === undefined) continue;
    token.from = rebuilding.node(entry.from, [...path, 'from']).id;
    if (!graph.sourcesOf(node).includes(token.from))
      throw new Misfit([...path, 'from'], `No flow leads from "${entry.from}" to "${node.id}".`);
  }
  joinRaces(tree, rebuilding);
  return tree.tokens;
}
