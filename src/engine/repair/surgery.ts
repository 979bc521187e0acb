/** An operator moves, adds and cancels tokens against the graph. Each life cycle of tokens has its own way to. */
import type { Node } from '../../model/definition';
import type { Run } from '../run';
import type { InstanceState, Token } from '../state';

/** Each throws a refusal, or gives the change without making it. */
export interface Surgery {
  move(run: Run, token: Token, to: Node): () => void;
  add(run: Run, to: Node, parent: Token | undefined): () => void;
  cancel(run: Run, token: Token): () => void;
}

/** One that has failed on a transition counts as in the node where its incident is shown. */
export function placeOf({ agenda }: InstanceState, token: Token): Node | undefined {
  return token.node ?? agenda.find(({ incident }) => incident?.token === token)?.incident?.node;
}

export function lineageOf(token: Token): Token[] {
  const lineage: Token[] = [];
  for (let each: Token | undefined = token; each; each = each.parent) lineage.push(each);
  return lineage;
}
