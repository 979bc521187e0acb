import type { ReactNode } from 'react';
import type { Permission } from '../../access/permissions';
import { useSession } from './session';

export function Permitted({ to, children }: { to: Permission; children: ReactNode }): ReactNode {
  return useSession().may(to) && children;
}
