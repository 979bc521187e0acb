/** The work items that tokens wait for. The old engine has handed each to its handler, so none is handed over again. */
import { FOREIGN_LANGUAGES, type NodeOf, type Script } from '../../model/definition';
import { readVariables } from '../../model/packing';
import { afterFiring } from '../../time/timer-plan';
import { scheduleDeadlines } from '../deadlines';
import { inputsOf } from '../flow/transfers';
import { dispatch, openWorkItem } from '../flow/work-items';
import type { Insertion } from '../handler-protocol';
import { MAX_SHOWN_COLLECTION } from '../limits';
import { nextId, remove, type Task, type Token } from '../state';
import type { Placed } from './flow-tokens';
import { checkAbsent, evaluated, found, Misfit, variablesAt, type Rebuilding } from './rebuilding';
import type { ImportedTask, Path } from './shapes';
import { fillTask, tokenOfTask } from './tasks';

type Work = NodeOf<'work'>;

/** A deadline that has repeated more often than this goes on from the export. */
const MAX_REPLAYED_FIRINGS = 1_000;

export function isForeignScript(script: Script | undefined): boolean {
  return FOREIGN_LANGUAGES.some((language) => language === script?.language);
}

/** Deadlines count from the task's creation. Those before the export have had their effect. */
function dropPassedDeadlines(task: Task, { run, imported: { exportedAt = run.now } }: Rebuilding): void {
  for (const timer of run.state.timers.filter((each) => each.task === task)) {
    let { cycle } = timer;
    for (let firings = 0; cycle && cycle.due <= exportedAt; firings++)
      cycle = afterFiring(cycle, firings < MAX_REPLAYED_FIRINGS ? cycle.due : exportedAt, run.settings);
    if (cycle) Object.assign(timer, { cycle, due: cycle.due });
    else remove(run.state.timers, timer);
  }
}

function open(
  node: Work,
  holder: Token | undefined,
  entry: ImportedTask,
  path: Path,
  rebuilding: Rebuilding,
): void {
  const run = rebuilding.asOf(entry.createdAt ?? holder?.enteredAt);
  const token = holder ?? run.state.root;
  const given = variablesAt(entry.inputs, [...path, 'inputs']);
  const mapped = (node.inputs ?? []).filter(({ target }) => !given.has(target));
  const foreign = mapped.find(({ expression }) => isForeignScript(expression));
  if (foreign)
    throw new Misfit(
      path,
      `The input "${foreign.target}" comes from a script that an import does not run. Give it in the task's "inputs".`,
    );
  const insertions: Insertion[] = [];
  const advice = 'Give the task its "inputs".';
  const inputs = new Map([
    ...readVariables(node.constants ?? {}),
    ...evaluated(path, advice, () => inputsOf(run, token, { ...node, inputs: mapped }, insertions)),
    ...given,
  ]);
  for (const [name, value] of given) if (value === null) inputs.delete(name);
  if (node.loop?.kind === 'each' && (token.parent?.loop?.count ?? 0) > MAX_SHOWN_COLLECTION)
    inputs.delete(node.loop.items.target);

  const task = evaluated(path, advice, () =>
    openWorkItem(run, token, node.task, inputs, holder !== undefined),
  );
  fillTask(task, entry, path, rebuilding);
  if (node.isHuman || node.triggers) checkAbsent(entry, ['dispatch'], path, 'the work item of a handler');
  if (node.isHuman) {
    if (task.swimlane) task.swimlane.actor ??= task.actor;
    scheduleDeadlines(run, task, insertions);
    return dropPassedDeadlines(task, rebuilding);
  }
  if (insertions.length > 0) task.insertions = insertions;
  if (entry.dispatch) dispatch(rebuilding.run, task);
  else if (!node.triggers)
    task.handling = { request: nextId(run.state, 'request'), round: 1, hearsAbort: true };
}

export function rebuildWorkItems(rebuilding: Rebuilding, tokens: ReadonlyMap<Token, Placed>): void {
  const unserved = new Set(
    [...tokens].flatMap(([token, { entry, node }]) =>
      node.kind === 'work' && !token.loop && !entry.pending ? token : [],
    ),
  );
  for (const [index, entry] of rebuilding.imported.tasks.entries()) {
    const path = ['tasks', index];
    checkAbsent(entry, ['variables'], path, 'jPDL. A work item has "inputs", and a "draft" of its results');
    const given = entry.token === undefined ? undefined : rebuilding.token(entry.token, [...path, 'token']);
    const node =
      entry.node === undefined
        ? found(given?.node, path, 'Say which task this is, by its "node" or its "token".')
        : rebuilding.node(entry.node, [...path, 'node']);
    if (node.kind !== 'work') throw new Misfit(path, `"${node.id}" is neither a user task nor a work item.`);
    const waiting = [...(given ? [given] : unserved)].filter(
      (each) => each.node === node && unserved.has(each),
    );
    const holder = tokenOfTask(entry, node, entry.signalling === false ? [] : waiting, path);
    if (holder) unserved.delete(holder);
    open(node, holder, entry, path, rebuilding);
  }
  for (const token of unserved) {
    const { node, path } = tokens.get(token) as Placed;
    open(node as Work, token, {}, path, rebuilding);
  }
}
