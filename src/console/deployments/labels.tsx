import type { ReactNode } from 'react';
import { Badge } from '../ui';

export function ActiveBadge({ isActive }: { isActive: boolean }): ReactNode {
  return isActive ? <Badge tone="success">Active</Badge> : <Badge>Deactivated</Badge>;
}

export type Content<T> = T & { kind: 'Process' | 'Rule set'; name: string };

/** Its processes and its rule sets, in one list. */
export function contentsOf<P extends { process: string }, R extends { ruleSet: string }>({
  processes,
  ruleSets,
}: {
  processes: P[];
  ruleSets: R[];
}): Content<P | R>[] {
  return [
    ...processes.map((each) => ({ ...each, kind: 'Process' as const, name: each.process })),
    ...ruleSets.map((each) => ({ ...each, kind: 'Rule set' as const, name: each.ruleSet })),
  ];
}
