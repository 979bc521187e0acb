import type { Authorization, Standing } from '../access/authorization';
import type { Permission } from '../access/permissions';
import { TokenwayError, type Person } from '../client';
import { asking } from './authentication/refusals';

/** Who is calling, and what they may do. */
export class Caller {
  static readonly NOBODY = Caller.having([]);

  private constructor(
    /** Absent on a public route, and for the administrator of a gateway with no authentication. */
    readonly person: Person | undefined,
    readonly may: (permission: Permission, process?: string) => Promise<boolean>,
    readonly standing: () => Promise<Standing>,
    /** A permission that they have for all processes, they have for each. */
    readonly isUniform = true,
  ) {}

  static of(person: Person, authorization: Authorization): Caller {
    return new Caller(
      person,
      (permission, process) =>
        asking("The application's authorization", () => authorization.permits(person, permission, process)),
      () => authorization.standingOf(person),
      authorization.isUniform,
    );
  }

  /** One whom no roles decide about. */
  static having(permissions: readonly Permission[], person?: Person): Caller {
    const { actor = null, groups = [] } = person ?? {};
    return new Caller(
      person,
      (permission) => Promise.resolve(permissions.includes(permission)),
      () => Promise.resolve({ actor, groups, roles: [], permissions: [...permissions] }),
    );
  }

  async check(permission: Permission): Promise<void> {
    if (!(await this.may(permission))) throw this.lacking(permission);
  }

  lacking(permission: Permission): TokenwayError {
    return new TokenwayError(
      'forbidden',
      `${this.person?.actor ?? 'The caller'} lacks the permission "${permission}" for this.`,
    );
  }
}
