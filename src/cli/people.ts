/** Who a name on the command line is. The CLI reaches Temporal, and so is trusted: it asks for no password. */
import type { Authorization } from '../access/authorization';
import { openAccess } from '../access/open';
import type { Person } from '../client';
import { ACCESS_KEYS, loadForClient, type LoadedConfig } from '../worker/configuration/load';
import { print, printJson, table } from './output';

/** With `groups`, the identity is not asked. */
function personIn(authorization: Authorization, actor: string, groups?: string[]): Promise<Person> {
  return groups ? authorization.personOf({ actor, groups }) : authorization.userNamed(actor);
}

export function personNamed(
  { config, folder }: LoadedConfig,
  actor: string,
  groups?: string[],
): Promise<Person> {
  return personIn(openAccess(config, folder).authorization, actor, groups);
}

export async function printPermissions(
  name: string,
  options: { config?: string; group?: string[]; json?: boolean },
): Promise<void> {
  const { config, folder } = await loadForClient(options.config, ACCESS_KEYS);
  const { authorization } = openAccess(config, folder);
  const standing = await authorization.standingOf(await personIn(authorization, name, options.group));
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
