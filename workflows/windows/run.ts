/** How a policy hears at once that a run has ended. It is nobody's parent, and so can continue as new at any time. */
import {
  CancellationScope,
  executeChild,
  getExternalWorkflowHandle,
  isCancellation,
  rootCause,
  TerminatedFailure,
  workflowInfo,
} from '@temporalio/workflow';
import type { InstanceView } from '../../src/engine/instance-view';
import { messageOf } from '../../src/model/diagnostics';
import { withoutTags } from '../../src/model/plain';
import type { Outcome } from '../../src/windows/machine/state';
import { outcomeOf } from '../../src/windows/outcome';
import { ENDED_SIGNAL, policyId, type Ended, type Launch } from './contract';

/** Stands by a workflow that knows nothing of Tokenway, and tells the policy for it. */
export async function windowRun({
  id,
  policy,
  workflow_name,
  task_queue,
  inputs = [],
}: Launch): Promise<Outcome> {
  const outcome = await executeChild(workflow_name, {
    workflowId: id,
    taskQueue: task_queue,
    args: (Array.isArray(inputs) ? inputs : [inputs]).map(withoutTags),
    parentClosePolicy: 'ABANDON',
  }).then(
    (): Outcome => ({ state: 'succeeded' }),
    (error: unknown): Outcome =>
      isCancellation(error) || (error as Error).cause instanceof TerminatedFailure
        ? { state: 'cancelled' }
        : { state: 'failed', error: (rootCause(error) ?? messageOf(error)).slice(0, 2_000) },
  );
  await tell(policy, { run: id, outcome });
  return outcome;
}

/** An instance that a policy has launched has that policy's name in its memo. Gives the view back. */
export async function tellPolicy(view: InstanceView): Promise<InstanceView> {
  const [policy, outcome] = [workflowInfo().memo?.policy, outcomeOf(view)];
  if (typeof policy === 'string' && outcome) await tell(policy, { run: view.id, outcome });
  return view;
}

/** A policy that was deleted wants no answer. */
function tell(policy: string, ended: Ended): Promise<void> {
  const handle = getExternalWorkflowHandle(policyId(workflowInfo().taskQueue, policy));
  return CancellationScope.nonCancellable(() => handle.signal(ENDED_SIGNAL, ended)).catch(() => undefined);
}
