/** How much of an instance or a task a caller gets to see. */
import type { InstanceView, TaskView } from '../client';
import { isInvolved } from '../engine/instance-view';
import type { Caller } from './caller';
import type { Call } from './route';

/** The command has taken effect by then, so a failure to tell must not look like one of that. */
function mayRead(caller: Caller, process: string): Promise<boolean> {
  return caller.may('read', process).catch(() => false);
}

/** Those of the processes that the caller may read, and those that pass anyway. */
export async function readable<T extends { process: string }>(
  caller: Caller,
  items: T[],
  passes?: (item: T) => boolean,
): Promise<T[]> {
  const hidden = new Set<string>();
  for (const process of new Set(items.map((item) => item.process)))
    if (!(await caller.may('read', process))) hidden.add(process);
  return items.filter((item) => !hidden.has(item.process) || passes?.(item));
}

/** A command answers with the view, and may come from somebody who has no leave to read that. */
export async function shownTo(
  caller: Caller,
  view: InstanceView,
): Promise<InstanceView & { isRedacted?: true }> {
  const isOwn = (task: TaskView): boolean => isInvolved(task, caller.person);
  // It has the tasks of the processes that it has called, too.
  if (await mayRead(caller, view.process))
    return { ...view, tasks: await readable(caller, view.tasks, isOwn) };
  // Spelled out, so that a field that is added to the view has to be decided on.
  const { id, process, version, state, startedAt, startedBy, endedAt, suspendedAt, waiting, revision } = view;
  return {
    ...{ id, process, version, state, startedAt, startedBy, endedAt, suspendedAt, waiting, revision },
    ...{ key: null, parent: null, error: null, variables: {}, globals: {} },
    ...{ timers: [], incidents: [], tokens: [], timerDetails: [], subscriptions: [], messages: [] },
    ...{ running: [], children: [], refusals: [] },
    tasks: view.tasks.filter(isOwn),
    isRedacted: true,
  };
}

export async function processOfInstance({ client, params }: Call<{ id: string }>): Promise<string> {
  return (await client.get(params.id)).process;
}
