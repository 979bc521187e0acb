/** Reads the state for its users. */
import type { Definition } from '../model/definition';
import { graphOf, type Graph } from '../model/graph';
import type { Json } from '../model/json';
import { plainVariables } from '../model/plain';
import { heldTokens, nextStrand } from './agenda';
import { poolOf } from './assignment';
import type { InstanceOutline, InstanceView, TaskSummary, TaskView, WorkView } from './instance-view';
import { taskId } from './names';
import type { InstanceState, Strand, Task, Token } from './state';
import { isOpen, isSkippable, stateOf, titleOf } from './tasks';
import { fullName } from './tokens';
import { iso, isoOrNull } from '../time/iso';

/** Whether nothing more can happen. A task can outlive its instance, and keeps it from this. */
export function isFinished({ status, tasks, agenda }: InstanceState): boolean {
  return status !== 'active' && tasks.length === 0 && agenda.length === 0;
}

export function waitingTokens(state: InstanceState, held = heldTokens(state.agenda)): Token[] {
  return state.tokens.filter(
    (token) => token.node && !token.forked && token.node.kind !== 'fork' && !held.has(token),
  );
}

export function taskSummary(graph: Graph, state: InstanceState, task: Task): TaskSummary {
  const { node, name, actor, priority } = task;
  return {
    id: taskId(state.id, task.id),
    instance: state.id,
    process: graph.definition.name,
    node: node?.id ?? null,
    name,
    title: titleOf(task),
    actor,
    pool: poolOf(task).toSorted(),
    ...(task.excluded && { excluded: task.excluded }),
    ...(task.administrators && { administrators: task.administrators }),
    state: state.suspendedAt === undefined ? stateOf(task) : 'suspended',
    priority,
    due: isoOrNull(task.due),
    createdAt: iso(task.createdAt),
    transitions: node ? [...new Set(graph.flowNames(node))] : [],
  };
}

/** Such an item is nobody's to take, and so is in no inbox. */
export function isBeingHandled({ handling }: Task): boolean {
  return handling?.pending !== undefined;
}

export function taskView(graph: Graph, state: InstanceState, task: Task): TaskView {
  return {
    ...taskSummary(graph, state, task),
    description: task.description,
    ...(isBeingHandled(task) && { isBeingHandled: true }),
    swimlane: task.swimlane?.name ?? null,
    startedAt: isoOrNull(task.startedAt),
    variables: plainVariables(task.variables),
    inputs: task.inputs ? plainVariables(task.inputs) : {},
    administrators: task.administrators ?? [],
    skippable: isSkippable(task),
    comments: (task.comments ?? []).map((comment) => ({ ...comment, at: iso(comment.at) })),
    draft: task.draft ? plainVariables(task.draft) : {},
  };
}

export function viewOf(definition: Definition, state: InstanceState): InstanceView {
  const graph = graphOf(definition);
  return {
    ...outlineOf(definition, state),
    tasks: state.tasks.filter(isOpen).map((task) => taskView(graph, state, task)),
    variables: plainVariables(state.root.variables),
    globals: state.globals ? plainVariables(state.globals) : {},
    ...(state.modules && {
      modules: Object.fromEntries(state.modules.map(({ name, json }) => [name, JSON.parse(json) as Json])),
    }),
  };
}

export function outlineOf(definition: Definition, state: InstanceState): InstanceOutline {
  const graph = graphOf(definition);
  const instance = state.id;
  const waiting = new Set(waitingTokens(state));
  const timers = state.timers.toSorted((a, b) => a.due - b.due);
  return {
    id: instance,
    process: definition.name,
    version: state.version,
    state: state.status,
    ...(state.suspendedAt !== undefined && { suspendedAt: iso(state.suspendedAt) }),
    key: state.key ?? null,
    parent: state.caller?.instance ?? null,
    startedAt: iso(state.startedAt),
    startedBy: state.startedBy ?? null,
    endedAt: isoOrNull(state.endedAt),
    waiting: [...waiting].flatMap(({ node }) => node?.id ?? []),
    timers: timers.map(({ due }) => iso(due)),
    incidents: state.agenda.flatMap(({ incident }) => {
      if (!incident) return [];
      const {
        id,
        fault: { code, message, at },
        node,
        token,
      } = incident;
      const place = at ? `${definition.file}:${at.line}:${at.column}` : null;
      return {
        instance,
        id,
        code,
        message,
        node: node?.id ?? null,
        token: fullName(token),
        place,
        at: iso(incident.at),
      };
    }),
    tokens: state.tokens.map((token) => ({
      instance,
      name: fullName(token),
      node: token.node?.id ?? null,
      since: iso(token.enteredAt),
      waiting: waiting.has(token),
      transitions: token.node && waiting.has(token) ? [...new Set(graph.flowNames(token.node))] : [],
    })),
    timerDetails: timers.map(
      ({
        id,
        definition: { name = null },
        due,
        cycle,
        repeat = cycle?.period ?? cycle?.cron ?? null,
        transition = null,
      }) => ({
        instance,
        id,
        name,
        due: iso(due),
        repeat,
        transition,
      }),
    ),
    subscriptions: state.subscriptions.flatMap(({ node, kind, name }) =>
      kind === 'signal' || kind === 'message' ? { instance, node: node.id, kind, name } : [],
    ),
    messages: state.messages.map(({ name, until }) => ({ name, until: iso(until) })),
    error: state.raised?.code ?? null,
    running: [...state.agenda.filter((strand) => strand.waiting), ...[nextStrand(state) ?? []].flat()].map(
      (strand) => workView(instance, strand),
    ),
    children: state.calls.map(({ child }) => child),
    refusals: state.refusals.map((refusal) => ({ ...refusal, at: iso(refusal.at) })),
    revision: state.revision,
  };
}

function workView(instance: string, { waiting, frames }: Strand): WorkView {
  const node = (waiting?.frame ?? frames.at(-1))?.token.node?.id ?? null;
  // A command's caller waits for snippets and modules, as for the engine itself.
  const kind = waiting?.outside === 'activity' || waiting?.outside === 'child' ? waiting.outside : 'engine';
  return { instance, node, kind, summary: waiting?.summary ?? 'moving tokens' };
}
