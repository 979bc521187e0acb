/** Drops from a state what the new version no longer has, and points its failed work at what the new version does instead. */
import type { Node } from '../../model/definition';
import { isFlowNode, type FlowNode } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { actionsOf } from '../../model/inventory';
import { dropIncidents } from '../agenda';
import { unsubscribe } from '../flow/subscriptions';
import type { Frame } from '../frames';
import {
  newStrand,
  nextId,
  type Completed,
  type InstanceState,
  type Strand,
  type Subscription,
} from '../state';
import { isSameContent, type Counterparts } from './counterparts';
import { listenersOf } from './listening';

/** The state still refers to the old version afterwards. Gives what an operator should know of. */
export function adapt(state: InstanceState, parts: Counterparts): string[] {
  for (const strand of state.agenda.filter(({ incident }) => incident)) redirect(state, strand, parts);
  const notes: string[] = [];

  const subscriptions = new Set(state.subscriptions.filter((each) => survives(each, parts)));
  const timers = new Set(
    state.timers.filter(({ subscription, definition }) =>
      subscription ? subscriptions.has(subscription) : parts.of(definition),
    ),
  );
  for (const timer of state.timers)
    if (!timers.has(timer)) notes.push(`The timer "${timer.definition.name ?? timer.id}" is cancelled.`);
  state.subscriptions = [...subscriptions];
  state.timers = [...timers];

  const isVoid = (frame: Frame): boolean =>
    ('subscription' in frame && !subscriptions.has(frame.subscription)) ||
    (frame.op === 'runScript' && !parts.of(frame.script));
  dropIncidents(state, (frame) => frame.op !== 'runScript' && isVoid(frame));
  for (const strand of state.agenda) {
    const failure = strand.frames.at(-1);
    if (failure?.op === 'fail' && failure.frame && isVoid(failure.frame)) failure.frame = undefined;
    strand.frames = strand.frames.filter((frame) => !isVoid(frame));
    for (const frame of strand.frames.map((each) => (each.op === 'fail' ? each.frame : each)))
      if (frame?.op === 'act' && !parts.of(frame.action))
        frame.action = { kind: 'nothing', at: frame.action.at };
  }

  const undoable = (all: Completed[]): Completed[] =>
    all.flatMap((completed) => {
      const node = parts.node(completed.node);
      const hasHandler = completed.hasHandler && isFlowNode(node) && node.compensation !== undefined;
      if (completed.hasHandler && !hasHandler)
        notes.push(`"${completed.node.id}" can no longer be compensated.`);
      return node ? { ...completed, hasHandler, inner: undoable(completed.inner) } : [];
    });
  for (const token of state.tokens) token.completed &&= undoable(token.completed);
  return notes;
}

/** One that has changed is made again, but a timer keeps its due time. */
function survives({ token, role, node: old }: Subscription, parts: Counterparts): boolean {
  const [node, host] = [parts.node(old), token.node && parts.node(token.node)];
  if (!node || !listenersOf(parts.to, token, host)[role].includes(node.id)) return false;
  if (role === 'ad-hoc') return node.name === old.name;
  const essence = (each: Node): unknown[] =>
    triggersOf(each).map((trigger) => (trigger.kind === 'timer' ? trigger.kind : trigger));
  return isSameContent(essence(old), essence(node));
}

/** So that a retry runs the new version's work, where the failed frame has the old one's built in. */
function redirect(state: InstanceState, strand: Strand, parts: Counterparts): void {
  const failure = strand.frames.at(-1);
  if (failure?.op !== 'fail' || !failure.frame) return;
  const { token, frame } = failure;
  const { node } = token;
  const next = node && parts.node(node);
  const hasChanged = node && next && !isSameContent(workOf(node), workOf(next));

  if (hasChanged && isOwnWork(frame, node)) {
    if (isFlowNode(node)) failure.frame = performAnew(state, frame, node, next);
    else failure.frame = { op: 'execute', token, node, now: true };
    const below = strand.frames.at(-2);
    if (below?.op === 'leave' && below.node === node) strand.frames.splice(-2, 1);
  } else if (frame.op === 'invoke' && !parts.of(frame.handler)) {
    const { owner, context, handler } = frame;
    const action = actionsOf(parts.from).find((each) => each.kind === 'handler' && each.handler === handler);
    if (action) failure.frame = { op: 'act', token, action, owner, context };
    else if (context.task && frame.role === 'assignment')
      failure.frame = { op: 'assignTask', token, task: context.task };
  }
}

/** What a node does itself, without its place in the graph. */
function workOf(node: Node): object {
  const { id, name, description, parent, outgoing, listeners, exceptionHandlers, ...work } = node;
  return { ...work, boundaries: undefined, onEntry: undefined, onExit: undefined, compensation: undefined };
}

function isOwnWork(frame: Frame, node: Node): boolean {
  if (frame.op === 'dispatchWork') return frame.task.signalling && frame.task.node === node;
  if (frame.op !== 'act' && frame.op !== 'invoke')
    return ['perform', 'callProcess', 'startCall'].includes(frame.op);
  const { event, timer, task, handling } = frame.context;
  return frame.owner === node && !(event ?? timer ?? task ?? handling);
}

function performAnew(state: InstanceState, failed: Frame, node: FlowNode, next: Node): Frame {
  const { token } = failed;
  if (failed.op === 'dispatchWork') {
    const task = Object.assign(failed.task, { signalling: false, closing: true });
    state.agenda.push(newStrand(nextId(state, 'strand'), [{ op: 'closeWork', token, task }], {}));
  }
  if (token.parent?.loop ?? (next.kind === node.kind && !next.loop)) return { op: 'perform', token, node };
  unsubscribe(state, token);
  return { op: 'arrive', token, node };
}
