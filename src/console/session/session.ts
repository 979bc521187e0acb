import { createContext, use } from 'react';
import type { Standing } from '../../access/authorization';
import type { Permission } from '../../access/permissions';
import type { SignInMethod } from '../../gateway/authentication';
import { api, queryClient } from '../api';
import { credentials, type Credentials } from '../api/credentials';

export interface Session extends Standing {
  methods: SignInMethod[];
  /** For all processes, or for this one. The gateway still has the last word. */
  may(permission: Permission, process?: string): boolean;
  /** For at least one process. */
  maySome(permission: Permission): boolean;
}

export function sessionOf(standing: Standing, methods: SignInMethod[]): Session {
  const { permissions } = standing;
  return {
    ...standing,
    methods,
    may: (permission, process) =>
      permissions.includes(permission) ||
      (process !== undefined && permissions.includes(`${permission}:${process}`)),
    maySome: (permission) => permissions.some((each) => each.split(':')[0] === permission),
  };
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('useSession() is called outside of <SignedIn>.');
  return session;
}

/** Goes on as somebody else, with nothing left of what the one before has read. */
export function become(given: Credentials | undefined): Promise<void> {
  credentials.set(given);
  return queryClient.resetQueries();
}

export async function signOut(): Promise<void> {
  await api.delete('/session');
  await become(undefined);
}
