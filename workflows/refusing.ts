import { ApplicationFailure } from '@temporalio/workflow';
import { Refusal } from '../src/engine/faults';
import { REFUSED } from './contract';

/** For an update's validator: what the check refuses reaches the client with its code, and leaves no event. */
export function refusing(check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof Refusal
      ? ApplicationFailure.nonRetryable(error.message, REFUSED, error.code)
      : error;
  }
}
