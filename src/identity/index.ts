import path from 'node:path';
import { readSourceFile } from '../readers/files';
import { parseProperties } from '../readers/settings/properties';
import { readIdentityFile } from './file';
import type { Identity } from './identity';
import { readJbossFiles } from './jboss-files';
import { LdapIdentity } from './ldap';
import { ldapSettingsOf } from './ldap-settings';

type Properties = Record<string, string | undefined>;

/** Where users and groups come from. Of several sources of LDAP properties, files or objects, the later ones win. */
export type IdentityConfig =
  | { file: string }
  | { users: string; roles?: string }
  | { ldap: string | Properties | (string | Properties)[] }
  | Identity;

/** Also gives the files that it has read. */
export function openIdentity(
  config: IdentityConfig,
  folder: string,
): { identity: Identity; files: string[] } {
  const files: string[] = [];
  const file = (name: string): string => (files[files.length] = path.resolve(folder, name));
  if ('signIn' in config) return { identity: config, files };
  if ('file' in config) return { identity: readIdentityFile(file(config.file)), files };
  if ('users' in config)
    return { identity: readJbossFiles(file(config.users), config.roles && file(config.roles)), files };
  const properties = [config.ldap]
    .flat()
    .flatMap((source): [string, string][] =>
      typeof source === 'string'
        ? [...parseProperties(readSourceFile(file(source)).content)].map(([key, { value }]) => [key, value])
        : Object.entries(source).filter((entry): entry is [string, string] => entry[1] !== undefined),
    );
  return { identity: new LdapIdentity(ldapSettingsOf(new Map(properties), folder)), files };
}
