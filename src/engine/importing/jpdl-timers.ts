/** jPDL's pending timers. Each is found again in the file, for its action, its transition and how it repeats. */
import type { Element, Node, TimerDefinition } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { actionsOf, elementsOf } from '../../model/inventory';
import type { Run } from '../run';
import { nextId, type Task, type Token } from '../state';
import { checkRoom } from '../tokens';
import { checkAbsent, found, Misfit, type Listed, type Rebuilding } from './rebuilding';
import type { ImportedTimer, Path } from './shapes';

/** A timer of the file, as one token could have it. */
interface Candidate {
  definition: TimerDefinition;
  token: Token;
  source?: Element;
  task?: Task;
  /** It was set when the token entered a node that it is still in, or when a task that is still open was made. */
  isAtHand: boolean;
}

/** The timers that the file can create, each with the element whose event does it. */
function timersIn({ definition }: Run): Map<TimerDefinition, Element | undefined> {
  const timers = new Map<TimerDefinition, Element | undefined>();
  for (const action of actionsOf(definition))
    if (action.kind === 'create-timer') timers.set(action.timer, undefined);
  for (const element of elementsOf(definition))
    for (const { action } of element.listeners ?? [])
      if (action.kind === 'create-timer') timers.set(action.timer, element);
  return timers;
}

function candidatesIn(run: Run): Candidate[] {
  const { state, graph } = run;
  const ofTasks = new Set<Element | undefined>(graph.tasks());
  return [...timersIn(run)].flatMap(([definition, source]): Candidate[] => {
    const tasks = state.tasks.filter((task) => task.definition === source);
    if (tasks.length > 0)
      return tasks.map((task) => ({ definition, source, task, token: task.token, isAtHand: true }));
    return state.tokens.map((token) => {
      const around: (Element | undefined)[] = token.node
        ? [token.node, ...graph.groupsAround(token.node)]
        : [];
      const isAtHand = around.includes(source) && !ofTasks.has(source) && !token.forked;
      return { definition, source, token, isAtHand };
    });
  });
}

/** What a timer does, wherever in the file it stands. */
function conductOf({ definition: { action, repeat, transition } }: Candidate): string {
  return JSON.stringify([action, repeat, transition], (key, value: unknown) =>
    key === 'at' ? undefined : value,
  );
}

function choose(entry: ImportedTimer, all: Candidate[], path: Path, rebuilding: Rebuilding): Candidate {
  const { name, transition, position } = entry;
  const node = entry.node === undefined ? undefined : rebuilding.node(entry.node, [...path, 'node']);
  const token = entry.token === undefined ? undefined : rebuilding.token(entry.token, [...path, 'token']);
  const task =
    entry.task === undefined
      ? undefined
      : found(rebuilding.tasks.get(entry.task), [...path, 'task'], `No task has the id "${entry.task}".`);
  // A timer that nothing has cancelled outlives its token.
  const among = token?.ended
    ? all.map((each) => (each.task ? each : { ...each, token, isAtHand: false }))
    : all;
  const fitting = among.filter(
    (each) =>
      (name === undefined || each.definition.name === name) &&
      (transition === undefined || (each.definition.transition ?? null) === transition) &&
      (!node || each.source === node || each.source?.parent === node.id) &&
      (!token || each.token === token) &&
      (!task || !each.task || each.task === task),
  );
  const nearest = fitting.some(({ isAtHand }) => isAtHand)
    ? fitting.filter(({ isAtHand }) => isAtHand)
    : fitting;
  const definitions = [...new Set(nearest.map(({ definition }) => definition))];
  const left = nearest.filter(
    (each) => position === undefined || each.definition === definitions[position - 1],
  );
  const [first] = left;
  if (!first) {
    const names = quoted(all.flatMap(({ definition }) => definition.name ?? [])) || 'none';
    throw new Misfit(path, `The process has no timer that fits this. Its timers are ${names}.`);
  }
  if (left.some((each) => each.token !== first.token || each.task !== first.task))
    throw new Misfit(
      path,
      'The timer could be of several tokens or tasks. Give its "name", and its "token" or "task".',
    );
  if (new Set(left.map(conductOf)).size > 1)
    throw new Misfit(
      path,
      `${definitions.length} timers of the file fit this. Give its "name" or "transition", or its "position" among them.`,
    );
  return { ...first, task: task ?? first.task };
}

export function rebuildJpdlTimers(rebuilding: Rebuilding, tokens: ReadonlyMap<Token, Listed>): void {
  const { run, imported } = rebuilding;
  const { state } = run;
  const all = candidatesIn(run);
  const listed = imported.timers.map((entry, index) => {
    const path = ['timers', index];
    checkAbsent(entry, ['left'], path, 'BPMN and Drools Flow');
    const { isAtHand: _, ...chosen } = choose(entry, all, path, rebuilding);
    const { repeat, transition } = chosen.definition;
    if (entry.due === null) return chosen;
    const timer = { id: nextId(state, 'timer'), due: entry.due, setAt: run.now, repeat, transition };
    checkRoom(state.timers.push({ entity: 'timer', ...chosen, ...timer, firing: false }), 'timers');
    return chosen;
  });
  for (const { definition, token, task, source, isAtHand } of all) {
    const isListed = listed.some(
      (each) => each.definition === definition && each.token === token && each.task === task,
    );
    // A node may also set a timer as it is left.
    const isSetOnEntry = source?.listeners?.some(
      ({ event, action }) =>
        action.kind === 'create-timer' && action.timer === definition && /-(enter|create)$/.test(event),
    );
    if (isAtHand && isSetOnEntry && !isListed)
      rebuilding.warn(
        tokens.get(token)?.path ?? ['timers'],
        `The timer "${definition.name ?? ''}" of "${task?.name ?? (source as Node).id}" is not among "timers", so it will not fire.`,
      );
  }
}
