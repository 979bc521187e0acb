/**
 * Writes the audit trail. Entries hold ids and names, never parts of the definition, which a migration replaces.
 * Where the caller of `step` keeps no trail, each function here returns at once.
 */
import type { Flow, Node } from '../model/definition';
import type { Value } from '../model/values';
import { iso } from '../time/iso';
import { EVENT_EFFORT, MAX_TRAIL_NAMES, TRAIL_OVERDRAFT, TRAIL_SIZE_PER_EFFORT } from './limits';
import { taskId } from './names';
import type { Delivery } from './process-events';
import type { Run } from './run';
import type { Incident, InstanceState, Task, Timer, Token } from './state';
import {
  TRAIL_FORMAT,
  TRAIL_TYPE,
  type FlowEvent,
  type NodeEvent,
  type TrailEntry,
  type TrailEvent,
} from './trail/entries';
import { cutText, excerptOf, OMITTED } from './trail/excerpt';

const entries = new WeakMap<Node, NodeEvent>();
const exits = new WeakMap<Node, NodeEvent>();
const flows = new WeakMap<Flow, FlowEvent>();

/** What is exported costs as much as an event for listeners, so that one step cannot pile up much. */
function charge(run: Run, size = 0): void {
  if (size > 0) run.budget -= Math.floor(size / TRAIL_SIZE_PER_EFFORT);
  if (run.settings.listensTo?.includes(TRAIL_TYPE)) run.budget -= EVENT_EFFORT;
}

/** `size` is that of the users' text in it, where that can be long. */
export function note(run: Run, event: TrailEvent, size = 0): void {
  if (!run.trail) return;
  run.trail.add(event, run.now, size);
  charge(run, size);
}

function noteMove(run: Run, token: Token, event: NodeEvent | FlowEvent): void {
  run.trail?.addMove(event, run.now, token.id);
  charge(run);
}

function nodeEvent(kind: NodeEvent['kind'], node: Node): NodeEvent {
  const known = kind === 'node' ? entries : exits;
  let event = known.get(node);
  if (!event)
    known.set(node, (event = { kind, node: node.id, name: node.name === node.id ? undefined : node.name }));
  return event;
}

function shown(text: string | null | undefined): string | undefined {
  return typeof text === 'string' ? cutText(text) : undefined;
}

export function noteCommand(run: Run, command: string, subject?: string, by?: string): void {
  if (run.trail)
    note(run, { kind: 'command', command, subject: subject && cutText(subject, 200), by: shown(by) });
}

/** The variables that it starts with count as changes. */
export function noteStart(run: Run): void {
  if (!run.trail) return;
  const { version, key, caller, startedBy: by, root } = run.state;
  note(run, { kind: 'started', version, key: shown(key), parent: caller?.instance, by: shown(by) });
  for (const [name, value] of root.variables) noteVariable(run, root, name, value, by);
  if (root.node) noteEntry(run, root, root.node);
}

export function noteEnd(run: Run): void {
  const { status: state, startedAt } = run.state;
  if (run.trail && state !== 'active')
    note(run, { kind: 'ended', state, seconds: (run.now - startedAt) / 1000, by: shown(run.actor) });
}

export function noteEntry(run: Run, token: Token, node: Node): void {
  if (!run.trail) return;
  noteExit(run, token);
  token.entered = node.id;
  noteMove(run, token, nodeEvent('node', node));
}

/** Of the node that it was last noted in, whichever way it leaves. */
export function noteExit(run: Run, token: Token): void {
  const { entered } = token;
  if (entered === undefined) return;
  token.entered = undefined;
  const node = run.graph.node(entered);
  noteMove(run, token, node ? nodeEvent('left', node) : { kind: 'left', node: entered });
}

/** After a migration, so that a token leaves the node that it was last said to enter. */
export function noteMappedNodes(run: Run): void {
  for (const token of run.state.tokens)
    if (token.node && (token.entered ?? token.node.id) !== token.node.id) noteEntry(run, token, token.node);
}

export function noteFlow(run: Run, token: Token, from: Node, flow: Flow, to: Node): void {
  if (!run.trail) return;
  let event = flows.get(flow);
  // The transition of a super-state is taken from any node inside it.
  if (event?.from !== from.id)
    flows.set(flow, (event = { kind: 'flow', from: from.id, to: to.id, flow: flow.id, name: flow.name }));
  noteMove(run, token, event);
}

/** A script cannot be stopped at the end of the budget, and may set a large value a million times. */
function isTooCostly({ budget, trail }: Run, value: Value): boolean {
  if (typeof value === 'string') return trail?.isOverfull === true;
  return (
    typeof value === 'object' && value !== null && (budget < -TRAIL_OVERDRAFT || trail?.isOverfull === true)
  );
}

export function noteVariable(run: Run, token: Token, name: string, given: Value, by?: string): void {
  if (!run.trail) return;
  const { value, isCut, size } = isTooCostly(run, given) ? OMITTED : excerptOf(given);
  const scope = token.parent && token.node?.id;
  by ??= run.actor ?? run.commander?.actor;
  note(run, { kind: 'variable', variable: cutText(name), value, isCut, scope, by: shown(by) }, size);
}

function assigneesOf({ actor, pool }: Task): { actor?: string; pool?: string[] } {
  const names = pool.slice(0, MAX_TRAIL_NAMES).map((name) => cutText(name));
  if (pool.length > names.length) names.push('…');
  return { actor: shown(actor), pool: names.length > 0 ? names : undefined };
}

function aboutTask(
  { state }: Run,
  { id, node, name, inputs }: Task,
): { task: string; node?: string; workItem?: string } {
  const isPersons = !inputs || (node?.kind === 'work' && node.isHuman);
  return {
    task: taskId(state.id, id),
    node: node?.id,
    workItem: isPersons ? undefined : cutText(name ?? ''),
  };
}

export function noteTaskCreated(run: Run, task: Task): void {
  const name = task.inputs ? task.node?.name : task.name;
  note(run, { kind: 'task-created', ...aboutTask(run, task), name: shown(name), ...assigneesOf(task) });
}

export function noteAssignment(run: Run, task: Task): void {
  if (run.trail)
    note(run, { kind: 'task-assigned', task: taskId(run.state.id, task.id), ...assigneesOf(task) });
}

export function noteTaskEnded(run: Run, task: Task, state: 'completed' | 'exited'): void {
  const seconds = (run.now - task.createdAt) / 1000;
  note(run, { kind: 'task-ended', ...aboutTask(run, task), state, seconds, actor: shown(task.actor) });
}

export function noteTimer(run: Run, kind: 'timer-set' | 'timer-fired', timer: Timer): void {
  if (!run.trail) return;
  const node = timer.subscription?.node ?? timer.task?.node ?? timer.token.node;
  note(run, { kind, timer: timer.id, name: timer.definition.name, node: node?.id, due: iso(timer.due) });
}

export function noteIncident(run: Run, { id, token, node, fault }: Incident): void {
  const [{ code }, message] = [fault, cutText(fault.message)];
  note(
    run,
    { kind: 'incident', incident: id, code, message, node: node?.id, token: token.id },
    message.length,
  );
}

/** For the listeners that want the trail. */
export function deliveriesOf(process: string, state: InstanceState, all: TrailEntry[]): Delivery[] {
  const owner = { format: TRAIL_FORMAT, instance: state.id, process, startedAt: iso(state.startedAt) };
  return all.map((entry) => ({ type: TRAIL_TYPE, record: { ...owner, ...entry } }));
}
