/** Who is calling. The gateway has no authentication, so it serves only the machine that it runs on. */
import { isUtf8 } from 'node:buffer';
import type { Request, RequestHandler } from 'express';
import { TokenwayError, type Person } from '../client';

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

/** A page from elsewhere can make a browser call localhost, directly or through a name that it controls. */
export const onlyFromThisMachine: RequestHandler = (request, _, next) => {
  const { host = '', origin } = request.headers;
  if (!LOOPBACK_HOST.test(host))
    throw new TokenwayError('forbidden', 'The gateway answers only as localhost.');
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host)
    throw new TokenwayError('forbidden', 'The gateway does not answer pages of other origins.');
  next();
};

/** Node reads a header's bytes as Latin-1, and names are sent in UTF-8. */
function header(request: Request, name: string): string | undefined {
  const value = request.get(name);
  if (value === undefined) return undefined;
  const bytes = Buffer.from(value, 'latin1');
  return isUtf8(bytes) ? bytes.toString('utf8') : value;
}

/** The ordinary user that the headers name. Without them, the caller is an administrator. */
export function personOf(request: Request): Person | undefined {
  const actor = header(request, 'X-Tokenway-Actor');
  const groups = header(request, 'X-Tokenway-Groups');
  if (actor === undefined && groups === undefined) return undefined;
  // An empty name must not fall back to the administrator.
  if (!actor) throw new TokenwayError('invalid', 'X-Tokenway-Actor must name a user.');
  return {
    actor,
    groups: (groups ?? '')
      .split(',')
      .map((group) => group.trim())
      .filter(Boolean),
  };
}
