/** Work for a person or a handler. An item stays open until one of them, or a command, completes or aborts it. */
import type { NodeOf, TaskDefinition } from '../../model/definition';
import type { FlowNode } from '../../model/flow';
import { parseDate } from '../../model/packing';
import { isInt, type Variables } from '../../model/values';
import { conform } from '../../script/records';
import { planTimer } from '../../time/timer-plan';
import { dropIncidents } from '../agenda';
import { changingTask } from '../announcing';
import { ensureSwimlane } from '../assignment';
import { fault, FaultError } from '../faults';
import type { Operations } from '../frames';
import type { Answer } from '../messages';
import { namesIn, taskId } from '../names';
import type { Run } from '../run';
import { nextId, remove, type Task, type Token } from '../state';
import { isOpen, newTask } from '../tasks';
import { checkRoom } from '../tokens';
import { readBounded, setVariable } from '../variables';
import { needsAbort, stopHandling } from './aborts';
import { catchFault } from './errors';
import { finishing } from './frames';
import { callOf } from './work-calls';

/** `isAwaited` says whether the token waits for it. One that it does not wait for outlives the token. */
export function openWorkItem(
  run: Run,
  token: Token,
  definition: TaskDefinition,
  inputs: Variables,
  isAwaited: boolean,
): Task {
  checkRoom(run.state.tasks.length + 1, 'open tasks');
  const task = newTask(run, definition, token);
  task.inputs = inputs;
  task.signalling = isAwaited;
  if (task.node?.kind === 'work' && task.node.isHuman) address(run, task, task.node, inputs);
  changingTask(run, 'TaskAdded', task, () => run.state.tasks.push(task));
  return task;
}

/** The handler runs beside the token, which events and commands can still reach. */
export function dispatch(run: Run, task: Task): void {
  run.spawn([{ op: 'dispatchWork', token: task.token, task }], { by: run.strand.by });
}

/** A rule has set one of the item's parameters. */
export function readdress(run: Run, task: Task, parameter: string): void {
  const { node, inputs, actor, pool, swimlane } = task;
  task.insertions = task.insertions?.filter(([name]) => name !== parameter);
  if (node?.kind !== 'work' || !node.isHuman || !inputs) return;
  const isAboutOwners = parameter === 'ActorId' || parameter === 'GroupId';
  if (isAboutOwners && swimlane) swimlane.actor = null;
  address(run, task, node, inputs);
  // Somebody may have claimed it.
  if (!isAboutOwners) Object.assign(task, { actor, pool });
}

/** A task that has one potential owner is theirs at once, and so is the rest of its lane. */
function address(run: Run, task: Task, { task: { swimlane } }: NodeOf<'work'>, inputs: Variables): void {
  const text = (name: string): string | undefined => {
    const value = inputs.get(name);
    return typeof value === 'string' && value.trim() !== '' ? value : undefined;
  };
  const names = (...parameters: string[]): string[] =>
    parameters.flatMap((name) => (inputs.has(name) ? namesIn(inputs.get(name), /,/) : []));
  const [users, groups, excluded] = [names('ActorId'), names('GroupId'), names('ExcludedOwnerId')];
  const administrators = names('BusinessAdministratorId', 'BusinessAdministratorGroupId');
  if (excluded.length > 0) task.excluded = excluded;
  if (administrators.length > 0) task.administrators = administrators;
  const [priority, due] = [inputs.get('Priority'), inputs.get('DueDate')];
  const dueText = text('DueDate');
  task.due =
    due instanceof Date
      ? due.getTime()
      : dueText === undefined
        ? undefined
        : (parseDate(dueText)?.getTime() ?? planTimer('duration', dueText, run.now, run.settings)?.due);
  if (isInt(priority) || /^\d{1,9}$/.test(text('Priority') ?? '')) task.priority = Number(priority);
  task.description = text('Description') ?? text('Comment') ?? task.description;
  task.swimlane = swimlane === undefined ? undefined : ensureSwimlane(run, swimlane);
  const only = users.length === 1 ? users[0] : undefined;
  const owner = task.swimlane?.actor ?? (groups.length === 0 ? only : undefined) ?? null;
  task.actor = owner !== null && excluded.includes(owner) ? null : owner;
  task.pool = [...new Set([...(users.length > 1 || groups.length > 0 ? users : []), ...groups])];
  if (task.swimlane) task.swimlane.actor ??= only ?? null;
}

/** The outcome of a job counts as one more answer of the item's handler. */
export function receiveJobReport(run: Run, item: string, answer: Answer): void {
  const task = run.state.tasks.find(({ id }) => taskId(run.state.id, id) === item);
  if (!task?.handling) return;
  dropIncidentsOf(run, task);
  run.spawn([{ op: 'dispatchWork', token: task.token, task, answers: [answer] }], {});
}

function dropIncidentsOf({ state }: Run, task: Task): void {
  dropIncidents(state, (frame) => frame.op === 'dispatchWork' && frame.task === task);
}

function isOnList({ state }: Run, task: Task): boolean {
  return isOpen(task) && state.tasks.includes(task);
}

function takeAnswer(run: Run, task: Task, { work, failure, detaches }: Answer): void {
  const { token } = task;
  // It may have been completed by a command, or withdrawn, while the handler ran.
  if (!isOnList(run, task)) return;
  if (failure) throw new FaultError({ ...failure, at: task.node?.at });
  if (detaches) {
    task.signalling = false;
    dispatch(run, task);
    return run.push(finishing(token, token.node as FlowNode));
  }
  if (!work) return;
  const results = work.results && readBounded(work.results, (message) => fault('handler-failed', message));
  task.closing = true;
  if (task.handling) task.handling.end = 'answered';
  run.push({ op: 'closeWork', token, task, results });
}

export const workOperations: Operations<'dispatchWork' | 'closeWork'> = {
  dispatchWork: {
    perform(frame, run) {
      const { task, answers } = frame;
      if (answers?.[0]) return takeAnswer(run, task, answers[0]);
      if (!isOnList(run, task)) return;
      const request = nextId(run.state, 'request');
      const handling = (task.handling ??= { request, round: 0, pending: request, hearsAbort: false });
      handling.round += 1;
      handling.pending = request;
      run.request(frame, task.name ?? '', { kind: 'work', request, item: callOf(run, task) });
    },

    resume({ token, task }, answer, run) {
      const { handling } = task;
      if (!handling) return;
      handling.pending = undefined;
      handling.hearsAbort ||= answer.hearsAbort;
      handling.hasJob ||= answer.hasJob;
      if (needsAbort(task)) run.push({ op: 'abortWork', token, task });
      else takeAnswer(run, task, answer);
    },

    recover: (frame, failure, run) => frame.task.signalling && catchFault(frame, failure, run),
    skip: ({ token, task }, run) => run.push({ op: 'closeWork', token, task }),
  },

  /** Without results, the item is aborted: nothing is stored, and the token goes on. */
  closeWork: {
    perform({ token, task, results }, run) {
      const { tasks } = run.state;
      if (!tasks.includes(task)) return;
      changingTask(run, results ? 'TaskCompleted' : 'TaskExited', task, () => remove(tasks, task));
      dropIncidentsOf(run, task);
      stopHandling(run, task, results ? 'completed' : 'aborted');
      if (!task.signalling || token.ended) return;
      if (run.classes) results?.forEach((value, name) => results.set(name, conform(value, undefined, run)));
      if (task.node?.kind === 'work' && task.node.keepsResults)
        results?.forEach((value, name) => setVariable(run, token, name, value));
      if (results && task.actor !== null && !results.has('ActorId')) results.set('ActorId', task.actor);
      if (run.settings.passesResults) token.results = results;
      run.push(finishing(token, token.node as FlowNode, results));
    },
  },
};
