/** Keeps what leaves the workflow under Temporal's 2 MiB for one payload. */
import type { InstanceView, TaskView } from '../../src/engine/instance-view';
import type { JsonObject } from '../../src/model/json';

export const MAX_PAYLOAD = 1_900_000;

export function fitsPayload(value: unknown): boolean {
  const json = JSON.stringify(value);
  return (
    json.length * 3 <= MAX_PAYLOAD ||
    (json.length <= MAX_PAYLOAD && new TextEncoder().encode(json).length <= MAX_PAYLOAD)
  );
}

function withoutLarge(variables: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [
      name,
      JSON.stringify(value).length > 1_000 ? { $omitted: 'too large' } : value,
    ]),
  );
}

function lightTask(task: TaskView): TaskView {
  const { variables, inputs, draft } = task;
  return {
    ...task,
    variables: withoutLarge(variables),
    inputs: withoutLarge(inputs),
    draft: withoutLarge(draft),
  };
}

export function fittingTask(task: TaskView): TaskView {
  return fitsPayload(task) ? task : lightTask(task);
}

/** Leaves out the large variables of a view that does not fit, and if need be all but its first tasks and tokens. */
export function fittingView(view: InstanceView): InstanceView {
  if (fitsPayload(view)) return view;
  const lighter = {
    ...view,
    variables: withoutLarge(view.variables),
    modules: view.modules && withoutLarge(view.modules),
    tasks: view.tasks.map(lightTask),
  };
  if (fitsPayload(lighter)) return lighter;
  const first = <T>(items: T[]): T[] => items.slice(0, 100);
  return {
    ...lighter,
    isAbridged: true,
    variables: Object.fromEntries(first(Object.entries(lighter.variables))),
    tasks: first(lighter.tasks),
    tokens: first(view.tokens),
    incidents: first(view.incidents),
  };
}
