/** OpenID Connect's authorization code flow, with PKCE. What has to be remembered meanwhile goes in a sealed cookie. */
import type { Request, Response } from 'express';
import * as openid from 'openid-client';
import type { OidcConfig } from '../../access/settings';
import { messageOf } from '../../model/diagnostics';
import { userInClaims } from './claims';
import { asking, PROVIDER, unauthenticated } from './refusals';
import { cookieIn, type Sessions } from './sessions';

export const OIDC_PATH = '/auth/oidc';
export const CALLBACK_PATH = `${OIDC_PATH}/callback`;

const FLOW_COOKIE = 'tokenway_oidc';
const FLOW_LIFETIME = 15 * 60_000;

type Flow = Record<'verifier' | 'state' | 'nonce' | 'next', string>;

/** Whether the provider has answered, with something that cannot be accepted. */
function isRefusal(error: unknown): boolean {
  if (error instanceof openid.ResponseBodyError) return error.status < 500;
  if (error instanceof openid.ClientError) return /INVALID_RESPONSE|JWT/.test(error.code ?? '');
  return (
    error instanceof openid.AuthorizationResponseError ||
    error instanceof openid.WWWAuthenticateChallengeError
  );
}

export class Oidc {
  private discovered: openid.Configuration | undefined;

  constructor(
    private readonly config: OidcConfig,
    private readonly sessions: Sessions,
  ) {}

  /** Gives the provider's page to go to. `next` is the path below the gateway's to come back to. */
  async begin(response: Response, next: string): Promise<string> {
    const provider = await this.provider();
    const flow: Flow = {
      verifier: openid.randomPKCECodeVerifier(),
      state: openid.randomState(),
      nonce: openid.randomNonce(),
      next,
    };
    const { sessions } = this;
    sessions.setCookie(
      response,
      FLOW_COOKIE,
      await sessions.seal(FLOW_COOKIE, flow, FLOW_LIFETIME),
      FLOW_LIFETIME,
    );
    return openid.buildAuthorizationUrl(provider, {
      redirect_uri: sessions.baseUrlOf(response.req) + CALLBACK_PATH,
      scope: this.config.scope ?? 'openid profile email',
      code_challenge: await openid.calculatePKCECodeChallenge(flow.verifier),
      code_challenge_method: 'S256',
      state: flow.state,
      nonce: flow.nonce,
    }).href;
  }

  /** Begins the session, and gives the page to go to. */
  async finish(request: Request, response: Response): Promise<string> {
    const { sessions } = this;
    const flow = (await sessions.unseal(FLOW_COOKIE, cookieIn(request, FLOW_COOKIE) ?? '')) as
      Flow | undefined;
    if (!flow)
      throw unauthenticated(
        'This sign-in was not begun in this browser, or has taken too long. Begin it again.',
      );
    const base = sessions.baseUrlOf(request);
    const callback = new URL(base + CALLBACK_PATH + request.url.replace(/^[^?]*/, ''));
    const claims = await asking(PROVIDER, () =>
      this.claimsFor(callback, flow).catch((error: unknown) => {
        const { error: code = messageOf(error) } = error as { error?: string };
        throw isRefusal(error) ? unauthenticated(`The sign-in has failed: ${code}.`) : error;
      }),
    );
    sessions.clearCookie(response, FLOW_COOKIE);
    await sessions.begin(userInClaims(claims, this.config), response);
    return base + flow.next;
  }

  private async claimsFor(callback: URL, { verifier, state, nonce }: Flow): Promise<Record<string, unknown>> {
    const provider = await this.provider();
    const checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce };
    const tokens = await openid.authorizationCodeGrant(provider, callback, checks);
    const claims = tokens.claims() as openid.IDToken;
    // Some providers put a person's name and groups only there.
    const hasMore = provider.serverMetadata().userinfo_endpoint !== undefined;
    return {
      ...(hasMore && (await openid.fetchUserInfo(provider, tokens.access_token, claims.sub))),
      ...claims,
    };
  }

  private async provider(): Promise<openid.Configuration> {
    const { issuer, clientId, clientSecret } = this.config;
    const proof = clientSecret === undefined ? openid.None() : openid.ClientSecretBasic(clientSecret);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the configuration allows http only on localhost
    const execute = issuer.startsWith('http:') ? [openid.allowInsecureRequests] : [];
    return (this.discovered ??= await asking(PROVIDER, () =>
      openid.discovery(new URL(issuer), clientId, undefined, proof, { execute, timeout: 4 }),
    ));
  }
}
