import { keepPreviousData } from '@tanstack/react-query';
import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Routes, useParams } from 'react-router';
import type { BulkOperationSummary, Page as Listed } from '../../client';
import { path, useApi } from '../api';
import { ACTIONS } from '../repairs/actions';
import {
  Card,
  Details,
  Empty,
  formatDuration,
  LinkButton,
  Loaded,
  NotFound,
  Page,
  PageHeader,
  Pager,
  Table,
  Time,
  usePaging,
  Values,
  type Column,
} from '../ui';
import { OperationBadges, wordsFor } from './labels';
import { Progress, Stop, useOperation } from './Progress';

const COLUMNS: Column<BulkOperationSummary>[] = [
  {
    header: 'Operation',
    cell: ({ action, filter }) => (
      <>
        {ACTIONS[action].label}
        <span className="table-note">{wordsFor(filter)}</span>
      </>
    ),
  },
  { header: 'State', cell: (operation) => <OperationBadges operation={operation} /> },
  {
    header: 'Done',
    align: 'end',
    cell: ({ done, total }) => `${done.toLocaleString()} of ${total.toLocaleString()}`,
  },
  { header: 'Refused', align: 'end', cell: ({ refused }) => refused > 0 && refused.toLocaleString() },
  { header: 'By', cell: ({ startedBy }) => startedBy, isMinor: true },
  { header: 'Started', cell: ({ startedAt }) => <Time value={startedAt} /> },
];

function List(): ReactNode {
  const paging = usePaging(null);
  const page = useApi<Listed<BulkOperationSummary>>(
    '/bulk-operations',
    { limit: 25, cursor: paging.cursor },
    { refetchInterval: 3_000, placeholderData: keepPreviousData },
  );
  return (
    <Page>
      <PageHeader title="Bulk operations" />
      <Loaded query={page}>
        {({ items, next }) => (
          <>
            <Table
              label="Bulk operations"
              columns={COLUMNS}
              rows={items}
              keyOf={({ id }) => id}
              linkOf={({ id }) => path`/operations/${id}`}
              empty={
                <Empty
                  icon={ListChecks}
                  title="No bulk operations"
                  action={<LinkButton to="/instances">Find instances</LinkButton>}
                >
                  Select instances, or filter them, to repair many at once.
                </Empty>
              }
            />
            <Pager paging={paging} next={next} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function One(): ReactNode {
  const { id = '' } = useParams();
  return (
    <Page>
      <Loaded query={useOperation(id)}>
        {(operation) => {
          const { action, filter, options, startedAt, startedBy, endedAt } = operation;
          return (
            <>
              <PageHeader
                title={ACTIONS[action].label}
                subtitle={wordsFor(filter)}
                back={{ to: '/operations', label: 'Bulk operations' }}
                badges={<OperationBadges operation={operation} />}
                actions={<Stop operation={operation} />}
              />
              <div className="columns">
                <Card title="Progress">
                  <Progress operation={operation} />
                </Card>
                <div className="stack">
                  <Card title="Details">
                    <Details
                      items={[
                        ['Id', <code>{id}</code>],
                        ['Started', <Time value={startedAt} />],
                        ['Started by', startedBy],
                        ['Took', endedAt && formatDuration(Date.parse(endedAt) - Date.parse(startedAt))],
                      ]}
                    />
                  </Card>
                  {Object.keys(options).length > 0 && (
                    <Card title="Options">
                      <Values values={options} />
                    </Card>
                  )}
                </div>
              </div>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

export default function Operations(): ReactNode {
  return (
    <Routes>
      <Route index element={<List />} />
      <Route path=":id" element={<One />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
