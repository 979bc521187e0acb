import type { Flow, Node } from '../model/definition';
import type { Token } from './state';

/** Steers an instance that has no data to go by, as in a simulation, and watches where its tokens go. */
export interface Pilot {
  /** The flows that a token leaves by, where nothing has named one. Without an answer, the node decides. */
  choose(node: Node): Flow[] | undefined;
  entered(node: Node): void;
  /** What it throws stops the token, as an incident. */
  took(flow: Flow, from: Node, token: Token): void;
}
