/**
 * What `tokenway scaffold` writes throws an error that begins with these words. That is no exception of the
 * application's, so it passes the process's exception handlers by, and is not tried again.
 */
import type { Fault } from '../engine/faults';
import { messageOf } from '../model/diagnostics';

export const UNPORTED = 'Not ported yet:';

export function isUnported(error: unknown): boolean {
  return messageOf(error).startsWith(UNPORTED);
}

export function unportedFault(what: string, error: unknown): Fault {
  return { code: 'handler-missing', message: `${what}: ${messageOf(error).slice(0, 2_000)}` };
}

/** Whether a function, or a method of an object, still has that `throw` in it. */
export function holdsUnported(handler: unknown): boolean {
  return [handler, ...(Object.values(Object(handler) as object) as unknown[])].some(
    (each) =>
      typeof each === 'function' &&
      new RegExp(`^(?!\\s*//).*Error\\(\\s*['"\`]${UNPORTED}`, 'm').test(each.toString()),
  );
}
