/** What is the same for jPDL's tasks and for work items: whose token each is, and what the JSON says of it. */
import type { Node } from '../../model/definition';
import { hintFor } from '../../model/spelling';
import { ensureSwimlane } from '../assignment';
import type { Task, Token } from '../state';
import { Misfit, variablesAt, type Rebuilding } from './rebuilding';
import type { ImportedTask, Path } from './shapes';

export function rebuildSwimlanes(rebuilding: Rebuilding): void {
  const { run, imported } = rebuilding;
  const { swimlanes, nodes } = run.definition;
  const known = new Set([
    ...swimlanes.map(({ name }) => name),
    ...nodes.flatMap((node) => (node.kind === 'work' && node.task.swimlane) || []),
  ]);
  for (const [name, { actor = null, pool = [] }] of Object.entries(imported.swimlanes)) {
    // A handler can make a swimlane that the file does not declare.
    if (!known.has(name))
      rebuilding.warn(['swimlanes', name], `The process has no swimlane "${name}". ${hintFor(name, known)}`);
    Object.assign(ensureSwimlane(run, name), { actor, pool: [...new Set(pool)] });
  }
}

/** Of the tokens that a task can be meant for, the one that it is. None, where it has outlived its token's stay. */
export function tokenOfTask(
  entry: ImportedTask,
  node: Node,
  candidates: readonly Token[],
  path: Path,
): Token | undefined {
  if (candidates.length > 1)
    throw new Misfit(
      path,
      `Several tokens are in "${node.id}". Give each an "id", and the task its "token".`,
    );
  if (candidates.length === 0 && entry.signalling !== false)
    throw new Misfit(
      path,
      `No token waits in "${node.id}" for this task. List that token or, if it has moved on, add "signalling": false.`,
    );
  return candidates[0];
}

export function fillTask(task: Task, entry: ImportedTask, path: Path, rebuilding: Rebuilding): void {
  const { id, actor, pool, description, priority, due, startedAt, suspended, draft, comments } = entry;
  if (actor !== undefined) task.actor = actor;
  if (pool !== undefined) task.pool = [...new Set(pool)];
  if (due !== undefined) task.due = due ?? undefined;
  task.description = description ?? task.description;
  task.priority = priority ?? task.priority;
  task.startedAt = startedAt;
  task.isSuspended = suspended;
  task.comments = comments;
  task.draft = draft && variablesAt(draft, [...path, 'draft']);
  if (id !== undefined) rebuilding.tasks.set(id, task);
}
