import type { ReactNode } from 'react';
import type { InstanceFilter } from '../../client';
import { Tabs } from '../ui';

const SHOWN = {
  active: { label: 'Active', filter: { state: 'active' } },
  incidents: { label: 'With incidents', filter: { incidents: true } },
  completed: { label: 'Completed', filter: { state: 'completed' } },
  aborted: { label: 'Aborted', filter: { state: 'aborted' } },
} satisfies Record<string, { label: string; filter: InstanceFilter }>;

interface Props {
  /** As the address has it. */
  value: string;
  onChange(value: string): void;
  children(filter: InstanceFilter): ReactNode;
}

export function StateTabs({ value, onChange, children }: Props): ReactNode {
  const tabs = Object.entries(SHOWN).map(([id, each]) => ({ id, ...each }));
  const { filter } = tabs.find(({ id }) => id === value) ?? SHOWN.active;
  return (
    <Tabs label="State" tabs={tabs} value={value} onChange={onChange}>
      {children(filter)}
    </Tabs>
  );
}
