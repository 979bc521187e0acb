/** Tells listeners, modules and the audit trail what happens. With none of them, each function here returns at once. */
import type { Node } from '../model/definition';
import type { Json } from '../model/json';
import { plainValue } from '../model/plain';
import type { Value } from '../model/values';
import { EVENT_EFFORT, MAX_ANNOUNCED_VALUE } from './limits';
import { callHooks, hookEntry, hookExit } from './module-hooks';
import type { Happenings, Moment, ProcessEvent } from './process-events';
import type { Run } from './run';
import type { Task, Token } from './state';
import { noteAssignment, noteEnd, noteEntry, noteExit, noteTaskCreated, noteTaskEnded } from './trail';
import { taskSummary } from './view';

type TaskHappening = Extract<keyof Happenings, `Task${string}`>;

function announce<K extends keyof Happenings>(
  run: Run,
  moment: Moment,
  happening: K,
  details: () => Happenings[K],
): void {
  const { listener, state, settings } = run;
  const type = `${moment}${happening}`;
  if (!listener || !settings.listensTo?.includes(type)) return;
  run.budget -= EVENT_EFFORT;
  state.announced = (state.announced ?? 0) + 1;
  const event: object = {
    type,
    instance: state.id,
    process: run.definition.name,
    sequence: state.announced,
    at: new Date(run.now).toISOString(),
    actor: run.actor ?? null,
    ...details(),
  };
  listener(event as ProcessEvent);
}

function around<K extends keyof Happenings>(
  run: Run,
  happening: K,
  details: () => Happenings[K],
  change: () => void,
): void {
  announce(run, 'before', happening, details);
  change();
  announce(run, 'after', happening, details);
}

/** As in jBPM, the variables that it starts with count as changes. */
export function announceStart(run: Run): void {
  const { root, status, agenda } = run.state;
  if (!run.listener) return;
  run.strand = agenda[0] ?? run.strand;
  around(
    run,
    'ProcessStarted',
    () => ({ state: status }),
    () => root.variables.forEach((value, name) => changingVariable(run, root, name, null, value, () => {})),
  );
  if (root.node) beginStay(run, root, root.node);
}

export function endingProcess(run: Run, change: () => void): void {
  around(run, 'ProcessCompleted', () => ({ state: run.state.status }), change);
  noteEnd(run);
  callHooks(run, 'processEnded', run.state.root);
}

export function changingTask(run: Run, happening: TaskHappening, task: Task, change: () => void): void {
  if (!run.listener) change();
  else around(run, happening, () => ({ task: taskSummary(run.graph, run.state, task) }), change);
  if (happening === 'TaskAdded') callHooks(run, 'taskCreated', task.token, undefined, task);
  if (happening === 'TaskCompleted') callHooks(run, 'taskCompleted', task.token, undefined, task);
  if (!run.trail) return;
  if (happening === 'TaskAdded') noteTaskCreated(run, task);
  if (happening === 'TaskAssigned') noteAssignment(run, task);
  if (happening === 'TaskCompleted') noteTaskEnded(run, task, 'completed');
  if (happening === 'TaskExited') noteTaskEnded(run, task, 'exited');
}

function shown(value: Value): Json {
  const json = plainValue(value);
  return JSON.stringify(json).length > MAX_ANNOUNCED_VALUE ? { $omitted: 'too large' } : json;
}

export function changingVariable(
  run: Run,
  token: Token,
  variable: string,
  from: Value,
  to: Value,
  change: () => void,
): void {
  if (from === to) return change();
  const scope = token.parent ? (token.node?.id ?? null) : null;
  around(
    run,
    'VariableChanged',
    () => ({ variable, scope, oldValue: shown(from), newValue: shown(to) }),
    change,
  );
}

/** A token's stay in a node. Whichever way the token leaves, listeners hear all four, in this order. */
const STAY = [
  ['before', 'NodeTriggered'],
  ['after', 'NodeTriggered'],
  ['before', 'NodeLeft'],
  ['after', 'NodeLeft'],
] as const;

function announceStay(run: Run, token: Token, upTo: number): void {
  const { stay } = token;
  if (!stay) return;
  const { id, name = null } = stay.node;
  for (const [moment, happening] of STAY.slice(stay.announced, upTo))
    announce(run, moment, happening, () => ({ node: { id, name }, token: token.id }));
  stay.announced = Math.max(stay.announced, upTo);
  if (upTo === STAY.length) token.stay = undefined;
}

function beginStay(run: Run, token: Token, node: Node): void {
  announceStay(run, token, STAY.length);
  token.stay = { node, announced: 0 };
  announceStay(run, token, 1);
}

export function announceEntry(run: Run, token: Token, node: Node): void {
  run.sharedSession?.onNode(node.id);
  run.pilot?.entered(node);
  noteEntry(run, token, node);
  hookEntry(run, token, node);
  if (run.listener) beginStay(run, token, node);
}

/** The nodes that tokens wait in have done what they do on being entered. */
export function announceRest(run: Run): void {
  if (run.listener) for (const token of run.state.tokens.toReversed()) announceStay(run, token, 2);
}

export function announceLeaving(run: Run, token: Token): void {
  hookExit(run, token);
  announceStay(run, token, 3);
}

export function announceExit(run: Run, token: Token): void {
  noteExit(run, token);
  hookExit(run, token);
  announceStay(run, token, STAY.length);
}
