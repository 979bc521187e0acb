/** One HTTP request and its reply. Redirects are followed here, so that the policy sees each. */
import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { brotliDecompressSync, inflateRawSync, unzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { declaredEncoding, markedEncoding } from '../../src/readers/encoding';
import { figure } from '../../src/engine/limits';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import { headersOf, mayGoTo, shown, type Policy } from './policy';
import type { Credentials } from './settings';

/** With waits that double from a second, about half a minute. */
export const HTTP_ATTEMPTS = 6;
const MAX_REDIRECTS = 10;
const MAX_WAIT_SECONDS = 24 * 60 * 60;
/** As in jBPM. */
const USUAL_TIMEOUT = 60_000;

export interface Request {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
  credentials?: Credentials;
  signal?: AbortSignal;
  /** When all of it must be over. */
  deadline: number;
  /** In milliseconds, and 0 for none. */
  connectTimeout?: number;
  readTimeout?: number;
  maxBytes?: number;
  staysPut?: boolean;
}

export interface Reply {
  url: URL;
  status: number;
  statusText: string;
  headers: IncomingHttpHeaders;
  text: string;
}

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

/** What a {@link WorkFailure} needs, for another try to be made where one may help. */
export function retryOf({ status, headers }: Pick<Reply, 'status' | 'headers'>): {
  attempts?: number;
  waitSeconds?: number;
} {
  if (status < 500 && status !== 429) return {};
  const after = headers['retry-after']?.trim() ?? '';
  const waitSeconds = /^\d+$/.test(after) ? Number(after) : (Date.parse(after) - Date.now()) / 1000 || 0;
  return waitSeconds > MAX_WAIT_SECONDS ? {} : { attempts: HTTP_ATTEMPTS, waitSeconds };
}

export function statusOf({ url, status, statusText }: Reply): string {
  return `${shown(url)} answered ${status} ${statusText}`.trim();
}

export async function exchange(policy: Policy, first: Request): Promise<Reply> {
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const reply = await send(request, request.maxBytes ?? policy.maxReplyBytes);
    const { location } = reply.headers;
    if (![301, 302, 303, 307, 308].includes(reply.status) || location === undefined || request.staysPut)
      return reply;
    request = redirected(request, policy.urlOf(location, request.url), reply.status);
  }
  throw new WorkFailure(`${shown(first.url)} redirects more than ${MAX_REDIRECTS} times.`);
}

function redirected(request: Request, url: URL, status: number): Request {
  const { credentials, method } = request;
  const isHome = url.origin === request.url.origin;
  const keepsCredentials = credentials && (credentials.urls ? mayGoTo(credentials, url) : isHome);
  const dropsBody = status === 303 && method !== 'HEAD';
  // Browsers turn such a POST into a GET, which would pass for the work having been done.
  const keepsBody = !dropsBody && request.body !== undefined;
  if (keepsBody && credentials?.scheme?.startsWith('ws-') && !keepsCredentials)
    throw new WorkFailure(
      `${shown(request.url)} redirects to ${shown(url)}, which is not to get its credentials.`,
    );
  // Any header that a definition sets may be a key.
  const stays = (name: string): boolean =>
    /^content-/i.test(name) ? keepsBody : isHome || /^(accept|idempotency-key$|soapaction$)/i.test(name);
  return {
    ...request,
    url,
    method: dropsBody ? 'GET' : method,
    body: keepsBody ? request.body : undefined,
    credentials: keepsCredentials ? credentials : undefined,
    headers: Object.fromEntries(Object.entries(request.headers).filter(([name]) => stays(name))),
  };
}

/** Node writes a header's characters as single bytes. */
function wireHeaders({ headers, credentials = {} }: Request): Record<string, string> {
  return Object.fromEntries(
    Object.entries({ 'User-Agent': 'Tokenway', ...headers, ...headersOf(credentials) }).map(
      ([name, value]) => {
        if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\P{Cc}\t]/u.test(value))
          throw new WorkFailure(
            `The header ${JSON.stringify(name)} has a line break, or another character that a header cannot have.`,
          );
        return [name, Buffer.from(value).toString('latin1')];
      },
    ),
  );
}

async function send(request: Request, maxBytes: number): Promise<Reply> {
  const {
    url,
    method,
    body,
    signal,
    deadline,
    connectTimeout = USUAL_TIMEOUT,
    readTimeout = USUAL_TIMEOUT,
  } = request;
  const outgoing = (url.protocol === 'https:' ? https : http).request(url, {
    method,
    headers: { ...wireHeaders(request), ...(body && { 'Content-Length': body.length }) },
    signal,
    // Until it has connected. The socket then gets the other.
    timeout: connectTimeout,
  });
  let lateness: string | undefined;
  const giveUp = (why: string): void => void outgoing.destroy(new Error((lateness = why)));
  const timer = setTimeout(() => giveUp('its time was up'), deadline - Date.now());
  outgoing.setTimeout(readTimeout, () =>
    giveUp(
      outgoing.socket?.connecting
        ? `no connection within ${connectTimeout} ms`
        : `nothing came for ${readTimeout} ms`,
    ),
  );
  try {
    const incoming = await new Promise<IncomingMessage>((resolve, reject) =>
      outgoing.on('response', resolve).on('error', reject).end(body),
    );
    const { statusCode: status = 0, statusMessage: statusText = '', headers } = incoming;
    return { url, status, statusText, headers, text: decoded(await read(incoming, url, maxBytes), headers) };
  } catch (error) {
    outgoing.destroy();
    if (error instanceof WorkFailure) throw error;
    const reason =
      lateness ?? (messageOf(error) || (error as NodeJS.ErrnoException).code) ?? 'the connection failed';
    throw new WorkFailure(`${shown(url)} did not answer: ${reason}.`, { attempts: HTTP_ATTEMPTS });
  } finally {
    clearTimeout(timer);
  }
}

/** What comes out of the decompressor is counted too, since little can unpack to much. */
async function read(incoming: IncomingMessage, url: URL, maxBytes: number): Promise<Buffer> {
  const { statusCode: status = 0, headers } = incoming;
  // Whether another try may help goes by the status alone: a success is not to be repeated.
  const failure = (what: string): WorkFailure =>
    new WorkFailure(`The reply of ${shown(url)} ${what}.`, retryOf({ status, headers }));
  const tooLarge = `is larger than the limit of ${figure(maxBytes)} bytes`;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes) throw failure(tooLarge);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const encoding = headers['content-encoding']?.trim().toLowerCase() ?? '';
  if (size === 0 || !/^((x-)?gzip|deflate|br)$/.test(encoding)) return bytes;
  // Some servers leave the zlib header out of "deflate".
  const unpack =
    encoding === 'br'
      ? brotliDecompressSync
      : encoding === 'deflate' && bytes.readUInt8() % 16 !== 8
        ? inflateRawSync
        : unzipSync;
  try {
    return unpack(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    throw failure(
      (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
        ? tooLarge
        : `is not ${encoding}, as it says`,
    );
  }
}

function decoded(bytes: Buffer, headers: IncomingHttpHeaders): string {
  const charset =
    markedEncoding(bytes) ??
    /charset\s*=\s*"?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] ??
    declaredEncoding(bytes);
  return iconv.decode(bytes, charset !== undefined && iconv.encodingExists(charset) ? charset : 'utf-8');
}
