import { createHmac, randomBytes } from 'node:crypto';
import type { Group, Identity, Member, User } from './identity';

/** An identity that is all in memory, as one from a file is. */
export class Roster implements Identity {
  private readonly users: Map<string, User>;
  private readonly groups: Map<string, Group>;
  /** Of right passwords. A hash is slow on purpose, and HTTP's Basic scheme sends the password with every request. */
  private readonly proofs = new Set<string>();
  private readonly salt = randomBytes(16);

  constructor(
    users: readonly User[],
    groups: readonly Group[],
    private readonly memberships: readonly (Member & { group: string })[],
    /** It is asked about unknown users too. */
    private readonly isPasswordOf: (user: string, password: string) => boolean | Promise<boolean>,
  ) {
    this.users = new Map(users.map((user) => [user.id, user]));
    this.groups = new Map(groups.map((group) => [group.id, group]));
  }

  async signIn(user: string, password: string): Promise<User | null> {
    const proof = createHmac('sha256', this.salt)
      .update(JSON.stringify([user, password]))
      .digest('base64');
    if (password === '' || !(this.proofs.has(proof) || (await this.isPasswordOf(user, password))))
      return null;
    this.proofs.add(proof);
    return this.findUser(user);
  }

  findUser(id: string): Promise<User | null> {
    return Promise.resolve(this.users.get(id) ?? null);
  }

  findGroup(id: string): Promise<Group | null> {
    return Promise.resolve(this.groups.get(id) ?? null);
  }

  groupsOf(user: string): Promise<Group[]> {
    const ids = new Set(this.memberships.flatMap((each) => (each.user === user ? each.group : [])));
    return Promise.resolve([...ids].flatMap((id) => this.groups.get(id) ?? []));
  }

  membersOf(group: string): Promise<Member[]> {
    return Promise.resolve(
      this.memberships.flatMap(({ group: id, ...member }) => (id === group ? member : [])),
    );
  }
}
