import { Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSession } from '../session';
import { Empty, LinkButton, Page, PageHeader, useFilters } from '../ui';
import { InstanceTable } from './InstanceTable';
import { StateTabs } from './StateTabs';

export function InstancesPage(): ReactNode {
  const { may } = useSession();
  const [{ show }, change] = useFilters({ show: 'active' });
  return (
    <Page>
      <PageHeader title="Instances" />
      {may('read') ? (
        <StateTabs value={show} onChange={(chosen) => change({ show: chosen })}>
          {(filter) => <InstanceTable filter={filter} />}
        </StateTabs>
      ) : (
        <Empty
          icon={Workflow}
          title="Choose a process"
          action={<LinkButton to="/processes">Processes</LinkButton>}
        >
          You may read the instances of some processes, and each lists its own.
        </Empty>
      )}
    </Page>
  );
}
