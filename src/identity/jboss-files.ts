/** The `users.properties` and `roles.properties` that jBPM's console and its application server have. */
import { createHash } from 'node:crypto';
import { decodeText } from '../readers/encoding';
import { readSourceFile } from '../readers/files';
import { parseProperties } from '../readers/settings/properties';
import type { Identity } from './identity';
import { isSameText, matchesHash, PASSWORD_HASH } from './passwords';
import { Roster } from './roster';

export function readJbossFiles(usersFile: string, rolesFile: string | undefined): Identity {
  const { content } = readSourceFile(usersFile);
  const passwords = parseProperties(content);
  // The server's add-user tool names its realm in a comment, and then stores digests.
  const realm = /^#\$REALM_NAME=([^$]*)\$/m.exec(decodeText(content))?.[1];
  const roles = rolesFile === undefined ? [] : [...parseProperties(readSourceFile(rolesFile).content)];
  const memberships = roles.flatMap(([user, { value }]) =>
    value.split(',').flatMap((group) => (group.trim() === '' ? [] : { user, group: group.trim() })),
  );

  return new Roster(
    [...new Set([...passwords.keys(), ...roles.map(([user]) => user)])].map((id) => ({ id })),
    memberships.map(({ group }) => ({ id: group })),
    memberships,
    (user, given) => {
      const stored = passwords.get(user)?.value ?? '';
      if (PASSWORD_HASH.test(stored.trim())) return matchesHash(given, stored.trim());
      return realm === undefined
        ? isSameText(given, stored)
        : isSameText(
            createHash('md5').update(`${user}:${realm}:${given}`).digest('hex'),
            stored.trim().toLowerCase(),
          );
    },
  );
}
