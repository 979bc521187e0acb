/** Which buttons to show. The task's instance has the last word. */
import type { TaskSummary } from '../../client';
import { isAmong, isFor } from '../../engine/instance-view';
import type { Session } from '../session';

export function rightsTo(
  task: TaskSummary,
  session: Session,
): Record<'handle' | 'perform' | 'claim' | 'comment', boolean> {
  const person = { actor: session.actor ?? undefined, groups: session.groups };
  const administers = session.may('administer') || isAmong(task.administrators, person);
  const handle = session.may('work') && (administers || isFor(task, person));
  const perform = handle && !isAmong(task.excluded, person) && task.state !== 'suspended';
  return {
    handle,
    perform,
    claim: perform && !task.actor && session.actor !== null,
    comment: handle || (session.may('work') && isFor({ ...task, actor: null }, person)),
  };
}
