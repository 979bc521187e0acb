/** The audit trail: who gave which command, the nodes that were entered, the rules that fired and the facts that changed, in one order. */
import { REMEMBERED_TRAIL } from './limits';
import type { Run } from './run';
import type { InstanceState } from './state';

export type TrailEvent =
  | { kind: 'node'; node: string }
  /** `by` is absent for an administrator who has not said who they are. `subject` is a transition, an event, or the like. */
  | { kind: 'command'; command: string; subject?: string; by?: string }
  | { kind: 'task'; action: string; task: string; by?: string; to?: string }
  /** `facts` are the ids of those that made it fire. */
  | { kind: 'rule'; rule: string; facts: number[] }
  /** `rule` is the one whose consequence did it. */
  | { kind: 'inserted' | 'updated' | 'retracted'; fact: number; type: string; rule?: string };

/** `number` counts from the instance's start, so a gap at the beginning shows how much has been let go. */
export type TrailEntry = TrailEvent & { number: number; at: string };

export interface Trail {
  /** How many earlier ones have been let go. */
  dropped: number;
  events: TrailEvent[];
  /** The time of each. */
  times: number[];
}

export function note({ state: { trail }, now, sharedSession }: Run, event: TrailEvent): void {
  if (event.kind === 'node') sharedSession?.onNode(event.node);
  trail.times.push(now);
  if (trail.events.push(event) < 2 * REMEMBERED_TRAIL) return;
  trail.events = trail.events.slice(REMEMBERED_TRAIL);
  trail.times = trail.times.slice(REMEMBERED_TRAIL);
  trail.dropped += REMEMBERED_TRAIL;
}

export function noteCommand(run: Run, command: string, subject?: string, by?: string): void {
  note(run, { kind: 'command', command, subject: subject?.slice(0, 200), by });
}

export function trailOf({ trail: { dropped, events, times } }: InstanceState): TrailEntry[] {
  return events.map((event, index) => ({
    number: dropped + index + 1,
    at: new Date(times[index] ?? 0).toISOString(),
    ...event,
  }));
}
