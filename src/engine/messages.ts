/** What goes into a step and what comes out. All of it is JSON, and is recorded in Temporal's histories. */
import type { ForeignLanguage } from '../model/definition';
import type { EventName } from '../model/events';
import type { Json, JsonObject } from '../model/json';
import type { Packed } from '../model/packing';
import type { Route, Settings } from '../model/settings';
import type { Session } from '../rules/session';
import type { World } from '../rules/world';
import type { Stream } from '../script/runtime';
import type { Person } from './commands/shapes';
import type { Fault } from './faults';
import type { Change, HandlerCall, HandlerOutcome, WorkItemCall } from './handler-protocol';
import type { Imported } from './importing/shapes';
import type { Pilot } from './pilot';
import type { ProcessEvent } from './process-events';
import type { Advice, Consultation } from './rules/advising';
import type { Handover } from './rules/sharing';
import type { Caller, Raised } from './state';
import type { Trail } from './trail/store';

export interface Environment {
  now: number;
  settings: Settings;
  /** How much work the step may do before it stops, leaving the rest on the agenda. */
  budget: number;
  /** Called, as they happen, with the events that the settings say are wanted. */
  listener?: (event: ProcessEvent) => void;
  /** Gets the entries of the audit trail. Without one, none are made. */
  trail?: Trail;
  /** For a trial, which cannot wait for modules. */
  skipsHooks?: boolean;
  pilot?: Pilot;
  /** Given by `tokenway/rules`, whose session all its instances share, in place of each having its own. */
  sharedSession?: { session: Session; world: World; onNode(node: string): void };
}

/** How an instance begins. */
export interface Start {
  id: string;
  version: number;
  variables?: JsonObject;
  key?: string;
  by?: Person;
  transition?: string;
  /** Its first facts. */
  facts?: Json[];
  globals?: JsonObject;
  /** Its rules fire after each change to its facts. */
  firesAtOnce?: boolean;
  /** Stays in the start state, for a signal or the start task to move it. */
  waits?: boolean;
  /** The start event that has happened, if it is not the plain one. */
  event?: { node: string; data?: Packed };
  /** It has begun in another engine, and goes on from where that has left it. */
  imported?: Imported;
  caller?: Pick<Caller, 'instance' | 'depth' | 'wanted' | 'catches'> & {
    request: number;
    /** With a `handover`, the second scope has its values. */
    variables?: Packed;
    handover?: Handover;
  };
}

export interface HeardEvent extends EventName {
  /** A process has thrown it, to no instance in particular. */
  isThrownToAll?: boolean;
}

/** A signal or a message on its way to instances. With no address, it is for all that wait for it, and for start events. */
export interface SentEvent extends HeardEvent {
  /** An instance takes an event with this id once. */
  id: string;
  data: Packed;
  /** Only what was waiting by then hears it. */
  sentAt?: number;
  instance?: string;
  key?: string;
  /** For a message that is addressed by key. */
  keepSeconds?: number;
  /** It has heard the event already. */
  sender?: string;
  /** The sender's callers and children, which should not have to wait for a list to find them. */
  relatives?: string[];
  /** The person who sent it. */
  by?: Person;
}

/** A script or an expression in a language that the engine does not interpret. */
export interface Snippet {
  language: ForeignLanguage;
  source: string;
  isCondition: boolean;
  variables: JsonObject;
  instance: string;
  actor?: string;
  process: string;
  node: string | null;
  now: number;
}

/** What a snippet did, beside giving its value. */
export type Deed =
  | { kind: 'print'; text: string }
  | { kind: 'set'; name: string; value: Json; inPlace?: boolean }
  | { kind: 'signal'; name: string; value: Json; instance?: string };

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

/** What instances tell each other. */
export type Message =
  | { kind: 'proceed'; request: number; variables: Packed }
  | { kind: 'ask'; request?: number }
  | { kind: 'stop'; closesTasks: boolean }
  | { kind: 'suspension'; isSuspended: boolean; by?: Person }
  | { kind: 'set'; variables: Packed }
  | { kind: 'event'; event: SentEvent }
  /** From the executor, about the job that a work item has started. */
  | { kind: 'job'; item: string; answer: Answer }
  /** The caller has been told to fire its rules. */
  | { kind: 'fire'; variables: Packed; handover: Handover }
  /** To the session that a kjar's instances share, and back. */
  | { kind: 'consult'; consultation: Consultation; variables: Packed }
  | { kind: 'remind'; instance: string; request: number }
  | { kind: 'advice'; request: number; answer: Answer }
  /** The second scope of `variables` is the data of what was `raised`, and the third has the values of the `handover`. */
  | {
      kind: 'report';
      child: string;
      request?: number;
      ended: boolean;
      closed: boolean;
      variables: Packed;
      raised?: Omit<Raised, 'data'>;
      handover?: Handover;
    };

export interface Answer {
  outcome?: HandlerOutcome;
  /** Of a work item that was completed or, without results, aborted. */
  work?: { results?: JsonObject };
  /** The work item's handler is to be called if the item is aborted. */
  hearsAbort?: boolean;
  /** It is to be called too if something else completes the item, since it has a job to withdraw. */
  hasJob?: boolean;
  /** The handler wants the token to go on first, and the item to be handed to it again. */
  detaches?: boolean;
  /** The handler runs elsewhere. The engine never sees this answer. */
  route?: Route;
  /** Nor this one: a local activity leaves the work to an ordinary one. */
  relay?: Relay;
  /** Of a shared rule session. */
  advice?: Advice;
  /** Of a snippet. */
  value?: Json;
  deeds?: Deed[];
  /** `changes` are those that a handler made before it threw. */
  failure?: Fault & { changes?: Change[] };
}

export interface Relay {
  attemptsMade: number;
  waitSeconds: number;
}

export interface Mail {
  /** The same for each try. */
  key: string;
  to: Recipients;
  cc: Recipients;
  bcc: Recipients;
  subject: string;
  text: string;
  html?: string;
  from?: string;
  replyTo?: string;
}

export interface Recipients {
  actors: string[];
  addresses: string[];
}

/** An effect with a `request` must get exactly one answer, unless the child's report stands for it. */
export type Effect =
  | { kind: 'invoke'; request: number; call: HandlerCall; relay?: Relay }
  | { kind: 'work'; request: number; item: WorkItemCall; relay?: Relay }
  | { kind: 'abort-work'; request: number; item: WorkItemCall; relay?: Relay }
  /** An earlier request is no longer wanted. It still gets its answer. */
  | { kind: 'interrupt'; request?: never; of: number }
  | { kind: 'evaluate'; request: number; snippet: Snippet }
  | { kind: 'publish'; request: number; event: SentEvent }
  /** The instance has begun to wait for a message, which may be being kept for its key. */
  | { kind: 'expect'; request?: never; message: string; key: string }
  | { kind: 'mail'; request: number; mail: Mail }
  | {
      kind: 'start-child';
      request: number;
      process: string;
      version?: number;
      binding: 'early' | 'late';
      start: Omit<Start, 'version'>;
    }
  /** With `opens`, it is for a session of that rule set, which is opened if it is not running. */
  | { kind: 'send'; request?: number; to: string; message: Message; opens?: string }
  | { kind: 'print'; stream: Stream; lines: string[] }
  | { kind: 'fired'; rules: string[] };

export type EffectOf<K extends Effect['kind']> = Extract<Effect, { kind: K }>;
