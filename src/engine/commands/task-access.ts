/** Which task a command is about, and whether its caller may. The instance alone decides, since lists lag. */
import { quoted } from '../../model/diagnostics';
import type { Variables } from '../../model/values';
import { poolOf } from '../assignment';
import { Refusal } from '../faults';
import type { Frame } from '../frames';
import { isAmong, isFor } from '../instance-view';
import { parseTaskId, taskId } from '../names';
import type { Run } from '../run';
import type { Strand, Task } from '../state';
import { isOpen, titleOf } from '../tasks';
import { note } from '../trail';
import { NAME_OR_NUMBER, TEXT } from './arguments';
import type { Person, TaskCommand } from './shapes';

export const TASK_FIELDS = { task: NAME_OR_NUMBER, node: TEXT };

export function refusal(
  code: 'conflict' | 'forbidden',
  { state }: Run,
  task: Task,
  predicate: string,
): Refusal {
  return new Refusal(code, `The task ${taskId(state.id, task.id)} ${predicate}.`);
}

export function administers(task: Task, by: Person | undefined): boolean {
  return !by || by.isAdministrator === true || isAmong(task.administrators, by);
}

/** Whoever has it now. */
export function couldTake(task: Task, by: Person): boolean {
  return isFor({ actor: null, pool: poolOf(task), excluded: task.excluded }, by);
}

export function checkAccess(run: Run, task: Task, by: Person | undefined): void {
  if (by && !administers(task, by) && !(task.actor ? task.actor === by.actor : couldTake(task, by)))
    throw refusal('forbidden', run, task, `is not for ${by.actor}`);
}

/** An administrator of a task may hand it on, but an excluded one may no more do it than anyone else. */
export function checkMayOwn(run: Run, task: Task, person: Person): void {
  if (isAmong(task.excluded, person))
    throw refusal('forbidden', run, task, `is not for ${person.actor}, who is excluded from it`);
}

/** jBPM lets a result that a controller does not have through to the process. For a person, that would be any variable. */
export function checkResults(run: Run, task: Task, by: Person | undefined, results: Variables): void {
  const { controller } = task.definition;
  if (task.inputs || !controller || controller.handler || administers(task, by)) return;
  const stray = [...results.keys()].find((name) => !task.variables.has(name));
  if (stray === undefined) return;
  const writable = controller.mappings.flatMap(({ inner, write }) => (write ? inner : []));
  throw refusal(
    'forbidden',
    run,
    task,
    `has no variable "${stray}". It can set ${quoted(writable) || 'none'}`,
  );
}

/** The open task that the command names, if its caller may work on it now. */
export function chooseTask(run: Run, command: TaskCommand): Task {
  const task = findTask(run, command);
  checkAccess(run, task, command.by);
  if (task.isSuspended) throw refusal('conflict', run, task, 'is suspended');
  return task;
}

export function noteAction(run: Run, task: Task, action: string, by?: string, to?: string): void {
  note(run, { kind: 'task', action, task: taskId(run.state.id, task.id), by, to });
}

/**
 * Makes a change before the command returns, even where the step has no budget for work, so that of two racers the
 * second is refused. What the change sets off, and then `frames`, take their turn on the agenda.
 */
export function changeAtOnce(
  run: Run,
  task: Task,
  options: Pick<Strand, 'token'>,
  frames: readonly Frame[],
  change: () => void,
): void {
  run.spawn(frames, options);
  const strand = run.state.agenda.at(-1) as Strand;
  // A command resets the instance's effort, so nothing here can fail, and the frame is never used.
  run.within(strand, { op: 'startTask', token: task.token, task }, change);
}

export function findTask({ state, graph }: Run, { task: reference, node }: TaskCommand): Task {
  const open = state.tasks.filter(isOpen);
  const parsed = typeof reference === 'string' ? parseTaskId(reference) : undefined;
  const number =
    typeof reference === 'number' ? reference : parsed?.instance === state.id ? parsed.number : undefined;
  const inNode = node === undefined ? undefined : (graph.find(node) ?? null);
  const [first, second] = open.filter(
    (task) =>
      (inNode === undefined || task.node === inNode) &&
      (reference === undefined ||
        (number === undefined ? task.name === reference || titleOf(task) === reference : task.id === number)),
  );
  const choices = (): string =>
    open.length > 0
      ? `Open are ${quoted(open.map((task) => `${taskId(state.id, task.id)} (${titleOf(task) ?? 'unnamed'})`))}.`
      : 'None is open.';
  if (second && reference === undefined && node === undefined)
    throw new Refusal('conflict', `Name the task. ${choices()}`);
  if (first) return first;
  if (number === undefined) throw new Refusal('conflict', `No such task is open. ${choices()}`);
  if (number >= 1 && number <= state.counters.task)
    throw new Refusal('conflict', `The task ${taskId(state.id, number)} is no longer open.`);
  throw new Refusal('not-found', `There is no task ${taskId(state.id, number)}.`);
}
