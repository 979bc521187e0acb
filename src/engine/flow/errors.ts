/** Errors, escalations and cancellations. Each travels outwards, to the nearest event that catches it. */
import type { FlowNode } from '../../model/flow';
import type { Variables } from '../../model/values';
import { exceptionBean, type Fault } from '../faults';
import type { Frame } from '../frames';
import type { Run } from '../run';
import type { Raised, Token } from '../state';
import { endInstance } from '../tokens';
import { dismiss, scopeHeldBy, withdraw, withdrawChildren } from './scopes';
import { crossBoundary, startHandler } from './subscriptions';
import { dataOf } from './transfers';

interface Catcher {
  /** The activity that has the boundary event, or the scope that has the event sub-process. */
  token: Token;
  node: FlowNode;
  isBoundary: boolean;
  /** The child of `token` through which the error came. */
  through?: Token;
}

/** From the inside out, with those of one level together. */
function* catchersAround(run: Run, origin: Token): Generator<Catcher[]> {
  let through: Token | undefined;
  for (let token: Token | undefined = origin; token; through = token, token = token.parent) {
    const level = { token, through };
    // What an event sub-process throws is not for it, or for its like.
    const isFromHandler = through?.node?.kind === 'sub-process' && through.node.isHandler;
    const handlers = through && !isFromHandler ? (scopeHeldBy(run, token)?.handlers ?? []) : [];
    const boundaries =
      token.parent?.loop || token.undoing ? [] : ((token.node as FlowNode | undefined)?.boundaries ?? []);
    yield [
      ...handlers.map((id) => ({ ...level, node: run.graph.flowNode(id), isBoundary: false })),
      ...boundaries.map((id) => ({ ...level, node: run.graph.flowNode(id), isBoundary: true })),
    ];
  }
}

function codesOf(node: FlowNode, kind: Raised['kind']): string[][] {
  return node.kind === 'origin'
    ? node.triggers.flatMap((trigger) => (trigger.kind === kind && 'codes' in trigger ? [trigger.codes] : []))
    : [];
}

function findCatcher(run: Run, origin: Token, { kind, code }: Raised): Catcher | undefined {
  for (const level of catchersAround(run, origin)) {
    const having = (fits: (codes: string[]) => boolean): Catcher | undefined =>
      level.find((each) => codesOf(each.node, kind).some(fits));
    const found =
      having((codes) => code !== undefined && codes.includes(code)) ?? having((codes) => codes.length === 0);
    if (found) return found;
  }
  return undefined;
}

/** The codes of the errors that would be caught around a token. An empty one stands for any. */
export function caughtCodes(run: Run, token: Token): string[] {
  return [...catchersAround(run, token)]
    .flat()
    .flatMap((each) => codesOf(each.node, 'error').flatMap((codes) => (codes.length > 0 ? codes : '')));
}

/** Gives false, having changed nothing, if nothing in this instance catches it. `endsScope` is for an error end event. */
export function offer(run: Run, origin: Token, raised: Raised, endsScope = false): boolean {
  const catcher = findCatcher(run, origin, raised);
  if (!catcher) return false;
  const { token, node, through } = catcher;
  const isFatal = raised.kind === 'error';
  if (catcher.isBoundary) {
    crossBoundary(run, token, node, raised.data);
    if (isFatal && !token.ended) withdraw(run, token);
    return true;
  }
  const handler = startHandler(run, token, node, raised.data, raised.code);
  if (node.kind === 'origin' && node.endsOnlyThrower) (endsScope ? dismiss : withdraw)(run, origin);
  else if (isFatal && endsScope && through === origin) withdrawChildren(run, token, handler);
  else if (isFatal && through) withdraw(run, through);
  return true;
}

/** As in jBPM, an error or an escalation that nothing catches aborts the instance. Its caller may then catch it. */
export function raise(run: Run, origin: Token | undefined, raised: Raised): void {
  if (origin && offer(run, origin, raised, true)) return;
  run.state.raised = raised;
  endInstance(run, 'aborted');
}

/** A Java exception is an error whose code is its class. One that nothing catches is an incident. */
export function catchFault({ token }: Frame, { exception, aliases = [] }: Fault, run: Run): boolean {
  if (!exception || token.ended) return token.ended;
  const codes = [exception.type, ...aliases];
  const raised = (code: string): Raised => ({ kind: 'error', code, data: dataOf(exceptionBean(exception)) });
  const nearest = nearestCode(run, token, codes) ?? exception.type;
  if (offer(run, token, raised(nearest))) return true;
  // In jBPM it reaches the caller only while the call itself is still on the stack.
  const { question, catches = [] } = run.state.caller ?? {};
  const caught = codes.find((code) => catches.includes(code)) ?? (catches.includes('') ? nearest : undefined);
  if (question === undefined || caught === undefined) return false;
  raise(run, undefined, raised(caught));
  return true;
}

/** Of several names of one error, the first that the innermost event which knows any of them has. */
function nearestCode(run: Run, origin: Token, codes: readonly string[]): string | undefined {
  for (const level of catchersAround(run, origin)) {
    const known = level.flatMap(({ node }) => codesOf(node, 'error').flat());
    const found = codes.find((code) => known.includes(code));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Leaves a transaction, once what it did has been undone. */
export function cancelTransaction(run: Run, token: Token): void {
  const activity = token.parent?.loop ? token.parent : token;
  const boundary = ((activity.node as FlowNode).boundaries ?? [])
    .map((id) => run.graph.flowNode(id))
    .find((node) => node.kind === 'origin' && node.triggers.some(({ kind }) => kind === 'cancel'));
  if (boundary) crossBoundary(run, activity, boundary, dataOf(null));
  else dismiss(run, activity);
}

/** jBPM's engine signals errors to itself as `Error-<activity>-<code>` or `Error-<code>`, and so can a script or an application. */
export function raiseBySignal(run: Run, signal: string, data: Variables): (() => void) | undefined {
  const [, word, rest] = /^(Error|Escalation)-(.*)$/s.exec(signal) ?? [];
  if (rest === undefined) return undefined;
  const kind = word === 'Error' ? 'error' : 'escalation';
  for (const token of run.state.tokens) {
    const node = token.node as FlowNode | undefined;
    const isBoundary = node !== undefined && !token.parent?.loop && rest.startsWith(`${node.id}-`);
    const code = isBoundary ? rest.slice(node.id.length + 1) : rest;
    const found = ((isBoundary ? node.boundaries : scopeHeldBy(run, token)?.handlers) ?? [])
      .map((id) => run.graph.flowNode(id))
      .find((each) => codesOf(each, kind).some((codes) => codes.includes(code) || codes.length === 0));
    if (found && isBoundary) return () => crossBoundary(run, token, found, data);
    if (found) return () => void startHandler(run, token, found, data, code);
  }
  return undefined;
}
