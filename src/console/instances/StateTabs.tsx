import type { ReactNode } from 'react';
import type { InstanceFilter } from '../../client';
import { Tabs } from '../ui';

const SHOWN = {
  active: { label: 'Active', filter: { state: 'active' } },
  incidents: { label: 'With incidents', filter: { incidents: true } },
  completed: { label: 'Completed', filter: { state: 'completed' } },
  aborted: { label: 'Aborted', filter: { state: 'aborted' } },
} satisfies Record<string, { label: string; filter: InstanceFilter }>;

export function filterOf(shown: string): Pick<InstanceFilter, 'state' | 'incidents'> {
  return (Object.entries(SHOWN).find(([id]) => id === shown)?.[1] ?? SHOWN.active).filter;
}

interface Props {
  /** As the address has it. */
  value: string;
  onChange(value: string): void;
  children(filter: InstanceFilter): ReactNode;
}

export function StateTabs({ value, onChange, children }: Props): ReactNode {
  const tabs = Object.entries(SHOWN).map(([id, each]) => ({ id, ...each }));
  return (
    <Tabs label="State" tabs={tabs} value={value} onChange={onChange}>
      {children(filterOf(value))}
    </Tabs>
  );
}
