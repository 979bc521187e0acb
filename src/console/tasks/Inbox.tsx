import { keepPreviousData } from '@tanstack/react-query';
import { CircleCheckBig } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskPage, TaskSummary } from '../../client';
import { useApi } from '../api';
import { Empty, Loaded, Page, PageHeader, Pager, Table, Time, usePaging, type Column } from '../ui';
import { Due, StateBadge, titleOf } from './labels';

const COLUMNS: Column<TaskSummary>[] = [
  { header: 'Task', cell: titleOf },
  { header: 'Process', cell: ({ process }) => process },
  { header: 'State', cell: ({ state }) => <StateBadge state={state} /> },
  { header: 'Due', cell: ({ due }) => due && <Due due={due} /> },
  { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, isMinor: true },
];

export function Inbox(): ReactNode {
  const paging = usePaging(null);
  const page = useApi<TaskPage>(
    '/tasks',
    { limit: 25, cursor: paging.cursor },
    { refetchInterval: 5_000, placeholderData: keepPreviousData },
  );
  return (
    <Page>
      <PageHeader title="Tasks" />
      <Loaded query={page}>
        {({ items, next }) => (
          <>
            <Table
              label="Tasks"
              columns={COLUMNS}
              rows={items}
              keyOf={({ id }) => id}
              empty={<Empty icon={CircleCheckBig} title="Nothing to do" />}
            />
            <Pager paging={paging} next={next} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
