/** What events wait for, and what they bring about. */
import type { Template } from './data';
import type { Script } from './definition';

export type TimerKind = 'duration' | 'date' | 'cycle';

/** What one instance sends to others, or an application to them. */
export interface EventName {
  kind: 'signal' | 'message';
  name: string;
}

export type Trigger =
  /** An internal one does not hear what a process throws to all. */
  | { kind: 'signal' | 'message'; name: Template; isInternal?: boolean }
  | { kind: 'timer'; name: string; timer: TimerKind; text: Template }
  /** `flow` is the id of the flow that it stands for, in a node that chooses. `passes` has MVEL over its bindings, for the variables of an instance that it starts. */
  | { kind: 'condition'; condition: Script; flow?: string; passes?: { to: string; from: string }[] }
  /** Without codes, it catches any. A code may be the class of an exception. */
  | { kind: 'error' | 'escalation'; codes: string[] }
  | { kind: 'cancel' | 'compensation' };

export type Result =
  /** One that goes to `all` reaches every instance that waits for it, and start events. */
  | { kind: 'signal'; name: Template; reach: 'instance' | 'all' }
  /** Sent to the instance that has the sender's correlation key. */
  | { kind: 'message'; name: string }
  /** Hands work to the outside, and does not wait for it. */
  | { kind: 'work'; name: string; parameters: Record<string, Template>; dataAs: string }
  | { kind: 'error' | 'escalation'; code?: string }
  /** Without an activity, all that have completed in the scope. */
  | { kind: 'compensation'; activity?: string; waits: boolean }
  /** With `via`, the scope is left by its flows of that name. */
  | { kind: 'terminate'; endsInstance: boolean; via?: string }
  | { kind: 'cancel' };
