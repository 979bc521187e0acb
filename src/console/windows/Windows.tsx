import './windows.css';
import { CalendarClock, Gauge } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import type { MetricView, Page as Listed, WindowPolicySummary } from '../../client';
import { path, useApi } from '../api';
import { NUMBERS } from '../charts';
import { LongTable } from '../instances/LongTable';
import {
  Empty,
  Loaded,
  Loading,
  NotFound,
  Page,
  PageHeader,
  Tabs,
  Time,
  Unsaved,
  useFilters,
  type Column,
} from '../ui';
import { inLocalTime, WindowBadge } from './labels';
import { PolicyPage } from './PolicyPage';

const Sentences = lazy(() => import('./Sentences'));

const LIVE = { refetchInterval: 5_000 };
const TABS = [
  { id: 'policies', label: 'Policies' },
  { id: 'metrics', label: 'Metrics' },
  { id: 'dsl', label: 'DSL' },
];

const POLICIES: Column<WindowPolicySummary>[] = [
  {
    header: 'Policy',
    cell: ({ name, policy }) => (
      <>
        {name}
        <span className="table-note">{policy.workflow_name}</span>
      </>
    ),
  },
  { header: 'State', cell: ({ state }) => <WindowBadge state={state} /> },
  { header: 'Why', cell: ({ reason }) => inLocalTime(reason) },
  {
    header: 'Last run',
    cell: ({ lastRun }) =>
      lastRun && (
        <span className="row">
          <WindowBadge state={lastRun.state} /> <Time value={lastRun.startedAt} />
        </span>
      ),
  },
  { header: 'Next window', cell: ({ nextOpening }) => <Time value={nextOpening} /> },
];

const METRICS: Column<MetricView>[] = [
  { header: 'Metric', cell: ({ label }) => <strong>{label}</strong> },
  {
    header: 'Newest value',
    align: 'end',
    cell: ({ value }) => (value === null ? 'Expired' : NUMBERS.format(value)),
  },
  { header: 'Measured', cell: ({ at }) => <Time value={at} /> },
  { header: 'Received', align: 'end', cell: ({ received }) => received.toLocaleString(), isMinor: true },
  { header: 'Alive', align: 'end', cell: ({ kept }) => kept.toLocaleString(), isMinor: true },
  { header: 'Dropped', align: 'end', cell: ({ dropped }) => dropped.toLocaleString(), isMinor: true },
];

function Policies(): ReactNode {
  const empty = (
    <Empty icon={CalendarClock} title="No policies">
      A policy launches a process in windows of time, while its conditions hold. Deploy a file that has one.
    </Empty>
  );
  return (
    <Loaded query={useApi<Listed<WindowPolicySummary>>('/windows', {}, LIVE)}>
      {({ items }) => (
        <LongTable
          label="Policies"
          columns={POLICIES}
          rows={items}
          keyOf={({ name }) => name}
          linkOf={({ name }) => path`/windows/${name}`}
          empty={empty}
        />
      )}
    </Loaded>
  );
}

function Metrics(): ReactNode {
  const empty = (
    <Empty icon={Gauge} title="No metrics">
      Conditions are about the events that your sensors publish, as{' '}
      <code>tokenway metrics publish load 2.5</code> does.
    </Empty>
  );
  return (
    <Loaded query={useApi<Listed<MetricView>>('/metrics', {}, LIVE)}>
      {({ items }) => (
        <LongTable
          label="Metrics"
          columns={METRICS}
          rows={items}
          keyOf={({ label }) => label}
          empty={empty}
        />
      )}
    </Loaded>
  );
}

function Overview(): ReactNode {
  const [{ tab }, change] = useFilters({ tab: 'policies' });
  // Here, so that it outlasts a look at another tab.
  const [draft, setDraft] = useState<string>();
  return (
    <Page>
      <PageHeader title="Schedule windows" />
      <Tabs label="Schedule windows" tabs={TABS} value={tab} onChange={(chosen) => change({ tab: chosen })}>
        <Suspense fallback={<Loading />}>
          {tab === 'dsl' ? (
            <Sentences draft={draft} onDraft={setDraft} />
          ) : tab === 'metrics' ? (
            <Metrics />
          ) : (
            <Policies />
          )}
        </Suspense>
      </Tabs>
      <Unsaved isDirty={draft !== undefined} />
    </Page>
  );
}

export default function Windows(): ReactNode {
  return (
    <Routes>
      <Route index element={<Overview />} />
      <Route path=":name" element={<PolicyPage />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
