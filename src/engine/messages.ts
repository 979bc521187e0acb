/** What goes into a step and what comes out. All of it is JSON, and is recorded in Temporal's histories. */
import type { JsonObject } from '../model/json';
import type { Packed } from '../model/packing';
import type { Settings } from '../model/settings';
import type { Stream } from '../script/runtime';
import type { Fault } from './faults';
import type { Change, HandlerCall, HandlerOutcome } from './handler-protocol';

export interface Environment {
  now: number;
  settings: Settings;
  /** How much work the step may do before it stops, leaving the rest on the agenda. */
  budget: number;
}

/** How an instance begins. */
export interface Start {
  id: string;
  version: number;
  variables?: JsonObject;
  key?: string;
  actor?: string;
  transition?: string;
  /** Stays in the start state, for a signal or the start task to move it. */
  waits?: boolean;
  caller?: { instance: string; depth: number; wanted: string[]; request: number; variables?: Packed };
}

export type Input =
  | { kind: 'command'; name: string; command: unknown }
  | { kind: 'answer'; request: number; answer: Answer }
  /** Fires the timers that are due. */
  | { kind: 'tick' }
  /** Goes on with what an earlier step left on the agenda. */
  | { kind: 'continue' }
  /** A child has stopped without a word, as when it is terminated. */
  | { kind: 'lost'; child: string }
  | Message;

/** What a calling process and a called one tell each other. */
export type Message =
  | { kind: 'proceed'; request: number; variables: Packed }
  | { kind: 'ask'; request?: number }
  | { kind: 'stop'; closesTasks: boolean }
  | { kind: 'report'; child: string; request?: number; ended: boolean; closed: boolean; variables: Packed };

export interface Answer {
  outcome?: HandlerOutcome;
  /** `changes` are those that a handler made before it threw. */
  failure?: Fault & { changes?: Change[] };
}

export interface Mail {
  /** The same for each try. */
  key: string;
  to: Recipients;
  cc: Recipients;
  bcc: Recipients;
  subject: string;
  text: string;
}

export interface Recipients {
  actors: string[];
  addresses: string[];
}

/** An effect with a `request` must get exactly one answer, unless the child's report stands for it. */
export type Effect =
  | { kind: 'invoke'; request: number; call: HandlerCall }
  | { kind: 'mail'; request: number; mail: Mail }
  | {
      kind: 'start-child';
      request: number;
      process: string;
      version?: number;
      binding: 'early' | 'late';
      start: Omit<Start, 'version'>;
    }
  | { kind: 'send'; request?: number; to: string; message: Message }
  | { kind: 'print'; stream: Stream; lines: string[] };

export type EffectOf<K extends Effect['kind']> = Extract<Effect, { kind: K }>;
