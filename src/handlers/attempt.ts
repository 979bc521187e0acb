/** What calling any of the application's functions involves: a time limit, and a Java exception for what it throws. */
import { setTimeout as delay } from 'node:timers/promises';
import type { Fault, JavaException } from '../engine/faults';
import type { Answer } from '../engine/messages';
import { messageOf } from '../model/diagnostics';
import type { HandlerOptions } from './handler';
import { isUnported, unportedFault } from './unported';

export const DEFAULT_TIMEOUT_SECONDS = 300;
export const SHORT_TIMEOUT_SECONDS = 5;
/** How long a function that has been interrupted gets to wind up, before its `abort` is called. */
const WINDING_UP = 3_000;

/** One try. */
export interface Trial {
  /** From 1. */
  attempt: number;
  interruption?: AbortSignal;
}

/** What a try has come to. */
export interface Tried extends Answer {
  error?: unknown;
  /** Only if another try may help. */
  retrySeconds?: number;
}

/** A failure that knows what the process is to see of it, and whether it is worth another try. */
export class WorkFailure extends Error {
  constructor(
    message: string,
    readonly details: Pick<Fault, 'exception' | 'aliases'> & {
      /** Where the handler has no setting of its own. Without this, it is not tried again whatever that says. */
      attempts?: number;
      /** The least that the other side wants to be left alone for. */
      waitSeconds?: number;
    } = {},
  ) {
    super(message);
  }
}

export function timeoutOf({ timeoutSeconds, short }: HandlerOptions = {}): number {
  return timeoutSeconds ?? (short ? SHORT_TIMEOUT_SECONDS : DEFAULT_TIMEOUT_SECONDS);
}

export async function withTimeout<T>(
  seconds: number,
  { interruption }: Trial,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let onInterruption = (): void => undefined;
  const working = Promise.resolve(controller.signal).then(work);
  const stopped = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const error = Object.assign(new Error(`It did not finish within ${seconds} seconds.`), {
        name: 'java.util.concurrent.TimeoutException',
      });
      reject(error);
      controller.abort(error);
    }, seconds * 1000);
    onInterruption = (): void => {
      const error = new Error('It was interrupted.');
      controller.abort(error);
      void delay(WINDING_UP, undefined, { ref: false }).then(() => reject(error));
    };
    interruption?.addEventListener('abort', onInterruption);
  });
  return Promise.race([working, stopped]).finally(() => {
    clearTimeout(timer);
    interruption?.removeEventListener('abort', onInterruption);
  });
}

/** The wait doubles with each try, up to a minute or else the first. */
export function retrySecondsOf(
  options: HandlerOptions,
  { attempt }: Trial,
  error: unknown,
): number | undefined {
  const { attempts: usual, waitSeconds = 0 } = error instanceof WorkFailure ? error.details : { attempts: 1 };
  if (usual === undefined || attempt >= (options.attempts ?? usual)) return undefined;
  const { retryDelaySeconds: first = 1 } = options;
  return Math.max(waitSeconds, Math.min(first * 2 ** (attempt - 1), Math.max(first, 60)));
}

/** Calls `work` once. Whatever it does, the result is an answer for the engine. */
export async function tryOnce(
  what: string,
  options: HandlerOptions,
  trial: Trial,
  work: (signal: AbortSignal) => Promise<Answer>,
): Promise<Tried> {
  try {
    return await withTimeout(timeoutOf(options), trial, work);
  } catch (error) {
    if (isUnported(error)) return { failure: unportedFault(what, error), error };
    const { exception, aliases } =
      error instanceof WorkFailure ? error.details : { exception: exceptionOf(error), aliases: undefined };
    const message = `${what} failed: ${messageOf(error).slice(0, 2_000)}`;
    return {
      failure: { code: 'handler-failed', message, exception, aliases },
      error,
      retrySeconds: retrySecondsOf(options, trial, error),
    };
  }
}

/** An exception handler's class is matched against the error's `name`, or else its class. JavaScript's own are RuntimeExceptions. */
export function exceptionOf(error: unknown, depth = 0): JavaException {
  const { name, constructor, cause } = Object(error) as {
    name?: unknown;
    constructor: { name: string } | undefined;
    cause?: unknown;
  };
  const type = [name, constructor?.name].find(
    (each): each is string =>
      typeof each === 'string' &&
      !/^(\w*Object|String|Number|(Type|Range|Syntax|Reference)?Error|)$/.test(each),
  );
  return {
    type: type ?? 'java.lang.RuntimeException',
    message: messageOf(error).slice(0, 2_000),
    cause: cause !== undefined && depth < 5 ? exceptionOf(cause, depth + 1) : undefined,
  };
}
