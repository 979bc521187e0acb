/** How much of an instance or a task a caller gets to see. */
import type { InstanceView, Person, TaskView } from '../client';
import { isAmong, isFor } from '../engine/instance-view';
import type { Caller } from './caller';
import type { Call } from './route';

/** Its owner, its administrators, and those who could take it or could have. */
export function isInvolved(task: TaskView, person: Person | undefined): boolean {
  return (
    person !== undefined &&
    (isFor(task, person) || isFor({ ...task, actor: null }, person) || isAmong(task.administrators, person))
  );
}

/** A command answers with the view, and may come from somebody who has no leave to read that. */
export async function shownTo(
  caller: Caller,
  view: InstanceView,
): Promise<InstanceView & { isRedacted?: true }> {
  if (await caller.may('read', view.process)) return view;
  // Spelled out, so that a field that is added to the view has to be decided on.
  const { id, process, version, state, startedAt, startedBy, endedAt, waiting, revision } = view;
  return {
    ...{ id, process, version, state, startedAt, startedBy, endedAt, waiting, revision },
    ...{ key: null, parent: null, error: null, variables: {}, globals: {} },
    ...{ timers: [], incidents: [], tokens: [], timerDetails: [], subscriptions: [], messages: [] },
    ...{ running: [], children: [], refusals: [] },
    tasks: view.tasks.filter((task) => isInvolved(task, caller.person)),
    isRedacted: true,
  };
}

export async function processOfInstance({ client, params }: Call<{ id: string }>): Promise<string> {
  return (await client.get(params.id)).process;
}
