/** The text of `$stored`: a format, a strategy, a key, an owner, and an HMAC of those under the strategy's secret. */
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { StorageStrategy } from './strategy';

const FORMAT = '1';
export const MIN_SECRET_LENGTH = 32;

export interface Sealed {
  strategy: StorageStrategy;
  key: string;
  /** The person who has stored it, until it enters an instance. Only they can bring it there. */
  owner?: string;
}

const encoded = (text = ''): string => Buffer.from(text).toString('base64url');
const decoded = (text = ''): string => Buffer.from(text, 'base64url').toString();

export async function seal({ strategy, key, owner }: Sealed): Promise<string> {
  const secret = typeof strategy.secret === 'string' ? strategy.secret : await strategy.secret();
  if (secret.length < MIN_SECRET_LENGTH)
    throw new Error(`Its secret is shorter than ${MIN_SECRET_LENGTH} characters.`);
  const text = [FORMAT, strategy.name, encoded(key), encoded(owner)].join('.');
  return `${text}.${createHmac('sha256', secret).update(text).digest().subarray(0, 18).toString('base64url')}`;
}

export function strategyNamedIn(text: string): string | undefined {
  return /^1\.([\w-]{1,100})\./.exec(text)?.[1];
}

/** Undefined unless it is, to the letter, what this strategy has sealed. */
export async function unseal(text: string, strategy: StorageStrategy): Promise<Sealed | undefined> {
  const [, , key, owner] = text.split('.');
  const sealed = { strategy, key: decoded(key), owner: decoded(owner) || undefined };
  const [given, expected] = [Buffer.from(text), Buffer.from(await seal(sealed))];
  return given.length === expected.length && timingSafeEqual(given, expected) ? sealed : undefined;
}
