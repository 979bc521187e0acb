/** After a migration, tokens begin to listen for the events that are new, and scopes get their new variables. */
import type { Definition, Node } from '../../model/definition';
import { isFlowNode, type Scope } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { framesOf, heldTokens } from '../agenda';
import { declareVariables } from '../flow/scopes';
import { subscribe, subscribeToHandlers } from '../flow/subscriptions';
import type { Op, Operations } from '../frames';
import type { Run } from '../run';
import type { Subscription, Token } from '../state';

function scopeOf(definition: Definition, token: Token, node: Node | undefined): Scope | undefined {
  if (!token.forked || token.loop || token.undoing) return undefined;
  return token.parent ? (node?.kind === 'sub-process' ? node.scope : undefined) : definition.scope;
}

/** By role, the ids of the nodes that a token listens for when it rests in that node. */
export function listenersOf(
  definition: Definition,
  token: Token,
  node: Node | undefined,
): Record<Subscription['role'], string[]> {
  const scope = scopeOf(definition, token, node);
  const isActivity = isFlowNode(node) && !token.undoing;
  return {
    own: isActivity && !token.loop && node.kind !== 'origin' && triggersOf(node).length > 0 ? [node.id] : [],
    boundary: (isActivity && !token.parent?.loop && node.boundaries) || [],
    handler: scope?.handlers ?? [],
    'ad-hoc': scope?.adHoc ?? [],
  };
}

/** A token with one of these ahead has yet to listen, or has stopped. */
const DEAF: readonly Op[] = [
  'beginProcess',
  'reopen',
  'arrive',
  'activate',
  'arm',
  'finish',
  'flowOut',
  'endIteration',
];

function listen(run: Run, token: Token, isAtRest: boolean): void {
  const { state, graph, definition } = run;
  const wanted = listenersOf(definition, token, token.node);
  const had = state.subscriptions.filter((each) => each.token === token);
  const missing = (role: Subscription['role']): string[] =>
    wanted[role].filter((id) => !had.some((each) => each.role === role && each.node.id === id));
  const scope = scopeOf(definition, token, token.node);
  if (scope) declareVariables(run, token, scope);
  subscribeToHandlers(run, token, { handlers: missing('handler'), adHoc: missing('ad-hoc') });
  for (const role of isAtRest ? (['boundary', 'own'] as const) : (['boundary'] as const))
    subscribe(
      run,
      token,
      role,
      missing(role).map((id) => graph.flowNode(id)),
    );
}

export const migrationOperations: Operations<'listenAnew'> = {
  listenAnew: {
    perform(_, run) {
      const { state } = run;
      const held = heldTokens(state.agenda);
      const deaf = new Set(
        state.agenda
          .flatMap(framesOf)
          .flatMap((frame) =>
            DEAF.includes((frame.op === 'fail' && frame.frame?.op) || frame.op) ? frame.token : [],
          ),
      );
      for (const token of state.tokens)
        if (!deaf.has(token) && !token.ending) listen(run, token, !held.has(token));
      state.unreviewed = true;
      // A join may have lost the branch that it was waiting for.
      for (const token of state.tokens)
        if (token.forked && token.node?.kind === 'gateway' && token.node.joins !== 'first')
          run.push({ op: 'testJoin', token });
    },
  },
};
