import { ApplicationFailure, CancellationScope, workflowInfo } from '@temporalio/workflow';
import { Refusal } from '../../src/engine/faults';
import type { InstanceView } from '../../src/engine/instance-view';
import { createInstance } from '../../src/engine/lifecycle';
import { restore } from '../../src/engine/snapshot';
import type { InstanceState } from '../../src/engine/state';
import type { ProcessInput } from '../contract';
import { tellPolicy } from '../windows/run';
import { listen } from './messages';
import { Shell } from './shell';

/** The interpreter: one run of one instance. */
export async function runProcess(input: ProcessInput | undefined): Promise<InstanceView> {
  if (typeof input?.definition !== 'object') {
    const message = `"${workflowInfo().workflowType}" was started without a definition. Start a process with the SDK, the CLI or the gateway.`;
    throw ApplicationFailure.nonRetryable(message, 'NotAProcess');
  }
  const shell = new Shell(input, stateOf(input));
  listen(shell);
  // Temporal's own cancellation is one more command, so that process-end fires and the children hear of it.
  CancellationScope.current().cancelRequested.catch(() =>
    shell.post({ kind: 'command', name: 'cancel', command: {} }),
  );
  return CancellationScope.nonCancellable(() => shell.run().then(tellPolicy));
}

function stateOf(input: ProcessInput): InstanceState {
  if ('resume' in input) return restore(input.definition, input.resume.snapshot);
  try {
    return createInstance(input.definition, input.start, Date.now(), Math.floor(Math.random() * 2 ** 31));
  } catch (error) {
    throw error instanceof Refusal ? ApplicationFailure.nonRetryable(error.message, 'NotStartable') : error;
  }
}
