/** Learns who is calling, in whichever of the configured ways a request uses. */
import type { Request } from 'express';
import { hashToken, TOKEN_PREFIX } from '../../access/api-tokens';
import type { OpenedAccess } from '../../access/open';
import type { AccessConfig, ApiToken, AuthenticationConfig } from '../../access/settings';
import { TokenwayError, type Person } from '../../client';
import { checkPerson } from '../../client/options';
import type { User } from '../../identity/identity';
import type { Log } from '../../worker/log';
import { Caller } from '../caller';
import { Problem } from '../problems';
import { Attempts, USUAL_ATTEMPTS } from './attempts';
import { callerInHeaders, textOf } from './headers';
import { jwtVerifier } from './jwt';
import { Oidc } from './oidc';
import { asking, DIRECTORY, unauthenticated } from './refusals';
import { cookieIn, SESSION_COOKIE, SESSION_PREFIX, SESSION_SECRET, Sessions, type Session } from './sessions';

/** With `headers`, there is no authentication, and the caller is whoever they say. */
export const SIGN_IN_METHODS = ['password', 'oidc', 'token', 'headers'] as const;
export type SignInMethod = (typeof SIGN_IN_METHODS)[number];

/** One that is configured with no way in lets nobody in. */
export function hasAuthentication({ identity, authentication }: AccessConfig): boolean {
  return identity !== undefined || authentication !== undefined;
}

export class Authentication {
  readonly isOn: boolean;
  readonly takesPasswords: boolean;
  readonly sessions: Sessions;
  readonly oidc: Oidc | undefined;

  private readonly config: AuthenticationConfig;
  private readonly tokens: Map<string, ApiToken>;
  private readonly verifyJwt: ((token: string) => Promise<Session>) | undefined;

  constructor(
    private readonly access: OpenedAccess,
    log: Log,
    private readonly attempts = new Attempts<User>(),
  ) {
    const { authentication = {}, gateway = {} } = access.config;
    const { password = access.identity !== undefined, tokens = [], jwt, oidc, sessionHours } = authentication;
    if (password && !access.identity)
      throw new TokenwayError(
        'invalid',
        '"authentication.password" needs an "identity" in the configuration.',
      );
    this.config = authentication;
    this.isOn = hasAuthentication(access.config);
    this.takesPasswords = password;
    this.sessions = new Sessions(gateway.url, sessionHours);
    this.oidc = oidc && new Oidc(oidc, this.sessions);
    attempts.limit = gateway.signInAttempts ?? USUAL_ATTEMPTS;
    this.tokens = new Map(tokens.map((token) => [token.hash, token]));
    this.verifyJwt = jwt && jwtVerifier([jwt].flat());
    if ((password || oidc) && !process.env[SESSION_SECRET])
      log.warn(
        {},
        `${SESSION_SECRET} is not set, so a sign-in holds only at this gateway, and until it stops.`,
      );
  }

  get methods(): SignInMethod[] {
    const token = this.tokens.size > 0 || this.verifyJwt;
    const offered = { password: this.takesPasswords, oidc: this.oidc, token, headers: !this.isOn };
    return SIGN_IN_METHODS.filter((method) => offered[method]);
  }

  async callerOf(request: Request): Promise<Caller> {
    const { authorization, config } = this.access;
    if (!this.isOn) return callerInHeaders(request, config.authorization && authorization);
    try {
      const claimed = await this.personIn(request);
      return Caller.of(await asking(DIRECTORY, () => authorization.personOf(claimed)), authorization);
    } catch (error) {
      if (error instanceof Problem && error.status === 401)
        error.extras.headers = { 'WWW-Authenticate': this.challengesFor(request) };
      throw error;
    }
  }

  async signIn(request: Request, user: string, password: string): Promise<User> {
    const { identity } = this.access;
    if (!this.takesPasswords || !identity) throw unauthenticated('This gateway takes no passwords.');
    // An application's own store may forget that an empty password is none.
    const found = await this.attempts.attempt(request.ip ?? '', user, password, () =>
      asking(DIRECTORY, () => (password === '' ? null : identity.signIn(user, password))).then(
        (each) => each ?? null,
      ),
    );
    if (found) return found;
    throw unauthenticated('The user or the password is wrong.');
  }

  private async personIn(request: Request): Promise<Person> {
    const own = await asking("The application's authentication", () => this.config.custom?.(request));
    if (own) return checkPerson(own);
    const [, scheme, credentials = ''] = /^(\S+) *(.*)$/.exec(request.get('Authorization') ?? '') ?? [];
    if (scheme?.toLowerCase() === 'bearer') return this.bearerOf(credentials);
    if (scheme?.toLowerCase() === 'basic') {
      const [user = '', ...password] = textOf(Buffer.from(credentials, 'base64')).split(':');
      return { actor: (await this.signIn(request, user, password.join(':'))).id };
    }
    const cookie = cookieIn(request, SESSION_COOKIE);
    if (cookie !== undefined) return this.holderOf(cookie);
    throw unauthenticated('Sign in, or say who you are in the header Authorization.');
  }

  private async bearerOf(token: string): Promise<Person> {
    if (token.startsWith(SESSION_PREFIX)) return this.holderOf(token);
    if (!token.startsWith(TOKEN_PREFIX) && this.verifyJwt)
      return this.vouchedFor(await this.verifyJwt(token));
    const { user, groups, expires = '' } = this.tokens.get(hashToken(token)) ?? {};
    if (user === undefined) throw unauthenticated('The token is not known.');
    if (Date.parse(expires) <= Date.now()) throw unauthenticated('The token has expired.');
    return groups ? { actor: user, groups } : this.stillKnown(user);
  }

  private async holderOf(token: string): Promise<Person> {
    const session = await this.sessions.read(token);
    if (!session || !(session.groups ? this.oidc : this.takesPasswords))
      throw unauthenticated('The session has ended. Sign in again.');
    return session.groups ? this.vouchedFor(session) : this.stillKnown(session.user);
  }

  /** Whoever leaves the directory is out at once. */
  private async stillKnown(actor: string): Promise<Person> {
    const { identity } = this.access;
    const user = identity ? await asking(DIRECTORY, () => identity.findUser(actor)) : { id: actor };
    if (user) return { actor: user.id };
    throw unauthenticated(`There is no user ${actor}.`);
  }

  /** A provider's person has its groups, and the identity's too. */
  private async vouchedFor({ user, groups = [] }: Session): Promise<Person> {
    const known = (await asking(DIRECTORY, () => this.access.identity?.groupsOf(user))) ?? [];
    return { actor: user, groups: [...new Set([...groups, ...known.map(({ id }) => id)])] };
  }

  /** A page's own calls must not bring up the browser's password dialog. */
  private challengesFor(request: Request): string[] {
    const offersBasic = this.takesPasswords && request.get('Sec-Fetch-Dest') !== 'empty';
    return [...(offersBasic ? ['Basic realm="Tokenway", charset="UTF-8"'] : []), 'Bearer realm="Tokenway"'];
  }
}
