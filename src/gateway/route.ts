/** A route is data. The checks, the permission and the OpenAPI document all come from it, so none can be left out. */
import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { Permission } from '../access/permissions';
import type { TokenwayClient } from '../client';
import type { Caller } from './caller';
import type { IdempotencyKey } from './idempotency';
import type { ProblemDocument } from './problems';

/** The names in `/instances/:id/facts/:handle`. */
type NamesIn<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | NamesIn<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** One request, with its inputs checked. */
export interface Call<Params = Record<string, string>, Query = unknown, Body = unknown> {
  /** It acts on the caller's behalf. */
  client: TokenwayClient;
  caller: Caller;
  params: Params;
  query: Query;
  body: Body;
  key: IdempotencyKey | undefined;
  request: Request;
  response: Response;
}

export interface Route<Path = string, Params = Record<string, string>, Query = unknown, Body = unknown> {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: Path;
  /** Further paths that do the same. */
  aliases?: string[];
  /** OpenAPI's `operationId`. */
  name: string;
  summary: string;
  /** With `sign-in`, what the caller gets is for `handle` to decide. With `nothing`, it is public. */
  needs: Permission | 'sign-in' | 'nothing';
  /** The permission for this process alone is enough too. */
  process?(call: NoInfer<Call<Params, Query, Body>>): string | undefined | Promise<string | undefined>;
  /** By default each is a text. */
  params?: z.ZodObject & z.ZodType<Params>;
  query?: z.ZodObject & z.ZodType<Query>;
  /** JSON, unless `reads` says otherwise. */
  body?: z.ZodType<Body>;
  /** With `bytes`, the body is a Buffer, up to the size of a definition. */
  reads?: 'text' | 'bytes';
  /** It honours the header `Idempotency-Key`. */
  isKeyed?: boolean;
  /** By default 200. */
  status?: number;
  answer?: z.ZodType;
  /** The media type of an answer that is not JSON. */
  gives?: string;
  /** Gives the answer, which is sent as JSON, unless it has sent one itself. */
  handle(call: Call<Params, Query, Body>): unknown;
  /** For the routes of other products, whose clients know no problem documents. */
  refuse?(problem: ProblemDocument, response: Response): void;
}

/** Has the compiler hold `handle` against the schemas. */
export function route<
  const Path extends string,
  Params = Record<NamesIn<Path>, string>,
  Query = undefined,
  Body = undefined,
>(given: Route<Path, Params, Query, Body>): Route {
  return given as unknown as Route;
}

/** By the heading that they have in the OpenAPI document. */
export type RouteTable = Record<string, Route[]>;

export const API = '/api/v1';
