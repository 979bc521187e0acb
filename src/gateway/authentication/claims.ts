import type { ClaimNames } from '../../access/settings';
import { isJsonObject, own } from '../../model/json';
import { unauthenticated } from './refusals';
import type { Session } from './sessions';

/** A claim's own name can have dots, as `https://example.org/groups` does. */
function claim(claims: Record<string, unknown>, name: string): unknown {
  return (
    own(claims, name) ??
    name
      .split('.')
      .reduce<unknown>((inside, key) => (isJsonObject(inside) ? own(inside, key) : undefined), claims)
  );
}

export function userInClaims(
  claims: Record<string, unknown>,
  { userClaim = 'sub', groupsClaim = 'groups' }: ClaimNames,
): Required<Session> {
  const user = claim(claims, userClaim);
  if (typeof user !== 'string' || user === '')
    throw unauthenticated(`The token has no claim "${userClaim}" to name its user.`);
  // At many providers anybody can claim any address.
  if (userClaim === 'email' && claims.email_verified === false)
    throw unauthenticated(`The address ${user} has not been verified.`);
  return { user, groups: [claim(claims, groupsClaim)].flat().filter((group) => typeof group === 'string') };
}
