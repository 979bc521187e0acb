/** The parts of a view that can be asked for alone, since the whole may not fit one answer. */
import type { TaskView } from '../../src/engine/instance-view';
import { taskId } from '../../src/engine/names';
import type { InstanceState } from '../../src/engine/state';
import { isOpen } from '../../src/engine/tasks';
import { isBeingHandled, taskSummary, taskView } from '../../src/engine/view';
import type { Definition } from '../../src/model/definition';
import { graphOf } from '../../src/model/graph';
import type { Look } from '../contract';
import { toListed, type TaskRoll } from '../listed-tasks';
import { fitsPayload, fittingTask } from './payload';

export function lookAt(
  definition: Definition,
  state: InstanceState,
  look: Exclude<Look, { trail: unknown }>,
): TaskRoll | TaskView | null {
  const graph = graphOf(definition);
  const open = state.tasks.filter(isOpen);
  if ('task' in look) {
    const task = open.find(({ id }) => id === look.task);
    return task ? fittingTask(taskView(graph, state, task)) : null;
  }
  const rest = open.filter(({ id }) => id > look.tasksAfter).sort((a, b) => a.id - b.id);
  let tasks = rest.map((task) => toListed(taskSummary(graph, state, task)));
  while (tasks.length > 1 && !fitsPayload(tasks)) tasks = tasks.slice(0, tasks.length / 2);
  return {
    process: definition.name,
    revision: state.revision,
    tasks,
    hasMore: tasks.length < rest.length,
    beingHandled: rest.filter(isBeingHandled).map(({ id }) => taskId(state.id, id)),
    children: state.calls.map(({ child }) => child),
  };
}
