import { Refusal, type RefusalCode } from '../engine/faults';
import { quoted, type Diagnostic } from '../model/diagnostics';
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

export function unlessMissing(error: unknown): undefined {
  if (!(error instanceof TokenwayError && error.code === 'not-found')) throw error;
}

/** Variables that were put among the options would otherwise be dropped. */
export function checkOptions<T extends object>(options: T, names: readonly (keyof T & string)[]): void {
  const given: unknown = options;
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new TokenwayError('invalid', `The options must be an object, which may have ${quoted(names)}.`);
  const unknown = Object.keys(options).find((name) => !(names as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new TokenwayError('invalid', `There is no option "${unknown}". There are ${quoted(names)}.`);
}
