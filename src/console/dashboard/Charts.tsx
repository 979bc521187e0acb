import type { ReactNode } from 'react';
import type { Dashboard } from '../../client';
import { Bars, DURATIONS, Lines, WHOLE_NUMBERS } from '../charts';
import { Card } from '../ui';
import { FLOWS, sum } from './counts';

const MOST_BARS = 6;

export function Charts({ figures: { steps, items }, step }: { figures: Dashboard; step: string }): ReactNode {
  const series = FLOWS.map(([flow, name]) => ({
    name,
    points: steps.map(
      (at, index) => [Date.parse(at), sum(items.map((item) => item[flow][index] ?? 0))] as const,
    ),
  }));
  const slowest = items
    .flatMap(({ process, durations }) => (durations ? { process, ...durations } : []))
    .sort((a, b) => b.p95 - a.p95);
  const behind = items
    .filter(({ overdueTasks }) => overdueTasks > 0)
    .sort((a, b) => b.overdueTasks - a.overdueTasks);
  return (
    <>
      <Card title="Throughput" actions={<span className="muted dashboard-aside">Instances per {step}</span>}>
        <Lines label="Throughput" series={series} y={WHOLE_NUMBERS} />
      </Card>
      <div className="dashboard-pair">
        <Card
          title="Time to complete"
          actions={
            slowest.length > MOST_BARS && <span className="muted dashboard-aside">The slowest processes</span>
          }
        >
          {slowest.length > 0 ? (
            <Bars
              label="Time to complete"
              series={['Median', '95th percentile']}
              axis={DURATIONS}
              rows={slowest
                .slice(0, MOST_BARS)
                .map(({ process, median, p95 }) => ({ name: process, values: [median, p95] }))}
            />
          ) : (
            <p className="muted">No instance has completed in this period.</p>
          )}
        </Card>
        <Card
          title="Overdue tasks"
          actions={
            behind.length > MOST_BARS && (
              <span className="muted dashboard-aside">The processes with most</span>
            )
          }
        >
          {behind.length > 0 ? (
            <Bars
              label="Overdue tasks"
              series={['Overdue']}
              axis={WHOLE_NUMBERS}
              rows={behind
                .slice(0, MOST_BARS)
                .map(({ process, overdueTasks }) => ({ name: process, values: [overdueTasks] }))}
            />
          ) : (
            <p className="muted">No task is overdue.</p>
          )}
        </Card>
      </div>
    </>
  );
}
