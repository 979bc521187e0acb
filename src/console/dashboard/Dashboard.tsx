import './dashboard.css';
import { keepPreviousData } from '@tanstack/react-query';
import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Dashboard as Figures, ProcessStatistics } from '../../client';
import { path, useApi } from '../api';
import { DURATIONS } from '../charts';
import { LongTable } from '../instances/LongTable';
import { ProcessFilter } from '../processes/ProcessFilter';
import { useSession } from '../session';
import {
  Alert,
  Empty,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  SelectField,
  Time,
  useFilters,
  type Column,
} from '../ui';
import { Charts } from './Charts';
import { FLOWS, sum } from './counts';
import { Tiles } from './Tiles';

const PERIODS = [
  { value: 'hour', label: 'Last hour', step: '2 minutes' },
  { value: 'day', label: 'Last 24 hours', step: 'hour' },
  { value: 'week', label: 'Last 7 days', step: '6 hours' },
  { value: 'month', label: 'Last 30 days', step: 'day' },
] as const;

function alarming(count: number): ReactNode {
  return count > 0 ? <strong className="dashboard-alarm">{count.toLocaleString()}</strong> : 0;
}

const COLUMNS: Column<ProcessStatistics>[] = [
  { header: 'Process', cell: ({ process }) => process },
  ...FLOWS.map(([flow, header]): Column<ProcessStatistics> => ({
    header,
    align: 'end',
    isMinor: flow !== 'completed',
    cell: (item) => sum(item[flow]).toLocaleString(),
  })),
  {
    header: 'Median time',
    align: 'end',
    isMinor: true,
    cell: ({ durations }) => (durations ? DURATIONS.format(durations.median) : '–'),
  },
  { header: 'Active', align: 'end', cell: ({ active }) => active.toLocaleString() },
  { header: 'Incidents', align: 'end', cell: ({ incidents }) => alarming(incidents) },
  { header: 'Overdue tasks', align: 'end', cell: ({ overdueTasks }) => alarming(overdueTasks) },
];

export default function Dashboard(): ReactNode {
  const { maySome } = useSession();
  const [{ process, period: wanted }, setFilters] = useFilters({ process: '', period: 'day' });
  const period = PERIODS.find(({ value }) => value === wanted) ?? PERIODS[1];
  const query = useApi<Figures>(
    '/dashboard',
    { process, period: period.value },
    { refetchInterval: 15_000, placeholderData: keepPreviousData },
  );
  return (
    <Page>
      <PageHeader
        title="Dashboard"
        subtitle={
          query.data && (
            <>
              Counted <Time value={query.data.at} />
            </>
          )
        }
        actions={
          <>
            <ProcessFilter offersAll value={process} onChange={(chosen) => setFilters({ process: chosen })} />
            <SelectField
              label="Period"
              hidesLabel
              options={PERIODS}
              value={period.value}
              onChange={(chosen) => setFilters({ period: chosen })}
            />
          </>
        }
      />
      <Loaded query={query}>
        {(figures) =>
          figures.items.length === 0 ? (
            <div className="card">
              <Empty
                icon={ChartLine}
                title="Nothing has run in this period"
                action={maySome('start') && <LinkButton to="/start">Start a process</LinkButton>}
              >
                Throughput, durations and overdue tasks appear here once there are instances.
              </Empty>
            </div>
          ) : (
            <>
              {figures.isPartial && (
                <Alert tone="warning">There was too much to go through, so some counts are too low.</Alert>
              )}
              <Tiles items={figures.items} process={process} period={period.label} />
              <Charts figures={figures} step={period.step} />
              <LongTable
                label="By process"
                columns={COLUMNS}
                rows={figures.items}
                keyOf={(item) => item.process}
                linkOf={(item) => path`/processes/${item.process}`}
              />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
