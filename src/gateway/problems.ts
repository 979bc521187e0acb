/** Every error leaves the gateway as an RFC 9457 problem document. */
import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import { z } from 'zod';
import { TokenwayError, type ErrorCode } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import type { Log } from '../worker/log';

const STATUS_OF_CODE: Record<ErrorCode, number> = {
  invalid: 400,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'unknown-transition': 422,
  'invalid-definition': 422,
  'rule-failed': 422,
  unavailable: 503,
  timeout: 504,
};

/** Checks one part of a request. The refusal names each field that is wrong. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, part: 'body' | 'query' | 'path'): T {
  const { data, error } = schema.safeParse(value ?? {});
  if (!error) return data;
  const faults = error.issues.map(
    ({ path, message }) =>
      `${path.length > 0 ? `"${z.core.toDotPath(path)}" in the` : 'The'} ${part}: ${message}.`,
  );
  throw new TokenwayError('invalid', faults.join(' '));
}

function problemOf(error: unknown): {
  status: number;
  code: string;
  detail: string;
  diagnostics?: unknown[];
} {
  if (error instanceof TokenwayError) {
    const { code, message, diagnostics } = error;
    return {
      status: STATUS_OF_CODE[code],
      code,
      detail: message,
      diagnostics: code === 'invalid-definition' ? diagnostics : undefined,
    };
  }
  // Express and its body parsers mark the caller's mistakes with a status.
  const { status = 500, limit } = Object(error) as { status?: number; limit?: number };
  if (status === 413)
    return {
      status,
      code: 'invalid',
      detail: `The body is larger than the limit of ${String(limit)} bytes.`,
    };
  if (status >= 400 && status < 500)
    return { status, code: 'invalid', detail: `The request cannot be read: ${messageOf(error)}.` };
  return {
    status: 500,
    code: 'internal',
    detail: 'Something went wrong in the gateway. Its log has the details.',
  };
}

export function answerWithProblem(log: Log): ErrorRequestHandler {
  return (error: unknown, request, response, next) => {
    if (response.headersSent) return next(error);
    const problem = problemOf(error);
    if (problem.status === 500)
      log.error({ err: error, method: request.method, path: request.path }, 'A request failed');
    response
      .status(problem.status)
      .type('application/problem+json')
      .json({ type: 'about:blank', title: STATUS_CODES[problem.status], ...problem });
  };
}
