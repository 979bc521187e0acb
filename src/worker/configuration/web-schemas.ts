import { z } from 'zod';
import type { RequestMapper, ResponseMapper } from '../../../activities/soap/mappers';
import { aFunction } from '../../access/schemas';

const secret = z.string('expected text: is its environment variable set?');

const credentials = z
  .strictObject({
    urls: z
      .array(z.url({ protocol: /^https?$/ }))
      .min(1)
      .optional(),
    username: secret.optional(),
    password: secret.optional(),
    scheme: z.enum(['basic', 'ws-security', 'ws-security-digest']).optional(),
    token: secret.optional(),
    headers: z.record(z.string(), secret).optional(),
  })
  .refine(
    ({ username, password, scheme, token, headers }) =>
      (username ?? password ?? scheme) === undefined
        ? (token ?? headers) !== undefined
        : username !== undefined && password !== undefined,
    'expected a username and a password, a token, or headers: are their environment variables set?',
  );

export const webSchemas = {
  http: z
    .strictObject({
      allowedHosts: z
        .array(
          z
            .string()
            .regex(
              /^((\*\.)?[\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i,
              'expected a host such as api.example.com, *.example.com or localhost:8080',
            ),
        )
        .optional(),
      endpoints: z.record(z.string().min(1), z.string().min(1)).optional(),
      maxReplyBytes: z.int().positive().max(50_000_000).optional(),
    })
    .optional(),
  credentials: z.record(z.string(), credentials).optional(),
  soap: z
    .strictObject({
      requestMappers: z.record(z.string(), aFunction<RequestMapper>()).optional(),
      responseMappers: z.record(z.string(), aFunction<ResponseMapper>()).optional(),
    })
    .optional(),
};
