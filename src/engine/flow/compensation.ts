/** Undoes completed activities, the last first, and each only once the one after it is undone. */
import type { FlowNode } from '../../model/flow';
import type { Run } from '../run';
import type { Completed, Token } from '../state';
import { whileAlive } from './frames';
import { addToken, beginScope, dismiss } from './scopes';

/** Keeps what it would take to undo the activity that a token is leaving, with the values that its variables have now. */
export function noteCompleted(token: Token, node: FlowNode): void {
  const inner = token.completed;
  const isOwnHandler = node.compensation !== undefined && !token.loop;
  if ((!isOwnHandler && !inner?.length) || !token.parent || (node.kind === 'sub-process' && node.isHandler))
    return;
  (token.parent.completed ??= []).push({
    node,
    variables: token.variables,
    inner: inner ?? [],
    hasHandler: isOwnHandler,
  });
}

/** Takes an activity's completions out of the list, at any depth, inside copies of the scopes that they were in. */
function take(completed: Completed[], activity: string | undefined): Completed[] {
  if (activity === undefined) return completed.splice(0);
  const taken: Completed[] = [];
  for (const each of completed.splice(0)) {
    if (each.node.id === activity) {
      taken.push(each);
      continue;
    }
    completed.push(each);
    const inner = take(each.inner, activity);
    if (inner.length > 0) taken.push({ ...each, inner, hasHandler: false });
  }
  return taken;
}

/** Compensates what has completed in a scope, under a token that `parent` can wait for. Gives false if there is nothing to undo. */
export function compensate(run: Run, scope: Token, activity: string | undefined, parent: Token): boolean {
  // Inside an event sub-process, it is the scope around that which is meant.
  const isInHandler = scope.node?.kind === 'sub-process' && scope.node.isHandler;
  const undoing = take((isInHandler ? scope.parent : scope)?.completed ?? [], activity);
  const last = undoing.at(-1);
  if (last) standIn(run, parent, last.node, undoing);
  return last !== undefined;
}

/** A token that stands for a scope which has ended. */
function standIn(run: Run, parent: Token, node: FlowNode, undoing: Completed[]): Token {
  const token = addToken(run, parent, node);
  token.forked = true;
  token.undoing = undoing;
  run.push({ op: 'undo', token });
  return token;
}

export const compensationOperations = whileAlive<'undo'>({
  undo: {
    perform({ token }, run) {
      if (token.children.length > 0) return;
      const next = token.undoing?.pop();
      if (!next) return dismiss(run, token);
      const { node, variables, inner, hasHandler } = next;
      if (!hasHandler) return void (standIn(run, token, node, inner).variables = variables);
      const around = addToken(run, token, node);
      Object.assign(around, { forked: true, undoing: [], variables, completed: inner });
      const handler = run.graph.flowNode(node.compensation);
      const eventSubProcess = run.graph.node(handler.parent);
      if (handler.kind === 'origin' && eventSubProcess?.kind === 'sub-process')
        return beginScope(run, addToken(run, around, eventSubProcess), eventSubProcess.scope, handler);
      run.push({ op: 'arrive', token: addToken(run, around, handler), node: handler });
    },
  },
});
