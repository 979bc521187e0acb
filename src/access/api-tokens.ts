/** A token is random, so a plain digest keeps it as safe as a slow hash would. */
import { createHash, randomBytes } from 'node:crypto';

export const TOKEN_PREFIX = 'twk_';
export const TOKEN_HASH = /^sha256:[0-9a-f]{64}$/;

export function newToken(): string {
  return TOKEN_PREFIX + randomBytes(32).toString('base64url');
}

export function hashToken(token: string): string {
  return `sha256:${createHash('sha256').update(token).digest('hex')}`;
}
