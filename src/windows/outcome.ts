import type { InstanceView } from '../engine/instance-view';
import type { Outcome } from './machine/state';

/** How a run of a process has ended. An instance that only an operator can move on has failed, though it is still there. */
export function outcomeOf({ state, error, incidents, running, tokens }: InstanceView): Outcome | undefined {
  if (state === 'completed') return { state: 'succeeded' };
  if (state === 'aborted')
    return error === null
      ? { state: 'cancelled' }
      : { state: 'failed', error: `It ended with the error ${error}.` };
  const [first] = incidents;
  const canGoOn = tokens.some(
    ({ instance, name, waiting }) =>
      waiting && !incidents.some((each) => each.instance === instance && each.token === name),
  );
  return first && running.length === 0 && !canGoOn
    ? { state: 'failed', error: first.message, isStuck: true }
    : undefined;
}
