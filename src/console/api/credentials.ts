import { stored } from './stored';

/** What says who is calling where no cookie does: a bearer token, or on a gateway with no authentication a name. */
export type Credentials = { token: string } | { actor: string; groups: string[] };

/** Each tab has its own, so that two can play two people. */
export const credentials = stored<Credentials>('sessionStorage', 'credentials');

/** A header holds bytes, and the gateway reads names as UTF-8. */
function bytesOf(text: string): string {
  return String.fromCharCode(...new TextEncoder().encode(text));
}

export function credentialHeaders(): Record<string, string> {
  const given = credentials.get();
  if (!given) return {};
  return 'token' in given
    ? { Authorization: `Bearer ${bytesOf(given.token)}` }
    : { 'X-Tokenway-Actor': bytesOf(given.actor), 'X-Tokenway-Groups': bytesOf(given.groups.join(',')) };
}
