/** Reads a request's inputs. */
import querystring from 'node:querystring';
import { promisify } from 'node:util';
import express, { type Request, type Response } from 'express';
import { z } from 'zod';
import { messageOf } from '../model/diagnostics';
import { parseValues } from '../model/json';
import { STORE_OUTSIDE } from '../model/references';
import { decode, isKnownEncoding } from '../readers/encoding';
import { MAX_FILE_SIZE } from '../readers/source-file';
import { parse, Problem } from './problems';
import type { Call, Route } from './route';

export const name = z.string().min(1).max(1_000);
export const variables = z.record(z.string(), z.unknown()).optional();
export const paging = {
  limit: z.coerce.number().int().min(1).max(1_000).optional().describe('By default 100.'),
  cursor: z.string().optional().describe('The `next` of the page before.'),
};

/** A parameter that can be given more than once. */
export function repeatable<T>(item: z.ZodType<T>, most: number): z.ZodType<T[] | undefined> {
  return z.preprocess((given) => [given].flat(), z.array(item).max(most)).optional();
}

export function paramsOf({ path, params }: Route): NonNullable<Route['params']> {
  return (
    params ?? z.object(Object.fromEntries([...path.matchAll(/:(\w+)/g)].map(([, each = '']) => [each, name])))
  );
}

/** Without its empty values: `?process=&state=` filters nothing. An application's own query parser has no say. */
function queryIn({ url }: Request): Record<string, unknown> {
  const given = querystring.parse(/\?(.*)/s.exec(url)?.[1] ?? '');
  return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ''));
}

/** A body is often a file, as with `curl --data-binary @file`. */
function textIn(body: Buffer, { headers }: Request): string {
  const charset = /;\s*charset="?([^\s";]+)/i.exec(headers['content-type'] ?? '')?.[1];
  const { text, doubt } = decode(body, charset);
  if (!doubt || doubt.kind === 'stale') return text;
  throw new Problem(
    charset === undefined || isKnownEncoding(charset) ? 400 : 415,
    'invalid',
    `The request cannot be read, in line ${doubt.at.line}, column ${doubt.at.column}. ${doubt.message} Send it as UTF-8, or name its charset in Content-Type.`,
  );
}

function jsonIn(text: unknown): unknown {
  try {
    // The application that the gateway is mounted in may have parsed it already.
    return typeof text !== 'string' ? (text ?? {}) : text.trim() === '' ? {} : parseValues(text);
  } catch (error) {
    throw new Problem(400, 'invalid', `The request cannot be read: ${messageOf(error)}.`);
  }
}

type Inputs = Pick<Call, 'params' | 'query' | 'body'>;

export function inputReader(
  maxBodyBytes = 1_900_000,
): (route: Route, request: Request, response: Response) => Promise<Inputs> {
  // The route says what a body is, whatever its type claims, so that a bare `curl -d` works.
  const readText = promisify<Request, Response>(express.raw({ type: () => true, limit: maxBodyBytes }));
  const readBytes = promisify<Request, Response>(express.raw({ type: () => true, limit: MAX_FILE_SIZE }));
  const pathSchemas = new Map<Route, z.ZodType<Call['params']>>();

  const bodyOf = async (
    { body: schema, reads }: Route,
    request: Request,
    response: Response,
  ): Promise<unknown> => {
    if (!schema) return undefined;
    await (reads === 'bytes' ? readBytes : readText)(request, response).catch((error: unknown) => {
      throw reads === undefined ? Object.assign(error as Error, { hint: STORE_OUTSIDE }) : error;
    });
    const given: unknown = request.body;
    const body = reads !== 'bytes' && Buffer.isBuffer(given) ? textIn(given, request) : given;
    if (reads === undefined) return parse(schema, jsonIn(body), 'body');
    if (body !== undefined && typeof body !== 'string' && !Buffer.isBuffer(body))
      throw new Problem(
        415,
        'invalid',
        'The application has parsed this body. Send it as application/octet-stream.',
      );
    return parse(schema, reads === 'bytes' ? Buffer.from(body ?? '') : (body?.toString() ?? ''), 'body');
  };

  return async (route, request, response) => {
    const pathSchema = pathSchemas.get(route) ?? paramsOf(route);
    pathSchemas.set(route, pathSchema);
    return {
      params: parse(pathSchema, request.params, 'path'),
      query: route.query && parse(route.query, queryIn(request), 'query'),
      body: await bodyOf(route, request, response),
    };
  };
}
