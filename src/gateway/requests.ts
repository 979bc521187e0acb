import express, { type Request } from 'express';
import { z } from 'zod';
import { TokenwayError } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import { parseValues } from '../model/json';

/** Bodies are JSON whatever their type says, so that a bare `curl -d` works. */
export const textBody = express.text({ type: () => true, limit: 1_900_000 });

export function jsonIn({ body }: { body?: unknown }): unknown {
  try {
    return typeof body === 'string' && body.trim() !== '' ? parseValues(body) : {};
  } catch (error) {
    throw new TokenwayError('invalid', `The request cannot be read: ${messageOf(error)}.`);
  }
}

export const name = z.string().min(1).max(1_000);
export const variables = z.record(z.string(), z.unknown()).optional();
export const paging = {
  limit: z.coerce.number().int().min(1).max(1_000).optional(),
  cursor: z.string().optional(),
};

/** The query without its empty values: `?process=&state=` filters nothing. */
export function filledQuery(request: Request): Record<string, unknown> {
  return Object.fromEntries(Object.entries(request.query).filter(([, value]) => value !== ''));
}

/** A command that is sent again with the same key acts once. */
export function commandId(request: Request): string | undefined {
  return request.get('Idempotency-Key');
}
