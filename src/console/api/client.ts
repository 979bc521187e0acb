/** The console's only way to the gateway. Paths are those below `/api/v1`, or begin with `/rest/`. */
import type { ProblemDocument } from '../../gateway/problems';
import { credentialHeaders } from './credentials';
import { BASE } from './page';

type Parameter = string | number | boolean;
export type Query = Record<string, Parameter | Parameter[] | null | undefined>;

export interface Sending {
  query?: Query;
  /** A text or a Blob is sent as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** A refusal by the gateway or, with the status 0, no answer from it. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly problem: Partial<ProblemDocument>,
  ) {
    super(problem.detail ?? `The gateway answered with the status ${status}.`);
  }
}

/** What the gateway has found wrong with one field, to be shown beside it. */
export function problemWith(error: unknown, field: string): string | undefined {
  const found =
    error instanceof ApiError ? error.problem.errors?.find((each) => each.field === field) : undefined;
  return found && `${found.message}.`;
}

/** Encodes what is put in, as in path`/tasks/${id}/claim`. It serves for links too. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

function urlOf(route: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, given]) =>
    [given ?? []].flat().flatMap((value) => (value === '' ? [] : [[name, String(value)]])),
  );
  const root = route.startsWith('/rest/') ? BASE : `${BASE}/api/v1`;
  return `${root}${route}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
}

/** For an answer that is not JSON. It throws an `ApiError` unless the gateway says yes. */
async function send(method: string, route: string, sending: Sending = {}): Promise<Response> {
  const { query, body, headers, signal } = sending;
  const isRaw = body === undefined || typeof body === 'string' || body instanceof Blob;
  const response = await fetch(urlOf(route, query), {
    method,
    headers: { ...credentialHeaders(), ...(!isRaw && { 'Content-Type': 'application/json' }), ...headers },
    body: isRaw ? body : JSON.stringify(body),
    signal,
    // Under the page's own policy, some browsers send the Origin as "null", which the gateway refuses.
    referrerPolicy: 'strict-origin',
  }).catch((error: unknown) => {
    if (signal?.aborted) throw error;
    throw new ApiError(0, { detail: 'The gateway does not answer. Check your connection, and try again.' });
  });
  if (response.ok) return response;
  throw new ApiError(response.status, Object(await response.json().catch(() => ({}))) as object);
}

async function json<T>(method: string, route: string, sending: Sending): Promise<T> {
  const text = await (await send(method, route, sending)).text();
  return (text === '' ? undefined : JSON.parse(text)) as T;
}

const withBody =
  (method: string) =>
  <T = unknown>(route: string, body: unknown = {}, sending?: Sending): Promise<T> =>
    json<T>(method, route, { ...sending, body });

export const api = {
  get: <T>(route: string, query?: Query, signal?: AbortSignal): Promise<T> =>
    json<T>('GET', route, { query, signal }),
  post: withBody('POST'),
  put: withBody('PUT'),
  patch: withBody('PATCH'),
  delete: <T = unknown>(route: string, query?: Query): Promise<T> => json<T>('DELETE', route, { query }),
  send,
};
