import { Refusal, type RefusalCode } from '../engine/faults';
import type { Diagnostic } from '../model/diagnostics';
import { ValueError } from '../model/packing';

/** `unavailable` and `timeout` are the only ones after which a command may still take effect. */
export type ErrorCode = RefusalCode | 'invalid-definition' | 'rule-failed' | 'unavailable' | 'timeout';

export class TokenwayError extends Error {
  override readonly name = 'TokenwayError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** For `invalid-definition`: what is wrong, and where. */
    readonly diagnostics: Diagnostic[] = [],
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The engine's refusals, as users get them. Any other error is left as it is. */
export function refusedAsError(error: unknown): unknown {
  if (error instanceof Refusal) return new TokenwayError(error.code, error.message);
  return error instanceof ValueError ? new TokenwayError('invalid', error.message) : error;
}
