/** What commands about facts and rules came to. It is kept in the state, so that a command which is sent again gets the same. */
import type { JsonObject } from '../model/json';
import { REMEMBERED_COMMANDS } from './limits';
import type { InstanceState } from './state';

export function recordOutcome(state: InstanceState, command: string | undefined, outcome: JsonObject): void {
  if (command === undefined) return;
  const outcomes = (state.outcomes ??= []);
  const known = outcomes.findLast(([id]) => id === command);
  if (known) known[1] = outcome;
  else if (outcomes.push([command, outcome]) > REMEMBERED_COMMANDS) outcomes.shift();
}

/** The ids of inserted facts as ranges of a first and a last, since thousands mostly follow each other. */
export function insertion(ids: readonly number[]): JsonObject {
  const facts: [number, number][] = [];
  for (const id of ids) {
    const last = facts.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else facts.push([id, id]);
  }
  return { facts };
}

export function factsIn(outcome: JsonObject | null): number[] {
  const ranges = (outcome?.facts ?? []) as [number, number][];
  return ranges.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index),
  );
}
