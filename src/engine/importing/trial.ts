/** Tries an import on a state that is then thrown away. No step is taken, so nothing runs. */
import type { Definition } from '../../model/definition';
import type { InstanceView } from '../instance-view';
import { createInstance } from '../lifecycle';
import type { Environment, Start } from '../messages';
import { taskId } from '../names';
import { operationFor } from '../operations';
import { Run } from '../run';
import { viewOf } from '../view';
import { rebuild } from '.';
import { evaluated, type Rebuilding } from './rebuilding';
import type { Imported } from './shapes';

export interface Trial extends Pick<Rebuilding, 'warnings' | 'calls'> {
  view: InstanceView;
  /** By the ids that the JSON gives tasks, those that they will have. */
  taskIds: [string, string][];
}

/** Throws a `Misfit`. */
export function tryImport(
  definition: Definition,
  start: Start & { imported: Imported },
  { now, settings }: Pick<Environment, 'now' | 'settings'>,
): Trial {
  const state = createInstance(definition, start, now, 0);
  state.agenda = [];
  const run = new Run(definition, state, { now, settings, budget: 0 }, operationFor);
  const { warnings, calls, tasks } = evaluated([], '', () => rebuild(run, start.imported));
  const taskIds = [...tasks].map(([given, { id }]): [string, string] => [given, taskId(state.id, id)]);
  return { warnings, calls, taskIds, view: viewOf(definition, state) };
}
