import { TokenwayError } from '../client/errors';
import type { Person } from '../engine/commands/shapes';
import type { Identity } from '../identity/identity';
import { own } from '../model/json';
import { BASIC_ROLE, BUILT_IN_ROLES, covers, isTokenways, PERMISSIONS } from './permissions';
import type { AuthorizationConfig } from './settings';

export interface Standing {
  actor: string | null;
  groups: string[];
  roles: string[];
  permissions: string[];
}

/** What people may do: by their roles, and then by the application's own say. */
export class Authorization {
  constructor(
    private readonly config: AuthorizationConfig = {},
    private readonly identity?: Identity,
  ) {}

  /** With the groups that the identity has for them, unless they come with their own. */
  async personOf(who: Person): Promise<Person> {
    const person = await this.withGroups(who);
    return (await this.permits(person, 'administer')) ? { ...person, isAdministrator: true } : person;
  }

  /** Rejects if there is an identity, and that does not know them. */
  async userNamed(name: string): Promise<Person> {
    const user = this.identity ? await this.identity.findUser(name) : { id: name };
    if (!user) throw new TokenwayError('not-found', `There is no user "${name}".`);
    return this.personOf({ actor: user.id });
  }

  /** Whether a yes for all processes is one for each. */
  get isUniform(): boolean {
    return this.config.decide === undefined;
  }

  readonly permits = async (who: Person, permission: string, process?: string): Promise<boolean> => {
    const person = await this.withGroups(who);
    const byRoles = this.grantsOf(person).some((grant) => covers(grant, permission, process));
    // An answer that is not quite a yes is a no.
    const verdict: unknown = this.config.decide
      ? await this.config.decide({ person, permission, process, byRoles })
      : byRoles;
    return verdict === true;
  };

  /** All that can be said in advance. `decide` may answer otherwise for one process, or for the application's own. */
  async standingOf(person: Person): Promise<Standing> {
    const held = await Promise.all(PERMISSIONS.map((permission) => this.permits(person, permission)));
    const permissions = [
      ...PERMISSIONS.filter((_, index) => held[index]),
      ...this.grantsOf(person).filter((grant) => !isTokenways(grant)),
    ];
    return { actor: person.actor, groups: person.groups ?? [], roles: this.rolesOf(person), permissions };
  }

  private rolesOf({ actor, groups = [] }: Person): string[] {
    return Object.keys({ ...BUILT_IN_ROLES, ...this.config.roles }).filter((name) => {
      const role = own(this.config.roles, name);
      if (!role?.users && !role?.groups) return name === BASIC_ROLE || groups.includes(name);
      return role.users?.includes(actor) === true || role.groups?.some((group) => groups.includes(group));
    });
  }

  private grantsOf(person: Person): string[] {
    const grants = this.rolesOf(person).flatMap(
      (name): readonly string[] =>
        own(this.config.roles, name)?.permissions ?? own(BUILT_IN_ROLES, name) ?? [],
    );
    return [...new Set(person.isAdministrator ? ['administer', ...grants] : grants)];
  }

  private async withGroups(person: Person): Promise<Person> {
    if (person.groups) return person;
    const groups = (await this.identity?.groupsOf(person.actor)) ?? [];
    return { ...person, groups: groups.map(({ id }) => id) };
  }
}
