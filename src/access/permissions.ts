import { quoted } from '../model/diagnostics';

/** `administer` includes the others. */
export const PERMISSIONS = [
  'deploy',
  'start',
  'read',
  'signal',
  'work',
  'publish',
  'operate',
  'monitor',
  'administer',
] as const;
export type Permission = (typeof PERMISSIONS)[number];

/** These can be given for one process, as `start:expense`. */
const PER_PROCESS: readonly string[] = ['start', 'read', 'signal'];

/** Everybody who is signed in has this role, unless the configuration names its members. */
export const BASIC_ROLE = 'user';

export const BUILT_IN_ROLES: Readonly<Record<string, readonly Permission[]>> = {
  [BASIC_ROLE]: ['work'],
  reader: ['read'],
  developer: ['deploy', 'start', 'read', 'signal', 'publish'],
  operator: ['start', 'read', 'signal', 'publish', 'operate', 'monitor'],
  monitor: ['monitor'],
  admin: ['administer'],
};

export function isTokenways(permission: string): permission is Permission {
  return PERMISSIONS.some((each) => each === permission);
}

/** An application's own permissions have a dot, so that a slip in one of ours is not taken for one. */
export function objectionToGrant(grant: string): string | undefined {
  const [permission = '', ...process] = grant.split(':');
  if (!isTokenways(permission) && !permission.includes('.'))
    return `expected one of ${quoted(PERMISSIONS)}, or one of your own with a dot, such as "claims.waive"`;
  if (process.length > 0 && isTokenways(permission) && !PER_PROCESS.includes(permission))
    return `only ${quoted(PER_PROCESS)} can be given for one process`;
  return grant.endsWith(':') ? 'expected the name of a process after the colon' : undefined;
}

export function covers(grant: string, permission: string, process: string | undefined): boolean {
  return (
    grant === permission ||
    (process !== undefined && grant === `${permission}:${process}`) ||
    (grant === 'administer' && isTokenways(permission))
  );
}
