/** Who the people are. A file, LDAP and an application's own store all answer these questions. */

export interface User {
  id: string;
  name?: string;
  email?: string;
}

export interface Group {
  id: string;
  /** Such as `hierarchy`. jPDL's `group(…)` step goes by it. */
  type?: string;
  parent?: string;
  /** Without one, mail for the group goes to its members. */
  email?: string;
}

export interface Member {
  user: string;
  /** Such as `boss`. jPDL's `member(…)` step goes by it. */
  role?: string;
}

/** `null` and an empty list mean that there is none. One that cannot tell must reject. */
export interface Identity {
  /** `null` for a wrong password and for an unknown user alike. */
  signIn(user: string, password: string): Promise<User | null>;
  findUser(id: string): Promise<User | null>;
  findGroup(id: string): Promise<Group | null>;
  groupsOf(user: string): Promise<Group[]>;
  membersOf(group: string): Promise<Member[]>;
}

export const IDENTITY_METHODS = [
  'signIn',
  'findUser',
  'findGroup',
  'groupsOf',
  'membersOf',
] satisfies (keyof Identity)[];

/** A file or a setting that describes no usable identity. */
export class IdentityError extends Error {}

/** A user's address, a group's own, or those of its members. Empty if the name is not known, or has none. */
export async function addressesOf(identity: Identity, name: string): Promise<string[]> {
  const found = (await identity.findUser(name)) ?? (await identity.findGroup(name));
  if (found?.email !== undefined) return [found.email];
  const addresses = new Set<string>();
  for (const user of new Set(found ? (await identity.membersOf(name)).map((member) => member.user) : [])) {
    const email = (await identity.findUser(user))?.email;
    if (email !== undefined) addresses.add(email);
  }
  return [...addresses];
}
