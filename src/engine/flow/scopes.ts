/** A scope is a token too, and those inside are its children. This is how they come and go. */
import type { NodeOf } from '../../model/definition';
import type { FlowNode, Scope } from '../../model/flow';
import { own } from '../../model/json';
import { readVariables } from '../../model/packing';
import type { Value, Variables } from '../../model/values';
import { conform } from '../../script/records';
import { announceEntry } from '../announcing';
import type { Frame } from '../frames';
import type { Run } from '../run';
import { nextId, remove, type Token } from '../state';
import { checkRoom, endInstance, newToken, retire } from '../tokens';
import { cancelTransaction, raise } from './errors';
import { finishing, whileAlive } from './frames';
import { conditionHolds } from './snippets';
import { subscribeToHandlers } from './subscriptions';
import { resultsOfEvent } from './transfers';

export function addToken(run: Run, parent: Token, node: FlowNode): Token {
  const { state } = run;
  checkRoom(state.tokens.length + 1, 'tokens');
  const token = newToken(nextId(state, 'token'), node, run.now, new Map());
  token.parent = parent;
  parent.children.push(token);
  state.tokens.push(token);
  return token;
}

/** The scope that a token is, if it is one. */
export function scopeHeldBy({ definition }: Run, token: Token): Scope | undefined {
  if (!token.parent) return definition.scope;
  return token.node?.kind === 'sub-process' && !token.loop ? token.node.scope : undefined;
}

/** Declares the scope's variables, and has it listen. */
export function openScope(run: Run, token: Token, scope: Scope): void {
  declareVariables(run, token, scope);
  subscribeToHandlers(run, token, scope);
  token.forked = true;
}

export function declareVariables(run: Run, { variables }: Token, scope: Scope): void {
  if (scope.initial)
    for (const [name, value] of readVariables(scope.initial))
      if (!variables.has(name)) variables.set(name, value);
  for (const { name, type } of scope.variables)
    variables.set(name, conform(variables.get(name) ?? null, type, run));
}

/** Given a start event, the scope begins there, with the event's data. */
export function beginScope(run: Run, token: Token, scope: Scope, start?: FlowNode, data?: Variables): void {
  openScope(run, token, scope);
  startScope(run, token, scope, start, data);
}

export function startScope(run: Run, token: Token, scope: Scope, start?: FlowNode, data?: Variables): void {
  const frames: Frame[] = start ? [beginningAt(run, token, start, data)] : [];
  for (const id of own(scope.entrances, token.from ?? '') ?? scope.starts) {
    const node = run.graph.flowNode(id);
    frames.push({ op: 'arrive', token: addToken(run, token, node), node });
  }
  run.next(frames.length === 0 && !scope.adHoc ? [{ op: 'checkScope', token }] : frames);
}

/** A new token in a start event or a boundary event that has happened. */
export function beginningAt(run: Run, parent: Token, node: FlowNode, data?: Variables): Frame {
  run.exert();
  const token = addToken(run, parent, node);
  announceEntry(run, token, node);
  return finishing(token, node, data && resultsOfEvent(node, data));
}

/** Ends a token with all that is inside it, and leaves its scope as it is. */
export function withdraw(run: Run, token: Token): void {
  if (token.parent) remove(token.parent.children, token);
  retire(run, token);
  run.state.unreviewed = true;
}

export function withdrawChildren(run: Run, token: Token, except?: Token): void {
  for (const child of token.children.filter((each) => each !== except)) withdraw(run, child);
}

/** Ends a token that has come to the end of its way. */
export function dismiss(run: Run, token: Token): void {
  withdraw(run, token);
  if (token.parent) run.push({ op: 'checkScope', token: token.parent });
}

/** With `via`, its token leaves by the flows of that name. */
export function completeScope(run: Run, token: Token, via?: string): void {
  if (!token.parent) return endInstance(run, 'completed');
  withdrawChildren(run, token);
  // What else was planned may look at the scope again before it has been left.
  token.ending = 'done';
  const node = token.node as FlowNode;
  const flows = via === undefined ? undefined : node.outgoing.filter(({ name }) => name === via);
  run.push(finishing(token, node, undefined, flows));
}

/** As in jBPM, an event sub-process interrupts its scope once it has run, and at the top that aborts the instance. */
export function endHandler(run: Run, token: Token, node: NodeOf<'sub-process'>): void {
  const { parent, interruption } = token;
  if (!parent || !interruption || !node.isHandler) return dismiss(run, token);
  if (parent.parent) return completeScope(run, parent);
  withdrawChildren(run, parent);
  raise(run, undefined, { kind: 'error', code: interruption.code, data: new Map<string, Value>() });
}

export const scopeOperations = whileAlive<'beginProcess' | 'checkScope'>({
  beginProcess: {
    perform({ token, node, data }, run) {
      const { scope, start } = run.definition;
      if (!scope) return;
      if (run.classes)
        token.variables.forEach((value, name) => token.variables.set(name, conform(value, undefined, run)));
      beginScope(
        run,
        token,
        scope,
        node ?? (start === undefined ? undefined : run.graph.flowNode(start)),
        data,
      );
    },
  },

  checkScope: {
    perform({ token }, run) {
      const scope = scopeHeldBy(run, token);
      const left = token.children.length;
      if (token.ending === 'done' || !token.forked) return;
      if (token.undoing) return left === 0 ? run.push({ op: 'undo', token }) : undefined;
      if (token.ending === 'cancel') return left === 0 ? cancelTransaction(run, token) : undefined;
      const counts = (): Variables => new Map([['numberOfActiveInstances', left]]);
      if (scope?.completion && !token.ending && conditionHolds(run, scope.completion, token, counts())) {
        if (!scope.letsFinish) return completeScope(run, token);
        token.ending = 'draining';
      }
      if (left === 0 && (!scope?.staysOpen || token.ending)) completeScope(run, token);
    },
  },
});
