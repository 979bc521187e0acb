/** Who a name on the command line is. The CLI reaches Temporal, and so is trusted: it asks for no password. */
import { openAccess, type OpenedAccess } from '../access/open';
import type { Person } from '../client';
import { loadForClient } from '../worker/configuration/load';
import { print, printJson, table } from './output';

export async function loadAccess(file: string | undefined): Promise<OpenedAccess> {
  const { config, folder } = await loadForClient(file, ['identity', 'authorization']);
  return openAccess(config, folder);
}

/** With `groups`, the identity is not asked. */
export function personNamed(
  { authorization }: OpenedAccess,
  actor: string,
  groups?: string[],
): Promise<Person> {
  return groups ? authorization.personOf({ actor, groups }) : authorization.userNamed(actor);
}

export async function printPermissions(
  name: string,
  options: { config?: string; group?: string[]; json?: boolean },
): Promise<void> {
  const access = await loadAccess(options.config);
  const person = await personNamed(access, name, options.group);
  const standing = await access.authorization.standingOf(person);
  if (options.json) return printJson(standing);
  const { groups, roles, permissions } = standing;
  print(
    table(
      Object.entries({ Groups: groups, Roles: roles, Permissions: permissions }).map(([label, names]) => [
        label,
        names.join(', ') || 'none',
      ]),
    ),
  );
}
