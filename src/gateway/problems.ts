/** Every error leaves the gateway as an RFC 9457 problem document. */
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { TokenwayError, type ErrorCode } from '../client/errors';
import { messageOf, type Diagnostic } from '../model/diagnostics';

type Part = 'body' | 'query' | 'path' | 'header';

export interface ProblemDocument {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
  requestId: string;
  errors?: { in: Part; field: string; message: string }[];
  diagnostics?: Diagnostic[];
}

/** A refusal that only HTTP has. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly extras: Pick<ProblemDocument, 'errors'> & {
      headers?: Record<string, string | string[]>;
      cause?: unknown;
    } = {},
  ) {
    super(message, { cause: extras.cause });
  }
}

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

const MAX_ERRORS = 20;

export function invalid(part: Part, faults: { field: string; message: string }[]): Problem {
  const errors = faults.slice(0, MAX_ERRORS).map((fault) => ({ in: part, ...fault }));
  const detail = errors.map(
    ({ field, message }) => `${field === '' ? 'The' : `"${field}" in the`} ${part}: ${message}.`,
  );
  return new Problem(400, 'invalid', detail.join(' '), { errors });
}

/** Checks one part of a request. The refusal names each field that is wrong. */
export function parse<T>(schema: z.ZodType<T>, value: unknown, part: Part): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  throw invalid(
    part,
    error.issues.flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => ({
            field: z.core.toDotPath([...issue.path, key]),
            message: 'There is no such field',
          }))
        : { field: z.core.toDotPath(issue.path), message: issue.message },
    ),
  );
}

function particularsOf(error: unknown): Omit<ProblemDocument, 'type' | 'title' | 'requestId'> {
  if (error instanceof Problem)
    return { status: error.status, code: error.code, detail: error.message, errors: error.extras.errors };
  if (error instanceof TokenwayError) {
    const { code, message: detail, diagnostics } = error;
    return {
      status: STATUS_OF_CODE[code],
      code,
      detail,
      diagnostics: diagnostics.length > 0 ? diagnostics : undefined,
    };
  }
  // Express and its body parsers mark the caller's mistakes with a status.
  const { status = 500, limit, hint } = Object(error) as { status?: number; limit?: number; hint?: string };
  if (status === 413)
    return {
      status,
      code: 'invalid',
      detail: `The body is larger than the limit of ${String(limit)} bytes.${hint ? ` ${hint}` : ''}`,
    };
  if (status >= 400 && status < 500)
    return { status, code: 'invalid', detail: `The request cannot be read: ${messageOf(error)}.` };
  return {
    status: 500,
    code: 'internal',
    detail: 'Something went wrong in the gateway. Its log has the details.',
  };
}

export function problemOf(error: unknown, requestId: string): ProblemDocument {
  const particulars = particularsOf(error);
  return {
    type: 'about:blank',
    title: STATUS_CODES[particulars.status] ?? 'Error',
    ...particulars,
    requestId,
  };
}
