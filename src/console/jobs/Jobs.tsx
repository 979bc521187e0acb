import { keepPreviousData } from '@tanstack/react-query';
import { Cog } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import type { ExecutorJobSummary, Page as Listed } from '../../client';
import { path, useApi } from '../api';
import { InstanceLink } from '../instances/labels';
import {
  Button,
  Empty,
  LateField,
  Loaded,
  NotFound,
  Page,
  PageHeader,
  Pager,
  Table,
  Tabs,
  Time,
  useFilters,
  usePaging,
  type Column,
} from '../ui';
import { JobPage } from './JobPage';
import { JobBadge, STATES } from './labels';

const NO_FILTERS = { state: '', command: '', businessKey: '', instance: '' };
const TABS = [{ id: '', label: 'All' }, ...Object.entries(STATES).map(([id, [label]]) => ({ id, label }))];
const FIELDS = [
  ['command', 'Command'],
  ['businessKey', 'Business key'],
  ['instance', 'Instance'],
] as const;

const COLUMNS: Column<ExecutorJobSummary>[] = [
  {
    header: 'Job',
    cell: ({ id, command }) => (
      <>
        {command}
        <span className="table-note">{id}</span>
      </>
    ),
  },
  { header: 'State', cell: ({ state }) => <JobBadge state={state} /> },
  { header: 'Attempts', cell: ({ attemptCount }) => attemptCount },
  {
    header: 'For',
    cell: ({ instance, businessKey }) => (instance ? <InstanceLink id={instance} /> : businessKey),
    isMinor: true,
  },
  { header: 'Due', cell: ({ due }) => <Time value={due} /> },
  { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, isMinor: true },
];

function List(): ReactNode {
  const [filters, setFilters] = useFilters(NO_FILTERS);
  const paging = usePaging(filters);
  const page = useApi<Listed<ExecutorJobSummary>>(
    '/executor/jobs',
    { ...filters, limit: 25, cursor: paging.cursor },
    { refetchInterval: 5_000, placeholderData: keepPreviousData },
  );
  const empty = Object.values(filters).some(Boolean) ? (
    <Empty
      title="No job matches"
      action={<Button onClick={() => setFilters(NO_FILTERS)}>Clear the filters</Button>}
    />
  ) : (
    <Empty icon={Cog} title="No jobs">
      The work item “async” makes one, to run a command in the background.
    </Empty>
  );
  return (
    <Page>
      <PageHeader title="Jobs" />
      <Tabs label="State" tabs={TABS} value={filters.state} onChange={(state) => setFilters({ state })}>
        <div className="toolbar">
          {FIELDS.map(([name, label]) => (
            <LateField
              key={name}
              label={label}
              value={filters[name]}
              onChange={(text) => setFilters({ [name]: text })}
            />
          ))}
        </div>
        <Loaded query={page}>
          {({ items, next }) => (
            <>
              <Table
                label="Jobs"
                columns={COLUMNS}
                rows={items}
                keyOf={({ id, createdAt }) => `${id} ${createdAt}`}
                linkOf={({ id }) => path`/jobs/${id}`}
                empty={empty}
              />
              <Pager paging={paging} next={next} />
            </>
          )}
        </Loaded>
      </Tabs>
    </Page>
  );
}

export default function Jobs(): ReactNode {
  return (
    <Routes>
      <Route index element={<List />} />
      <Route path=":id" element={<JobPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
