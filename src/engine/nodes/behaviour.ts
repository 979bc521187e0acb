import type { Flow, NodeKind, NodeOf } from '../../model/definition';
import type { Run } from '../run';
import type { Call, Token } from '../state';

/** What one kind of node decides. The life cycle around it, with its events, is `movement.ts` or `flow/progress.ts`. */
export interface Behaviour<K extends NodeKind> {
  /** Before the node-enter event. */
  arrive?(node: NodeOf<K>, token: Token, run: Run): void;
  /** After the node-enter event. If it plans no way out, the token waits. */
  execute(node: NodeOf<K>, token: Token, run: Run): void;
  /** Before the node-leave event. It must plan the `depart` frame. `call` is the one whose end moves the token. */
  leave?(node: NodeOf<K>, token: Token, run: Run, flow: Flow, call?: Call): void;
}
