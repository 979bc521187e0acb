import { isIP } from 'node:net';
import { Client, Filter, InvalidCredentialsError, NoSuchObjectError, type Entry } from 'ldapts';
import { TokenwayError } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import type { Group, Identity, Member, User } from './identity';
import type { LdapSettings, Search } from './ldap-settings';

const TIMEOUT = 3_000;

/** A server spells an attribute's name as its schema does, whatever was asked for. */
function valuesOf(entry: Entry, attribute: string): string[] {
  const key = Object.keys(entry).find((each) => each.toLowerCase() === attribute.toLowerCase());
  return [key === undefined ? [] : (entry[key] ?? [])].flat().map(String);
}

/** Each question has a connection of its own, so that none finds one that has gone stale, or that a user is bound to. */
export class LdapIdentity implements Identity {
  constructor(private readonly settings: LdapSettings) {}

  async signIn(user: string, password: string): Promise<User | null> {
    // A server takes a bind with no password for an anonymous one, and lets it succeed.
    if (password === '') return null;
    return this.connected(async (client) => {
      const entry = await this.userEntry(client, user);
      try {
        if (entry) await client.bind(entry.dn, password);
      } catch (error) {
        if (error instanceof InvalidCredentialsError) return null;
        throw error;
      }
      return entry ? this.userIn(entry) : null;
    });
  }

  findUser(id: string): Promise<User | null> {
    return this.connected(async (client) => {
      const entry = await this.userEntry(client, id);
      return entry ? this.userIn(entry) : null;
    });
  }

  findGroup(id: string): Promise<Group | null> {
    return this.connected(async (client) => {
      const [entry] = await this.search(client, this.settings.groups, id);
      return entry ? this.groupIn(entry) : null;
    });
  }

  groupsOf(user: string): Promise<Group[]> {
    return this.connected(async (client) => {
      const entry = await this.userEntry(client, user);
      const found = entry
        ? await this.search(client, this.settings.groupsOfUser, entry.dn, this.userIn(entry).id)
        : [];
      return found.map((each) => this.groupIn(each));
    });
  }

  membersOf(group: string): Promise<Member[]> {
    const { membersOfGroup, attributes, roles } = this.settings;
    return this.connected(async (client) => {
      const [entry] = await this.search(client, membersOfGroup, group);
      const members: Member[] = [];
      for (const [role, attribute] of [[undefined, attributes.member] as const, ...roles]) {
        for (const value of entry ? valuesOf(entry, attribute) : []) {
          const user = await this.userAt(client, value);
          if (user !== undefined) members.push({ user, role });
        }
      }
      return members;
    });
  }

  private userIn(entry: Entry): User {
    const { user, name, email } = this.settings.attributes;
    return {
      id: valuesOf(entry, user)[0] ?? entry.dn,
      name: valuesOf(entry, name)[0],
      email: valuesOf(entry, email)[0],
    };
  }

  private groupIn(entry: Entry): Group {
    const { group, type, email } = this.settings.attributes;
    return {
      id: valuesOf(entry, group)[0] ?? entry.dn,
      type: valuesOf(entry, type)[0],
      email: valuesOf(entry, email)[0],
    };
  }

  /** A name that fits several people is nobody's. */
  private async userEntry(client: Client, id: string): Promise<Entry | undefined> {
    const [entry, other] = await this.search(client, this.settings.users, id);
    return other ? undefined : entry;
  }

  /** A group names a member by DN or, if it is a POSIX group, by id. The entry may be gone, or be another group's. */
  private async userAt(client: Client, member: string): Promise<string | undefined> {
    if (!member.includes('=')) return member || undefined;
    const { user } = this.settings.attributes;
    try {
      const { searchEntries } = await client.search(member, { scope: 'base', attributes: [user] });
      return searchEntries.flatMap((entry) => valuesOf(entry, user))[0];
    } catch (error) {
      if (error instanceof NoSuchObjectError) return undefined;
      throw error;
    }
  }

  private async search(client: Client, { base, filter }: Search, ...names: string[]): Promise<Entry[]> {
    const { scope, attributes, roles } = this.settings;
    if (names.includes('')) return [];
    const { searchEntries } = await client.search(base, {
      scope,
      filter: filter.replace(/\{(\d)\}/g, (_, index: string) =>
        Filter.escape(names[Number(index)] ?? names[0] ?? ''),
      ),
      attributes: [...Object.values(attributes), ...roles.map(([, attribute]) => attribute)],
    });
    return searchEntries;
  }

  private async connected<T>(ask: (client: Client) => Promise<T>): Promise<T> {
    const { url, startsTls, authority, bind } = this.settings;
    const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
    const tlsOptions = { ca: authority, host, servername: isIP(host) ? undefined : host };
    // The library takes any TLS options to mean that the connection begins with TLS.
    const client = new Client({
      url,
      timeout: TIMEOUT,
      connectTimeout: TIMEOUT,
      ...(url.startsWith('ldaps:') && { tlsOptions }),
    });
    try {
      if (startsTls) await client.startTLS(tlsOptions);
      if (bind) await client.bind(bind.user, bind.password);
      return await ask(client);
    } catch (error) {
      const reason =
        error instanceof InvalidCredentialsError
          ? 'it refuses ldap.bind.user and ldap.bind.pwd'
          : error instanceof NoSuchObjectError
            ? 'it has no such ldap.user.ctx or ldap.role.ctx'
            : messageOf(error);
      throw new TokenwayError('unavailable', `The directory at ${url} cannot be asked: ${reason}.`, [], {
        cause: error,
      });
    } finally {
      void client.unbind().catch(() => undefined);
    }
  }
}
