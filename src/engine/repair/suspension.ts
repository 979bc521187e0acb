/** A suspended instance does no work. What reaches it meanwhile waits on its agenda. */
import type { Person } from '../commands/shapes';
import { MAX_KEPT_MESSAGES } from '../limits';
import type { Run } from '../run';
import { correlationKeyOf, type InstanceState } from '../state';

export function suspendInstance(run: Run, by: Person | undefined): void {
  run.state.suspendedAt = run.now;
  tellChildren(run, true, by);
}

export function resumeInstance(run: Run, by: Person | undefined): void {
  const { state, now, effects } = run;
  const length = now - (state.suspendedAt ?? now);
  state.suspendedAt = undefined;
  for (const message of state.messages) message.until += length;
  // A mailbox whose offers were turned down may not try again for an hour.
  for (const message of new Set(
    state.subscriptions.flatMap(({ kind, name }) => (kind === 'message' ? name : [])),
  ))
    effects.push({ kind: 'expect', message, key: correlationKeyOf(state) });
  tellChildren(run, false, by);
}

function tellChildren({ state, effects }: Run, isSuspended: boolean, by: Person | undefined): void {
  // One that was suspended with its caller is resumed with it, though its token has been moved since.
  for (const { child, awaited, ended } of state.calls)
    if (!ended && (awaited || !isSuspended))
      effects.push({ kind: 'send', to: child, message: { kind: 'suspension', isSuspended, by } });
}

/** The events that it will hear when it is resumed. */
export function heldEvents({ suspendedAt, agenda }: InstanceState): { kind: string; name: string }[] {
  if (suspendedAt === undefined) return [];
  return agenda.flatMap(({ frames: [first] }) => (first?.op === 'hear' ? first.event : []));
}

/** Why it can hold no further event, if it cannot. */
export function objectionToHolding(state: InstanceState): string | undefined {
  return heldEvents(state).length < MAX_KEPT_MESSAGES
    ? undefined
    : `The instance ${state.id} is suspended, and already holds ${MAX_KEPT_MESSAGES} events for when it is resumed.`;
}
