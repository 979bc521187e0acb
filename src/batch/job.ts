/** A batch job's state, and what its steps find. These shapes are stored: only add to them. */
import type { JsonObject } from '../model/json';
import type { BatchJobSpec } from './spec';

export const BATCH_JOB_FORMAT = 1;

const ACTIVE_STATES = ['submitting', 'queued', 'running', 'cancelling'] as const;
export const BATCH_JOB_STATES = [
  ...ACTIVE_STATES,
  'completed',
  'failed',
  'cancelled',
  /** It has no `run`, so how it ends is not known. */
  'submitted',
  /** It is no longer followed, and may still be running. */
  'abandoned',
] as const;
export type BatchJobState = (typeof BATCH_JOB_STATES)[number];

export function isActive({ state }: { state: BatchJobState }): boolean {
  return (ACTIVE_STATES as readonly string[]).includes(state);
}

export interface BatchOrder {
  id: string;
  /** Tells this job from any other that has had its id, here or in another installation. */
  key: string;
  spec: BatchJobSpec;
  /** The work item that waits for it. */
  origin?: { item: string; instance: string; process: string };
}

/** Where it has been prepared. */
export interface Site {
  location: string;
  pollInterval: number;
  /** What a job that has failed leaves there is of use to people, and in no other job's way. */
  keepsFailed: boolean;
}

export interface LogLine {
  stream: 'out' | 'err';
  text: string;
}

export interface BatchJobRecord extends BatchOrder {
  format: number;
  state: BatchJobState;
  createdAt: number;
  endedAt?: number;
  /** When its next step is to be taken. */
  due: number;
  /** Of the workers that reach its location, if those are not the installation's own. */
  taskQueue?: string;
  site?: Site;
  /** The back end's own notes, such as how much of a log it has read. */
  notes: JsonObject;
  /** `running` is all that its scheduler has taken, and is not known to have ended. */
  submission: 'none' | 'running' | 'ended';
  schedulerId?: string;
  /** The scheduler's own word for its state. */
  detail?: string;
  outputs: Record<string, string>;
  error?: string;
  /** The fault is in the configuration or the job's description, and not in its work. */
  isRefused?: boolean;
  /** Why the latest steps in a row have come to nothing. */
  trouble?: { message: string; count: number };
  isCancelAsked?: boolean;
  /** Its work item has heard how it ended, or is gone. */
  isReported?: boolean;
  /** The instance that it came from can no longer be cancelled. */
  isOriginOver?: boolean;
  isReleased?: boolean;
  /** The latest lines, and how many there have been. */
  log: (LogLine & { at: number })[];
  lineCount: number;
}

/**
 * `prepare` has no effect on the scheduler. `submit` submits once however often it is taken. `recover` finds what
 * `submit` has done and sees that it does nothing more. `watch` asks whether the job's instance has been cancelled.
 */
export type Step = 'prepare' | 'submit' | 'recover' | 'poll' | 'cancel' | 'watch' | 'release';

export type Outcome =
  | { kind: 'elsewhere'; taskQueue: string }
  | { kind: 'prepared'; site: Site }
  /** The step is under way, and is to be taken again. */
  | { kind: 'pending' }
  | { kind: 'unsubmitted' | 'submitted' | 'queued' | 'running' | 'completed' | 'cancelled' | 'released' }
  /** A job that is `lost` may still be running. */
  | { kind: 'failed' | 'refused' | 'lost'; message: string }
  /** With no `patience`, the step is tried for as long as it takes. */
  | { kind: 'trouble'; message: string; patience?: number }
  | { kind: 'origin'; isCancelled: boolean };

export type Finding = Outcome &
  Partial<Pick<BatchJobRecord, 'notes' | 'schedulerId' | 'detail' | 'outputs' | 'lineCount'>> & {
    log?: LogLine[];
  };

const MAX_LOG_LINES = 200;
const MAX_LOG_SIZE = 20_000;
const MAX_LINE_LENGTH = 2_000;

/** As much of the end of a log as a job keeps. */
export function tailOf<T extends LogLine>(lines: readonly T[]): T[] {
  const tail = lines
    .slice(-MAX_LOG_LINES)
    .map((line) => ({ ...line, text: line.text.slice(0, MAX_LINE_LENGTH) }));
  let size = 0;
  return tail.slice(tail.findLastIndex(({ text }) => (size += text.length) > MAX_LOG_SIZE) + 1);
}
