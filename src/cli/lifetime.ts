/** npm passes Ctrl-C on to its child, which has had it from the terminal already. */
const ECHO = 1_000;

/** Resolves at Ctrl-C or SIGTERM. A second one, a little later, ends the process at once. */
export function untilAskedToStop(): Promise<void> {
  let askedAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        askedAt ??= Date.now();
        if (Date.now() - askedAt > ECHO) process.exit(130);
        resolve();
      });
    }
  });
}

/** Runs the work, and then undoes what it has started, the last thing first, however the work ends. */
export async function withCleanup(
  work: (defer: (cleanup: () => unknown) => void) => Promise<void>,
): Promise<void> {
  const cleanups: (() => unknown)[] = [];
  try {
    await work((cleanup) => cleanups.unshift(cleanup));
  } finally {
    for (const cleanup of cleanups) await Promise.allSettled([cleanup()]);
  }
}
