import { TokenwayError } from './errors';

export interface Page<T> {
  items: T[];
  /** Pass it as `cursor` for the next page. `null` on the last. */
  next: string | null;
}

export interface Paging {
  /** From 1 to 1,000. By default 100. */
  limit?: number;
  cursor?: string;
}

export function limitOf({ limit = 100 }: Paging): number {
  if (!Number.isInteger(limit) || limit < 1 || limit > 1_000)
    throw new TokenwayError('invalid', '"limit" must be a whole number from 1 to 1,000.');
  return limit;
}

export function badCursor(): TokenwayError {
  return new TokenwayError('invalid', '"cursor" must be the "next" of an earlier page.');
}
