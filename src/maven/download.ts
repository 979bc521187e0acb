import { messageOf } from '../model/diagnostics';

const TIMEOUT = 60_000;

/** A source that should have answered has not, or not with what was asked for. */
export class SourceError extends Error {}

export class TooLargeError extends SourceError {}

/** Without its password and its query, which may be a token. */
export function shown(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

export function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** The body is read only with the status 200. `fetch` drops the credentials where a redirect leaves the origin. */
export async function download(
  url: string,
  maxSize: number,
  headers: Record<string, string>,
  stop?: AbortSignal,
): Promise<{ status: number; headers: Headers; content: Buffer }> {
  try {
    const timeout = AbortSignal.timeout(TIMEOUT);
    const response = await fetch(url, { headers, signal: stop ? AbortSignal.any([stop, timeout]) : timeout });
    const chunks: Uint8Array[] = [];
    let size = 0;
    if (response.status !== 200) await response.body?.cancel();
    else
      for await (const chunk of (response.body ?? []) as unknown as AsyncIterable<Uint8Array>) {
        if ((size += chunk.length) > maxSize)
          throw new TooLargeError(`${shown(url)} is larger than ${maxSize / 1e6} MB.`);
        chunks.push(chunk);
      }
    return { status: response.status, headers: response.headers, content: Buffer.concat(chunks) };
  } catch (error) {
    if (error instanceof SourceError) throw error;
    throw new SourceError(`${shown(url)} does not answer: ${messageOf((error as Error).cause ?? error)}.`);
  }
}
