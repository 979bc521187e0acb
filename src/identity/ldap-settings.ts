/** The `ldap.*` properties of jBPM's user and group callbacks. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { FilterParser } from 'ldapts';
import { messageOf } from '../model/diagnostics';
import { IdentityError } from './identity';

export interface Search {
  base: string;
  /** `{0}` stands for the name. */
  filter: string;
}

export interface LdapSettings {
  url: string;
  startsTls: boolean;
  authority?: Buffer;
  bind?: { user: string; password: string };
  scope: 'base' | 'one' | 'sub';
  users: Search;
  groups: Search;
  groupsOfUser: Search;
  membersOfGroup: Search;
  attributes: Record<'user' | 'group' | 'name' | 'email' | 'member' | 'type', string>;
  /** By role, the group's attribute that names those who have it. */
  roles: [role: string, attribute: string][];
}

const SCOPES = new Map<string, LdapSettings['scope']>([
  ['OBJECT_SCOPE', 'base'],
  ['ONELEVEL_SCOPE', 'one'],
  ['SUBTREE_SCOPE', 'sub'],
]);

export function ldapSettingsOf(properties: ReadonlyMap<string, string>, folder: string): LdapSettings {
  const given = (...keys: string[]): string | undefined =>
    keys.map((key) => properties.get(key)?.trim()).find(Boolean);
  const required = (...keys: string[]): string => {
    const value = given(...keys);
    if (value === undefined) throw new IdentityError(`The LDAP property ${keys.at(-1) ?? ''} is missing.`);
    return value;
  };
  const filter = (...keys: string[]): string => {
    const written = required(...keys);
    const key = keys.find((each) => given(each)) ?? '';
    if (!written.includes('{0}'))
      throw new IdentityError(`The LDAP property ${key} needs a {0} for the name.`);
    try {
      // The parser lets this pass.
      if (written.split('(').length !== written.split(')').length)
        throw new Error('its brackets do not match');
      FilterParser.parseString(written.replace(/\{\d\}/g, 'x'));
    } catch (error) {
      throw new IdentityError(`The LDAP property ${key} is no filter: ${messageOf(error)}`);
    }
    return written;
  };

  const written = required('java.naming.provider.url', 'ldap.url');
  const url =
    given('java.naming.security.protocol') === 'ssl' ? written.replace(/^ldap:/, 'ldaps:') : written;
  if (!/^ldaps?:\/\/[^/\s]+\/?$/.test(url))
    throw new IdentityError('The LDAP property ldap.url must look like ldaps://host:636.');
  const scope = SCOPES.get(given('ldap.search.scope') ?? 'ONELEVEL_SCOPE');
  if (!scope)
    throw new IdentityError(
      `The LDAP property ldap.search.scope must be one of ${[...SCOPES.keys()].join(', ')}.`,
    );
  const dnKey = ['ldap.user.id.dn', 'ldap.entity.id.dn'].find((key) => given(key) === 'true');
  if (dnKey)
    throw new IdentityError(
      `The LDAP property ${dnKey} is not supported: users and groups go by their short names.`,
    );
  const user = given('ldap.bind.user', 'java.naming.security.principal');
  const authority = given('ldap.tls.ca');

  return {
    url,
    scope,
    startsTls: given('ldap.starttls') === 'true' && url.startsWith('ldap:'),
    authority: authority === undefined ? undefined : readAuthority(path.resolve(folder, authority)),
    // With no password, a server takes a bind for an anonymous one.
    bind:
      user === undefined
        ? undefined
        : { user, password: required('java.naming.security.credentials', 'ldap.bind.pwd') },
    users: { base: required('ldap.user.ctx'), filter: filter('ldap.user.filter') },
    groups: { base: required('ldap.role.ctx'), filter: filter('ldap.role.filter') },
    groupsOfUser: {
      base: required('ldap.user.roles.ctx', 'ldap.role.ctx'),
      filter: filter('ldap.user.roles.filter'),
    },
    membersOfGroup: {
      base: required('ldap.role.ctx'),
      filter: filter('ldap.role.members.filter', 'ldap.role.filter'),
    },
    attributes: {
      user: given('ldap.user.attr.id') ?? 'uid',
      group: given('ldap.roles.attr.id', 'ldap.role.attr.id') ?? 'cn',
      name: given('ldap.name.attr.id') ?? 'displayName',
      email: given('ldap.email.attr.id') ?? 'mail',
      member: given('ldap.member.attr.id') ?? 'member',
      type: given('ldap.type.attr.id') ?? 'businessCategory',
    },
    roles: [...properties].flatMap(([key, attribute]): [string, string][] =>
      key.startsWith('ldap.member.role.') ? [[key.slice('ldap.member.role.'.length), attribute.trim()]] : [],
    ),
  };
}

function readAuthority(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new IdentityError(`The file that ldap.tls.ca names cannot be read: ${messageOf(error)}`);
  }
}
