/**
 * The definition that the engine runs in place of the real one. It has the same nodes, flows, scopes and events, and no script,
 * handler, mail or call: so it needs no data, and can reach nothing. What takes time is a task, for the simulation to complete.
 */
import { constantOf } from '../../model/data';
import type { Definition, Listener, Node, TaskDefinition } from '../../model/definition';
import type { Result, Trigger } from '../../model/events';
import { isFlowNode, type FlowDetails, type FlowNode, type Loop, type Scope } from '../../model/flow';
import { triggersOf } from '../../model/graph';
import { isOnTheClock, spelling } from './causes';
import type { Outline, Part } from './outline';
import { timerListeners } from './splits';

export interface Casting {
  /** Whether its token waits for a task. */
  holds(part: Part): boolean;
  /** Whether a boundary event or an event sub-process happens by chance, and not by the clock. */
  isByChance(part: Part): boolean;
  repeats(part: Part): number;
  /** Without a clock, a jPDL timer's transition is one more choice. */
  hasClock: boolean;
}

/** The signal that an event by chance listens for. No file can spell it. */
export const CHANCE = '\0chance';
const EFFECT = '\0effect';

export function standIn(outline: Outline, casting: Casting): Definition {
  const { format, name, file, at, start, scope, listeners } = outline.definition;
  return {
    format,
    name,
    file,
    at,
    start,
    scope: scope && bareScope(scope),
    listeners: casting.hasClock ? timerListeners(listeners) : undefined,
    nodes: [...outline.parts.values()].flatMap((part) =>
      isFlowNode(part.node) ? flowNodes(part, part.node, casting) : jpdlNode(part, casting),
    ),
    swimlanes: [],
    tasks: [],
    actions: [],
    readsSettings: false,
  };
}

/** Each activity of an ad-hoc scope is done once. */
function bareScope({ starts, entrances, handlers, adHoc = [] }: Scope): Scope {
  return { variables: [], starts: [...new Set([...starts, ...adHoc])], entrances, handlers };
}

function taskIn({ id, at }: Node, signalling = true, listeners?: Listener[]): TaskDefinition {
  return { at, name: id, parent: id, priority: 3, blocking: false, signalling, listeners };
}

function jpdlNode(part: Part, casting: Casting): Node {
  const { node, ways, exits } = part;
  // A process-state is left by its default transition, whichever one a timer names.
  const [usual] = node.kind === 'call' ? exits : [];
  const outgoing = usual
    ? [usual, ...ways.flatMap((way) => (way === usual ? [] : { ...usual, name: way.name }))]
    : ways;
  const timers = (listeners?: Listener[]): Listener[] | undefined =>
    casting.hasClock ? timerListeners(listeners) : undefined;
  const { id, name, parent, at } = node;
  const common = { id, name, parent, at, outgoing, listeners: timers(node.listeners) };
  if (casting.holds(part)) {
    const own = node.kind === 'tasks' && node.tasks.length > 0 ? node : undefined;
    const mode =
      own?.signal === 'unsynchronized' ? own.signal : own?.signal.startsWith('first') ? 'first' : 'last';
    return {
      ...common,
      kind: 'tasks',
      tasks: own?.tasks.map((task) => taskIn(node, task.signalling, timers(task.listeners))) ?? [
        taskIn(node),
      ],
      signal: exits.length > 0 ? mode : 'never',
      createsTasks: true,
      // The task that stands for a wait ends when a timer ends the wait.
      endsTasks: own?.endsTasks ?? true,
    };
  }
  switch (node.kind) {
    case 'end':
      return { ...common, kind: 'end', endsInstance: node.endsInstance };
    case 'start':
    case 'fork':
    case 'join':
    case 'group':
    case 'interleave-start':
    case 'interleave-end':
      return { ...common, kind: node.kind };
    default:
      return { ...common, kind: part.role === 'timer' ? 'state' : 'merge' };
  }
}

function keptTriggers(node: Node, keepsTimers: boolean): Trigger[] {
  return triggersOf(node).flatMap((trigger): Trigger[] => {
    if (trigger.kind === 'signal') return [{ kind: 'signal', name: [spelling(trigger.name)] }];
    if (trigger.kind === 'timer') return keepsTimers && isOnTheClock(trigger) ? [trigger] : [];
    return trigger.kind === 'message' || trigger.kind === 'condition' ? [] : [trigger];
  });
}

function keptResults(results: readonly Result[]): Result[] {
  return results.flatMap((result): Result[] => {
    if (result.kind === 'signal')
      return [{ kind: 'signal', name: [spelling(result.name)], reach: 'instance' }];
    return result.kind === 'message' || result.kind === 'work' ? [] : [result];
  });
}

function loopOf(part: Part, { loop, at }: FlowNode, casting: Casting): Loop | undefined {
  if (!loop) return undefined;
  const expression = { language: 'mvel', source: String(casting.repeats(part)), at } as const;
  return {
    kind: 'each',
    sequential: loop.kind === 'while' || loop.sequential,
    items: { target: '', expression },
  };
}

function detailsOf(part: Part, node: FlowNode, casting: Casting): FlowDetails {
  switch (node.kind) {
    case 'origin': {
      const isByChance = part.role === 'event' && casting.isByChance(part);
      const chance: Trigger[] = isByChance ? [{ kind: 'signal', name: [CHANCE] }] : [];
      const { interrupts, endsOnlyThrower } = node;
      return {
        kind: 'origin',
        interrupts,
        endsOnlyThrower,
        triggers: [...keptTriggers(node, !isByChance), ...chance],
      };
    }
    case 'gateway': {
      const { joins, quorum, splits } = node;
      const isUnknown = quorum !== undefined && constantOf(quorum) === undefined;
      return isUnknown
        ? { kind: 'gateway', joins: 'all', splits }
        : { kind: 'gateway', joins, quorum, splits };
    }
    case 'sub-process':
      return { kind: 'sub-process', isHandler: node.isHandler, scope: bareScope(node.scope) };
    case 'throw':
      return { kind: 'throw', results: keptResults(node.results), afterwards: node.afterwards };
    default:
      return part.role === 'timer'
        ? { kind: 'catch', triggers: keptTriggers(node, true) }
        : { kind: 'script' };
  }
}

/** An event that takes time becomes two nodes: the task, and then what it brings about. */
function flowNodes(part: Part, node: FlowNode, casting: Casting): FlowNode[] {
  const { id, name, parent, at, boundaries, compensation } = node;
  const loop = loopOf(part, node, casting);
  const common = { id, name, parent, at, boundaries, compensation, loop, outgoing: part.ways };
  const details = detailsOf(part, node, casting);
  if (!casting.holds(part)) return [{ ...common, ...details }];
  const held: FlowNode = {
    ...common,
    kind: 'work',
    task: taskIn(node, node.kind !== 'work' || node.task.signalling),
    isHuman: true,
    triggers: part.cause === 'process' ? keptTriggers(node, false) : undefined,
  };
  if (details.kind !== 'throw' || details.results.length === 0) return [held];
  const effect: FlowNode = { id: `${id}${EFFECT}`, parent, at, outgoing: part.ways, ...details };
  return [{ ...held, outgoing: [{ at, to: effect.id }] }, effect];
}

/** The part whose flows leave a node of the stand-in. */
export function leavingPart({ parts }: Outline, { id }: Node): Part | undefined {
  return parts.get(id) ?? parts.get(id.slice(0, -EFFECT.length));
}
