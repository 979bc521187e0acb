/** jPDL's open tasks. None fires an event, and no assignment handler or controller is called for one. */
import type { Assignment, Node, TaskDefinition } from '../../model/definition';
import { quoted } from '../../model/diagnostics';
import { ensureSwimlane, swimlaneNamed } from '../assignment';
import { dueTime, evaluate, evaluateText } from '../evaluation';
import { namesIn } from '../names';
import type { Run } from '../run';
import type { Assignee, Task, Token } from '../state';
import { newTask } from '../tasks';
import { checkRoom } from '../tokens';
import { getVariable } from '../variables';
import { checkAbsent, evaluated, Misfit, variablesAt, type Listed, type Rebuilding } from './rebuilding';
import type { ImportedTask, Path } from './shapes';
import { fillTask, tokenOfTask } from './tasks';

function definitionOf(run: Run, { name }: ImportedTask, near: Node | undefined, path: Path): TaskDefinition {
  const all = run.graph.tasks();
  const ofNode = near ? all.filter(({ parent }) => parent === near.id) : [];
  const isNamed = (task: TaskDefinition): boolean => name === undefined || task.name === name;
  const named = ofNode.some(isNamed) || name === undefined ? ofNode.filter(isNamed) : all.filter(isNamed);
  const [first] = named;
  // Tasks of one node that share a name are taken in the order of the file.
  const isOpen = (task: TaskDefinition): boolean => run.state.tasks.some((each) => each.definition === task);
  if (first && named.every((each) => each.parent === first.parent && each.name === first.name))
    return named.find((each) => !isOpen(each)) ?? first;
  const names = quoted((ofNode.length > 0 ? ofNode : all).flatMap((each) => each.name ?? [])) || 'none';
  throw name !== undefined && !first
    ? new Misfit([...path, 'name'], `There is no task "${name}". There are ${names}.`)
    : new Misfit(path, `Say which task this is, by its "node" and its "name". There are ${names}.`);
}

/** For a task of which the JSON says neither actor nor pool. */
function assigneeBy({ handler, actor, pool }: Assignment, task: Task, run: Run, path: Path): Assignee {
  const advice = 'Give the task its "actor" or its "pool", or "actor": null if it is nobody\'s.';
  if (handler)
    throw new Misfit(path, `${handler.className} has assigned this task, and is not asked again. ${advice}`);
  const { token } = task;
  return evaluated(path, advice, () => ({
    actor: actor ? evaluateText(run, actor, token, { task }) : null,
    pool: pool ? evaluate(run, pool, token, { task }, (value) => namesIn(value, /,/)) : [],
  }));
}

function assign(task: Task, { actor, pool }: ImportedTask, run: Run, path: Path): void {
  const { swimlane: name, assignment } = task.definition;
  const known = name === undefined ? undefined : swimlaneNamed(run, name);
  const rule = assignment ?? run.definition.swimlanes.findLast((each) => each.name === name)?.assignment;
  const isGiven = actor !== undefined || pool !== undefined;
  const assignee = isGiven
    ? { actor: actor ?? null, pool: pool ?? known?.pool ?? [] }
    : (known ?? assigneeBy(rule ?? {}, task, run, path));
  Object.assign(task, { actor: assignee.actor, pool: assignee.pool });
  if (name !== undefined) task.swimlane = known ?? Object.assign(ensureSwimlane(run, name), assignee);
}

function rebuildTask(entry: ImportedTask, path: Path, rebuilding: Rebuilding): void {
  const { state, graph } = rebuilding.run;
  checkAbsent(entry, ['inputs', 'dispatch'], path, 'the work items of BPMN and Drools Flow');
  const given = entry.token === undefined ? undefined : rebuilding.token(entry.token, [...path, 'token']);
  const near = entry.node === undefined ? given?.node : rebuilding.node(entry.node, [...path, 'node']);
  const definition = definitionOf(rebuilding.run, entry, near, path);
  const node = graph.node(definition.parent);
  const waiting = (given ? [given] : state.tokens).filter(
    (each) => !each.ended && !each.forked && (each.node === (node ?? near) || !(node ?? near)),
  );
  const holder = given
    ? waiting[0]
    : tokenOfTask(entry, node ?? near ?? (state.root.node as Node), waiting, path);
  const token = given ?? holder ?? state.root;

  const run = rebuilding.asOf(entry.createdAt ?? holder?.enteredAt);
  const task = newTask(run, definition, token);
  task.signalling = holder !== undefined && (entry.signalling ?? task.signalling);
  task.blocking &&= holder !== undefined;
  for (const { variable, inner, read } of definition.controller?.mappings ?? [])
    task.variables.set(inner, read ? (getVariable(token, variable) ?? null) : null);
  variablesAt(entry.variables, [...path, 'variables']).forEach((value, name) =>
    task.variables.set(name, value),
  );
  const { due, details } = definition;
  if (due && entry.due === undefined)
    task.due = evaluated(path, 'Give the task its "due".', () => dueTime(run, due, token, {}));
  if (details && entry.description === undefined)
    task.description = evaluated(path, 'Give the task its "description".', () =>
      evaluateText(run, details, token, { task }),
    );
  assign(task, entry, run, path);
  fillTask(task, entry, path, rebuilding);
  checkRoom(state.tasks.push(task), 'open tasks');
}

export function rebuildJpdlTasks(rebuilding: Rebuilding, tokens: ReadonlyMap<Token, Listed>): void {
  rebuilding.imported.tasks.forEach((entry, index) => rebuildTask(entry, ['tasks', index], rebuilding));
  const busy = new Set(rebuilding.run.state.tasks.map(({ token }) => token));
  for (const [token, { entry, node, path }] of tokens) {
    if (node.kind !== 'tasks' || token.forked || entry.pending || busy.has(token)) continue;
    const message = `The token waits in the task-node "${node.id}", and none of "tasks" is for it.`;
    // With any other signal, a token does stay on without tasks.
    if (node.signal === 'first' || node.signal === 'last')
      throw new Misfit(path, `${message} List its open tasks, or add "pending": true to have them created.`);
    rebuilding.warn(path, `${message} Only a signal will move it.`);
  }
}
