/** The gateway remembers nothing. A key becomes the id of what the request makes or does, and Temporal keeps that once. */
import { createHash } from 'node:crypto';
import type { Request } from 'express';
import { z } from 'zod';
import { keyedCommandId } from '../engine/names';
import { parse } from './problems';

export interface IdempotencyKey {
  /** For the id of an instance or a job. */
  digest: string;
  /** An instance refuses another request with the same key. */
  command: string;
}

export const keyHeader = z.object({
  'Idempotency-Key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('A request that is sent again with the same key acts once.'),
});

function digestOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}

/** A key is its caller's own, so that nobody's request is answered with another's. */
export function keyOf(request: Request, actor: string | undefined): IdempotencyKey | undefined {
  const { 'Idempotency-Key': key } = parse(
    keyHeader,
    { 'Idempotency-Key': request.get('Idempotency-Key') },
    'header',
  );
  if (key === undefined) return undefined;
  const digest = digestOf(actor, key);
  const body: unknown = request.body;
  const content = Buffer.isBuffer(body) ? createHash('sha256').update(body).digest('hex') : body;
  return { digest, command: keyedCommandId(digest, digestOf(request.method, request.path, content)) };
}
