import './deployments.css';
import { keepPreviousData } from '@tanstack/react-query';
import { Package, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import type { DeploymentView, Page as Listed } from '../../client';
import { path, useApi } from '../api';
import { useSession } from '../session';
import {
  Empty,
  Loaded,
  NotFound,
  Opener,
  Page,
  PageHeader,
  Pager,
  Table,
  Time,
  usePaging,
  type Column,
} from '../ui';
import { Deploy } from './Deploy';
import { DeploymentPage } from './DeploymentPage';
import { ActiveBadge, contentsOf } from './labels';

const NAMED = 3;

function summaryOf(deployment: DeploymentView): string {
  const names = contentsOf(deployment).map(({ name, version }) => `${name} v${version}`);
  return names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');
}

const COLUMNS: Column<DeploymentView>[] = [
  {
    header: 'Deployment',
    cell: ({ id, name }) => (
      <>
        {name} <span className="muted deployment-number">#{id}</span>
      </>
    ),
  },
  { header: 'Holds', cell: summaryOf },
  { header: 'State', cell: ({ isActive }) => <ActiveBadge isActive={isActive} /> },
  { header: 'By', cell: ({ deployedBy }) => deployedBy, isMinor: true },
  { header: 'Deployed', cell: ({ deployedAt }) => <Time value={deployedAt} /> },
];

function List(): ReactNode {
  const { may } = useSession();
  const paging = usePaging(null);
  const page = useApi<Listed<DeploymentView>>(
    '/deployments',
    { limit: 25, cursor: paging.cursor },
    { enabled: may('read'), refetchInterval: 10_000, placeholderData: keepPreviousData },
  );
  return (
    <Page>
      <PageHeader
        title="Deployments"
        actions={
          may('deploy') && (
            <Opener tone="primary" icon={Upload} label="Deploy">
              {(close) => <Deploy onClose={close} />}
            </Opener>
          )
        }
      />
      {may('read') ? (
        <Loaded query={page}>
          {({ items, next }) => (
            <>
              <Table
                label="Deployments"
                columns={COLUMNS}
                rows={items}
                keyOf={({ id }) => id}
                linkOf={({ id }) => path`/deployments/${id}`}
                empty={
                  <Empty icon={Package} title="Nothing is deployed">
                    A process, rules, an archive or a kjar appears here once it is.
                  </Empty>
                }
              />
              <Pager paging={paging} next={next} />
            </>
          )}
        </Loaded>
      ) : (
        <Empty icon={Package} title="You may deploy">
          Seeing what is deployed needs the permission “read”.
        </Empty>
      )}
    </Page>
  );
}

export default function Deployments(): ReactNode {
  return (
    <Routes>
      <Route index element={<List />} />
      <Route path=":id" element={<DeploymentPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
