/** What calling any of the application's functions involves: a time limit, and a Java exception for what it throws. */
import type { JavaException } from '../engine/faults';
import { messageOf } from '../model/diagnostics';

const DEFAULT_TIMEOUT_SECONDS = 300;

export async function withTimeout<T>(
  given: number | undefined,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  const seconds = given ?? DEFAULT_TIMEOUT_SECONDS;
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const error = Object.assign(new Error(`It did not finish within ${seconds} seconds.`), {
        name: 'java.util.concurrent.TimeoutException',
      });
      reject(error);
      controller.abort(error);
    }, seconds * 1000);
  });
  return Promise.race([Promise.resolve(controller.signal).then(work), timeout]).finally(() =>
    clearTimeout(timer),
  );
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
