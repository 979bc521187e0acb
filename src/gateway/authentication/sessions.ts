/** A sign-in is a signed token, as a cookie or a bearer. No gateway stores it, so any that has the secret can read it. */
import { randomBytes } from 'node:crypto';
import type { CookieOptions, Request, Response } from 'express';
import { jwtVerify, SignJWT, type JWTPayload } from 'jose';
import { MIN_SECRET_LENGTH } from '../../access/schemas';
import { TokenwayError } from '../../client';
import { Problem } from '../problems';

export const SESSION_SECRET = 'TOKENWAY_SESSION_SECRET';
export const SESSION_COOKIE = 'tokenway_session';
export const SESSION_PREFIX = 'tws_';

/** Browsers drop a larger one in silence. */
const MAX_COOKIE_SIZE = 4_000;
/** Made once, so that a configuration that is loaded again signs nobody out. */
const SECRET_OF_PROCESS = randomBytes(32);

export interface Session {
  user: string;
  /** Those that the identity provider gave. Absent after a sign-in by password. */
  groups?: string[];
}

export function cookieIn({ headers }: Request, name: string): string | undefined {
  const cookies = (headers.cookie ?? '').split(';').map((cookie) => cookie.trim());
  return cookies.find((cookie) => cookie.startsWith(`${name}=`))?.slice(name.length + 1);
}

export class Sessions {
  private readonly secret: Uint8Array;

  constructor(
    private readonly url: string | undefined,
    private readonly hours = 8,
  ) {
    const given = process.env[SESSION_SECRET] ?? '';
    if (given !== '' && given.length < MIN_SECRET_LENGTH)
      throw new TokenwayError(
        'invalid',
        `${SESSION_SECRET} needs at least ${MIN_SECRET_LENGTH} characters. Make one with "openssl rand -base64 32".`,
      );
    this.secret = Uint8Array.from(given === '' ? SECRET_OF_PROCESS : Buffer.from(given));
  }

  /** Where the caller finds the gateway, with no slash at the end. */
  baseUrlOf(request: Request): string {
    return (
      this.url?.replace(/\/$/, '') ?? `${request.protocol}://${request.get('Host') ?? ''}${request.baseUrl}`
    );
  }

  async begin(session: Session, response: Response): Promise<{ token: string; expires: string }> {
    const lifetime = this.hours * 3_600_000;
    const token = SESSION_PREFIX + (await this.seal(SESSION_COOKIE, { ...session }, lifetime));
    if (token.length > MAX_COOKIE_SIZE)
      throw new Problem(
        403,
        'forbidden',
        `${session.user} is in too many groups for a cookie. Have the identity provider send only those that Tokenway needs.`,
      );
    this.setCookie(response, SESSION_COOKIE, token, lifetime);
    return { token, expires: new Date(Date.now() + lifetime).toISOString() };
  }

  async read(token: string): Promise<Session | undefined> {
    return (await this.unseal(SESSION_COOKIE, token.slice(SESSION_PREFIX.length))) as Session | undefined;
  }

  /** What is sealed for one purpose cannot be passed off for another. */
  seal(purpose: string, content: JWTPayload, lifetime: number): Promise<string> {
    return new SignJWT(content)
      .setProtectedHeader({ alg: 'HS256' })
      .setAudience(purpose)
      .setExpirationTime(Math.ceil((Date.now() + lifetime) / 1000))
      .sign(this.secret);
  }

  /** Nothing, if it is forged or has expired. */
  unseal(purpose: string, token: string): Promise<JWTPayload | undefined> {
    return jwtVerify(token, this.secret, { audience: purpose, algorithms: ['HS256'] }).then(
      ({ payload }) => payload,
      () => undefined,
    );
  }

  setCookie(response: Response, name: string, value: string, maxAge: number): void {
    response.cookie(name, value, { ...this.cookieOptions(response.req), maxAge });
  }

  clearCookie(response: Response, name: string): void {
    response.clearCookie(name, this.cookieOptions(response.req));
  }

  private cookieOptions(request: Request): CookieOptions {
    const { protocol, pathname } = new URL(this.baseUrlOf(request));
    return { httpOnly: true, sameSite: 'lax', secure: protocol === 'https:', path: pathname };
  }
}
