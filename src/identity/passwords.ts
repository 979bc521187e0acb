import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** One of the settings that OWASP gives as equal: 32 MB, three times over. */
const COST = { ln: 15, r: 8, p: 3 };

/** In the PHC string format, so that the cost can be raised without spoiling the hashes that exist. */
export const PASSWORD_HASH =
  /^\$scrypt\$ln=([1-9]|1[0-8]),r=([1-8]),p=([1-9])\$([A-Za-z0-9+/]{11,})\$([A-Za-z0-9+/]{43})$/;

function derive(password: string, salt: Buffer, { ln, r, p }: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    // One password can be typed as different characters, such as é or e with an accent.
    scrypt(password.normalize('NFKC'), salt, 32, { N: 2 ** ln, r, p, maxmem: 2 ** 29 }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const encoded = [salt, await derive(password, salt, COST)].map((bytes) =>
    bytes.toString('base64').replace(/=+$/, ''),
  );
  return `$scrypt$ln=${COST.ln},r=${COST.r},p=${COST.p}$${encoded.join('$')}`;
}

/** It takes as long with no hash, so that the time does not tell which users exist. */
export async function matchesHash(password: string, hash: string | undefined): Promise<boolean> {
  const [, ln, r, p, salt = '', key] = PASSWORD_HASH.exec(hash ?? '') ?? [];
  const cost = key === undefined ? COST : { ln: Number(ln), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, 'base64'), cost);
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

export function isSameText(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
