/** Shows an instance in lists and in the Temporal UI. When this upserts is part of the history: changing that breaks replay. */
import { setCurrentDetails, upsertMemo, upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import type { InstanceOutline, TaskSummary } from '../../src/engine/instance-view';
import { correlationKeyOf, type InstanceState, type Task } from '../../src/engine/state';
import { isOpen } from '../../src/engine/tasks';
import { isBeingHandled, isFinished, outlineOf, taskSummary } from '../../src/engine/view';
import type { Definition } from '../../src/model/definition';
import { graphOf } from '../../src/model/graph';
import type { InstanceMemo } from '../contract';
import { causeOf, toListedIncident } from '../incident-causes';
import { toListed } from '../listed-tasks';
import { digest, eventTerms, INDEX_KEY, indexTerms, IS_SUSPENDED, STATE_KEY } from '../search-index';
import { detailsOf } from './details';

/** Temporal logs a warning for a memo of more than 2 KiB. */
const MAX_MEMO_TASKS = 1_500;
const MAX_MEMO_NODES = 10;

function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
}

function memoOf(tasks: readonly TaskSummary[]): InstanceMemo['tasks'] {
  if (tasks.length === 0) return undefined;
  const listed = tasks.map(toListed);
  const json = JSON.stringify(listed);
  return json.length > MAX_MEMO_TASKS ? digest(json) : listed;
}

function soleCauseOf({ id, process, incidents }: InstanceOutline): InstanceMemo['incident'] {
  const causes = new Set(incidents.map((incident) => causeOf(process, id, incident)));
  return causes.size === 1 && incidents[0] ? toListedIncident(incidents[0]) : undefined;
}

export function publish(definition: Definition, state: InstanceState): void {
  const outline = outlineOf(definition, state);
  const open = state.tasks.filter(isOpen);
  const summaries = open.map((task) => taskSummary(graphOf(definition), state, task));
  // An item that is with its handler is nobody's to take, and listing each would cost two events.
  const busy = new Set(open.filter(isBeingHandled).map(({ token }) => token));
  const tasks = summaries.filter((_, index) => !isBeingHandled(open[index] as Task));
  const waiting = state.tokens.flatMap((token, index) =>
    outline.tokens[index]?.waiting && !busy.has(token) ? (token.node?.id ?? []) : [],
  );
  const { memo, typedSearchAttributes } = workflowInfo();
  setCurrentDetails(detailsOf(outline, summaries, !definition.scope));

  const terms = [
    ...indexTerms(tasks, outline.incidents.length > 0),
    ...(state.suspendedAt === undefined ? [] : [IS_SUSPENDED]),
    ...eventTerms(outline.subscriptions, correlationKeyOf(state)),
  ];
  if (
    typedSearchAttributes.get(STATE_KEY) !== state.status ||
    !same(typedSearchAttributes.get(INDEX_KEY) ?? [], terms)
  ) {
    upsertSearchAttributes([
      { key: STATE_KEY, value: state.status },
      { key: INDEX_KEY, value: terms.length > 0 ? terms : null },
    ]);
  }

  // Lists take no notice of what a closed run was waiting for.
  if (isFinished(state) && same(memo?.key, state.key) && memo?.version === state.version) return;
  const listed = memoOf(tasks);
  const wanted: Omit<InstanceMemo, 'process' | 'startedAt'> = {
    version: state.version,
    key: state.key,
    waiting: waiting.length > 0 ? [...new Set(waiting)].slice(0, MAX_MEMO_NODES) : undefined,
    incidents: outline.incidents.length || undefined,
    incident: soleCauseOf(outline),
    tasks: listed,
    tasksChangedAt: same(memo?.tasks, listed) ? (memo?.tasksChangedAt as number | undefined) : state.revision,
  };
  const changed = Object.entries<unknown>(wanted).filter(([name, value]) => !same(memo?.[name], value));
  if (changed.length > 0)
    upsertMemo(Object.fromEntries(changed.map(([name, value]) => [name, value ?? null])));
}
