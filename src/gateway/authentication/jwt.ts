/** Bearer tokens that another service has signed. */
import { createPublicKey } from 'node:crypto';
import { createRemoteJWKSet, decodeJwt, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { isSafeSource } from '../../access/schemas';
import type { JwtConfig } from '../../access/settings';
import { messageOf } from '../../model/diagnostics';
import { Problem } from '../problems';
import { userInClaims } from './claims';
import { asking, outage, PROVIDER, unauthenticated } from './refusals';
import type { Session } from './sessions';

const TIMEOUT = 3_000;
const CLOCK_SKEW_SECONDS = 30;
/** These are about the token. Any other error in finding its key is about the provider. */
const NO_SUCH_KEY = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];

async function discoverKeys(issuer: string): Promise<string> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT), redirect: 'error' });
  const { jwks_uri: found = '' } = response.ok ? ((await response.json()) as { jwks_uri?: string }) : {};
  if (isSafeSource(found)) return found;
  throw new Error(`${url} answers ${response.status}, and names no jwks_uri with https.`);
}

function keysOf({ issuer, jwksUri, publicKey, secret }: JwtConfig): JWTVerifyGetKey {
  const fixed =
    publicKey === undefined ? secret && Uint8Array.from(Buffer.from(secret)) : createPublicKey(publicKey);
  if (fixed) return () => fixed;
  let keys: JWTVerifyGetKey | undefined;
  return async (header, token) => {
    try {
      keys ??= createRemoteJWKSet(new URL(jwksUri ?? (await discoverKeys(issuer))), {
        timeoutDuration: TIMEOUT,
      });
      return await keys(header, token);
    } catch (error) {
      throw NO_SUCH_KEY.some((kind) => error instanceof kind) ? error : outage(PROVIDER, error);
    }
  };
}

export function jwtVerifier(configs: readonly JwtConfig[]): (token: string) => Promise<Session> {
  const issuers = configs.map((config) => ({ config, keys: keysOf(config) }));
  const verify = async (token: string): Promise<Session> => {
    const { iss, aud } = decodeJwt(token);
    const candidates = issuers.filter(({ config }) => config.issuer === iss);
    const { config, keys } =
      candidates.find((each) => [aud].flat().includes(each.config.audience)) ?? candidates[0] ?? {};
    if (!config || !keys) throw new Error('its issuer is not known here');
    const { issuer, audience } = config;
    const { payload } = await jwtVerify(token, keys, {
      issuer,
      audience,
      requiredClaims: ['exp'],
      clockTolerance: CLOCK_SKEW_SECONDS,
    });
    return userInClaims(payload, config);
  };
  return (token) =>
    asking(PROVIDER, () =>
      verify(token).catch((error: unknown) => {
        throw error instanceof Problem
          ? error
          : unauthenticated(`The token is not valid: ${messageOf(error)}.`);
      }),
    );
}
