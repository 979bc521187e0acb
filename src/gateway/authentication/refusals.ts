import { Problem } from '../problems';

const PATIENCE = 5_000;

export function unauthenticated(reason: string): Problem {
  return new Problem(401, 'unauthenticated', reason);
}

/** Where it is, and why it failed, is for the log and not for a caller who has yet to sign in. */
export function outage(service: string, cause: unknown): Problem {
  return new Problem(503, 'unavailable', `${service} cannot be asked just now. Try again shortly.`, {
    cause,
  });
}

/** A service that fails, or is slow, neither lets a caller in nor turns one away. */
export async function asking<T>(service: string, ask: () => T | Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const tooLate = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`${service} did not answer in ${PATIENCE / 1000} seconds.`)),
      PATIENCE,
    );
  });
  try {
    return await Promise.race([ask(), tooLate]);
  } catch (error) {
    throw error instanceof Problem ? error : outage(service, error);
  } finally {
    clearTimeout(timer);
  }
}

export const DIRECTORY = 'The directory of users';
export const PROVIDER = 'The identity provider';
