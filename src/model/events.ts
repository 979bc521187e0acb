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
  | { kind: 'signal' | 'message'; name: Template }
  | { kind: 'timer'; name: string; timer: TimerKind; text: Template }
  | { kind: 'condition'; condition: Script }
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
  | { kind: 'terminate'; endsInstance: boolean }
  | { kind: 'cancel' };
