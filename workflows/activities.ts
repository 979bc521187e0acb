/** How workflows call Tokenway's activities, and read their failures. */
import {
  ApplicationFailure,
  proxyActivities,
  rootCause,
  type ActivityFailure,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { FaultCode } from '../src/engine/faults';
import type { Answer } from '../src/engine/messages';
import { messageOf } from '../src/model/diagnostics';
import type { Activities } from './contract';

/** An activity decides for itself when to give up. The count here is for workers that die in it. */
export const RETRY = { initialInterval: '1s', maximumInterval: '1m', maximumAttempts: 20 } as const;

export function activities(summary: string, options: ActivityOptions): Activities {
  return proxyActivities<Activities>({ retry: RETRY, summary: summary.slice(0, 120), ...options });
}

/** An activity that gives up says why in an answer, which it puts in its failure's details. */
export function failureOf(code: FaultCode, what: string, error: unknown): Answer {
  // A local activity's failure is not wrapped.
  const cause = error instanceof ApplicationFailure ? error : (error as Partial<ActivityFailure>).cause;
  const given = cause instanceof ApplicationFailure ? (cause.details?.[0] as Answer | undefined) : undefined;
  return given?.failure
    ? given
    : { failure: { code, message: `${what} ${rootCause(error) ?? messageOf(error)}`.slice(0, 2_000) } };
}
