import { Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeployedProcess, InstanceSummary, Page as Listed } from '../../client';
import { tally } from '../../diagram/marks';
import { path, useApi } from '../api';
import { LongTable } from '../instances/LongTable';
import { useSession } from '../session';
import { Badge, Empty, Loaded, Page, PageHeader, TextField, Time, useFilters, type Column } from '../ui';
import { ProcessName } from './labels';

/** One list serves all processes, where counting each would be a call of its own. With more than a page, it gives lower bounds. */
function useTally(query: { state: 'active' } | { incidents: true }): (process: string) => string | undefined {
  const enabled = useSession().may('read');
  const { data } = useApi<Listed<InstanceSummary>>(
    '/instances',
    { ...query, limit: 1_000 },
    { enabled, refetchInterval: 10_000 },
  );
  const counts = tally(data?.items.map(({ process }) => process) ?? []);
  return (process) =>
    counts
      .get(process)
      ?.toLocaleString()
      .concat(data?.next ? '+' : '');
}

export function ProcessesPage(): ReactNode {
  const { may } = useSession();
  const [{ find }, change] = useFilters({ find: '' });
  const processes = useApi<Listed<DeployedProcess>>('/processes', {}, { refetchInterval: 10_000 });
  const [active, troubled] = [useTally({ state: 'active' }), useTally({ incidents: true })];
  const counts: Column<DeployedProcess>[] = [
    { header: 'Active', cell: ({ process }) => active(process), align: 'end' },
    {
      header: 'With incidents',
      cell: ({ process }) => troubled(process) && <Badge tone="danger">{troubled(process)}</Badge>,
      align: 'end',
    },
  ];
  return (
    <Page>
      <PageHeader
        title="Processes"
        actions={
          <TextField
            type="search"
            label="Find a process"
            placeholder="Find a process"
            hidesLabel
            value={find}
            onChange={(text) => change({ find: text })}
          />
        }
      />
      <Loaded query={processes}>
        {({ items }) => (
          <LongTable
            label="Processes"
            rows={items
              .filter(
                ({ process, title = '' }) =>
                  may('read', process) &&
                  `${title} ${process}`.toLowerCase().includes(find.trim().toLowerCase()),
              )
              .sort((a, b) => a.process.localeCompare(b.process))}
            keyOf={({ process }) => process}
            linkOf={({ process }) => path`/processes/${process}`}
            columns={[
              { header: 'Process', cell: (each) => <ProcessName {...each} /> },
              { header: 'Version', cell: ({ version }) => version, align: 'end' },
              ...(may('read') ? counts : []),
              {
                header: 'Deployed',
                cell: ({ deployedAt }) => <Time value={deployedAt} />,
                align: 'end',
                isMinor: true,
              },
            ]}
            empty={
              find ? (
                <Empty title="No process has that name" />
              ) : (
                <Empty icon={Workflow} title="No process is deployed">
                  <code>tokenway deploy FILE</code> deploys one.
                </Empty>
              )
            }
          />
        )}
      </Loaded>
    </Page>
  );
}
