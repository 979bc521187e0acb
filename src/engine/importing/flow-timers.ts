/** Timer events. Subscribing has set each as if from now, and only the old engine knows when it is really due. */
import { quoted } from '../../model/diagnostics';
import { nextId, type Subscription, type Token } from '../state';
import type { Placed } from './flow-tokens';
import { checkAbsent, Misfit, type Rebuilding } from './rebuilding';
import type { ImportedTimer, Path } from './shapes';

function choose(
  entry: ImportedTimer,
  unset: Subscription[],
  path: Path,
  rebuilding: Rebuilding,
): Subscription {
  const node = entry.node === undefined ? undefined : rebuilding.node(entry.node, [...path, 'node']);
  const token = entry.token === undefined ? undefined : rebuilding.token(entry.token, [...path, 'token']);
  const fitting = unset.filter(
    (each) =>
      (!node || each.node === node || each.token.node === node) &&
      (entry.name === undefined || each.name === entry.name) &&
      // The boundary of a looping activity is its body's, and the rival of an event need not be listed.
      (!token ||
        each.token === token ||
        (token.parent?.loop && each.token === token.parent) ||
        isRival(each, token)),
  );
  const [first, second] =
    entry.position === undefined ? fitting : fitting.slice(entry.position - 1, entry.position);
  if (first && !second) return first;
  const ids = quoted((first ? fitting : unset).map((each) => each.node.id));
  throw new Misfit(
    path,
    first
      ? `Several timers fit this, of ${ids}. Give the event's id as its "node", and its "token" if that is not enough.`
      : `No token waits for a timer that fits this. ${ids ? `Still without a time are ${ids}.` : ''}`.trim(),
  );
}

function isRival({ token }: Subscription, other: Token): boolean {
  return token.race !== undefined && token.race === other.race;
}

export function rebuildFlowTimers(rebuilding: Rebuilding, tokens: ReadonlyMap<Token, Placed>): void {
  const { run, imported } = rebuilding;
  const { state } = run;
  const planned = new Map(state.timers.map((timer) => [timer.subscription, timer]));
  state.timers = state.timers.filter(({ subscription }) => !subscription);
  let unset = state.subscriptions.filter(({ kind }) => kind === 'timer');

  for (const [index, entry] of imported.timers.entries()) {
    const path = ['timers', index];
    checkAbsent(
      { ...entry, transition: entry.transition ?? undefined },
      ['task', 'transition'],
      path,
      'jPDL',
    );
    const subscription = choose(entry, unset, path, rebuilding);
    unset = unset.filter((each) => each !== subscription);
    const { token, name, node } = subscription;
    const { due } = entry;
    if (due === null) continue;
    const { cycle, id = nextId(state, 'timer'), definition = { name } } = planned.get(subscription) ?? {};
    const firesOnce = subscription.role === 'boundary' && node.kind === 'origin' && node.interrupts;
    if (entry.left === undefined && (cycle?.left ?? 1) > 1 && !firesOnce)
      throw new Misfit(
        path,
        `"${node.id}" fires ${cycle?.left ?? 1} times. Say how many are "left", this one too.`,
      );
    const timer = { id, definition, token, subscription, due, setAt: run.now, firing: false };
    state.timers.push({
      entity: 'timer',
      ...timer,
      cycle: { ...cycle, due, left: entry.left ?? cycle?.left },
    });
  }

  for (const { token, node, role } of unset) {
    const path = tokens.get(token)?.path ?? ['timers'];
    const message = `The timer "${node.id}" is not among "timers"`;
    // Had it fired, the token would be gone.
    if (role === 'own' || (role === 'boundary' && node.kind === 'origin' && node.interrupts))
      throw new Misfit(
        path,
        `${message}, and the token waits for it. List it with its "due", or with null for never.`,
      );
    rebuilding.warn(path, `${message}, so it will not fire.`);
  }
}
