import { own } from '../../model/json';
import { plainVariables } from '../../model/plain';
import type { WorkItemCall } from '../handler-protocol';
import { requestKey, taskId } from '../names';
import type { Run } from '../run';
import type { Task } from '../state';

/** A work item as its handler gets it. */
export function callOf(
  run: Run,
  { id, name, node, inputs, insertions, handling, signalling }: Task,
): WorkItemCall {
  const { state, definition } = run;
  const work = node?.kind === 'work' ? node : undefined;
  return {
    name: name ?? '',
    className: own(definition.kjar?.handlers, name ?? ''),
    id: taskId(state.id, id),
    key: requestKey(run, handling?.request ?? 0),
    round: handling?.round ?? 1,
    parameters: inputs ? plainVariables(inputs) : {},
    insertions,
    wanted: work?.outputs?.length ? work.outputs.flatMap(({ source }) => source ?? []) : undefined,
    isDetached: !signalling || undefined,
    by: run.strand.by,
    webService: work?.webService,
    instance: { id: state.id, key: state.key, process: definition.name, version: state.version },
    node: { id: node?.id ?? '', name: node?.name },
  };
}
