import type { Person } from '../engine/commands/shapes';
import type { HandlerCall } from '../engine/handler-protocol';
import type { Acting } from './handler';
import { checkText } from './recorder';

export type Permits = (person: Person, permission: string, process?: string) => Promise<boolean>;

export function actingIn(
  { by, instance }: Pick<HandlerCall, 'by' | 'instance'>,
  permits: Permits | undefined,
): Acting {
  const hasPermission = async (permission: string): Promise<boolean> => {
    checkText(permission, 'A permission');
    return by !== undefined && permits !== undefined && (await permits(by, permission, instance.process));
  };
  return {
    actorId: by?.actor ?? null,
    hasPermission,
    async checkPermission(permission): Promise<void> {
      if (await hasPermission(permission)) return;
      const message = by
        ? `${by.actor} lacks the permission "${permission}".`
        : `This needs the permission "${permission}", and it is not done on anybody's behalf.`;
      throw Object.assign(new Error(message), { name: 'java.lang.SecurityException' });
    },
  };
}
