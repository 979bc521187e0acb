/** A gateway with no authentication serves only its own machine, and believes who the headers say that the caller is. */
import { isUtf8 } from 'node:buffer';
import type { Request } from 'express';
import { z } from 'zod';
import type { Authorization } from '../../access/authorization';
import { PERMISSIONS, type Permission } from '../../access/permissions';
import { Caller } from '../caller';
import { parse } from '../problems';
import { name } from '../requests';

/** What the user that the headers name may do, where no roles are configured. */
const ORDINARY: readonly Permission[] = ['start', 'read', 'signal', 'work', 'publish'];

// An empty name must not fall back to the administrator.
const named = z.object({ 'X-Tokenway-Actor': name, 'X-Tokenway-Groups': z.array(name) });

/** Node reads a header's bytes as Latin-1, and names are sent in UTF-8. */
export function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

export async function callerInHeaders(
  request: Request,
  authorization: Authorization | undefined,
): Promise<Caller> {
  const [user, list] = ['X-Tokenway-Actor', 'X-Tokenway-Groups'].map((header) => {
    const value = request.get(header);
    return value && textOf(Buffer.from(value, 'latin1'));
  });
  if (user === undefined && list === undefined) return Caller.having(PERMISSIONS);
  const given = {
    'X-Tokenway-Actor': user,
    'X-Tokenway-Groups': (list ?? '')
      .split(',')
      .map((group) => group.trim())
      .filter(Boolean),
  };
  const { 'X-Tokenway-Actor': actor, 'X-Tokenway-Groups': groups } = parse(named, given, 'header');
  return authorization
    ? Caller.of(await authorization.personOf({ actor, groups }), authorization)
    : Caller.having(ORDINARY, { actor, groups });
}
