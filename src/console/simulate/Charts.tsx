import type { ReactNode } from 'react';
import type { Report } from '../../simulation/results';
import { Bars, DURATIONS, Histogram, Legend, Lines, SHARES } from '../charts';
import { Card } from '../ui';

const MOST_BARS = 10;

/** Two are drawn on one scale, and so with bars of one width. Each last bar has all that took longer. */
function CycleTimes({ reports }: { reports: Report[] }): ReactNode {
  const widths = reports.flatMap(({ histogram: [first, second] }) =>
    first ? (second?.from ?? first.to) : [],
  );
  const width = Math.max(...widths);
  const merged = reports.map(({ histogram }) => {
    const bins: Report['histogram'] = [];
    for (const { from, to, count } of histogram) {
      const index = Math.floor(from / width + 1e-9);
      const bin = (bins[index] ??= { from: index * width, to: (index + 1) * width, count: 0 });
      bins[index] = { ...bin, to: Math.max(bin.to, to), count: bin.count + count };
    }
    return bins;
  });
  const end = width * Math.max(...merged.map(({ length }) => length));
  const most = Math.max(...merged.flat().map(({ count }) => count));
  return merged.map((bins, index) => (
    <Histogram
      key={index}
      label={`Instances by cycle time, in ${reports[index]?.name ?? ''}`}
      name={reports.length > 1 ? (reports[index]?.name ?? '') : 'Instances'}
      bins={bins}
      barWidth={width}
      x={DURATIONS}
      xRange={[0, end]}
      most={most}
      series={index}
      height={reports.length > 1 ? 100 : 200}
    />
  ));
}

export function Charts({ reports }: { reports: Report[] }): ReactNode {
  const series = reports.map(({ name }) => name);
  const resources = [...new Set(reports.flatMap((report) => report.resources.map(({ name }) => name)))];
  const slowest = (reports[0]?.nodes ?? [])
    .map(({ name }, index) => ({
      name,
      values: reports.map(({ nodes, instances }) => (nodes[index]?.totalTime ?? 0) / instances.started),
    }))
    .filter(({ values }) => values.some((value) => value > 0))
    .sort((a, b) => Math.max(...b.values) - Math.max(...a.values))
    .slice(0, MOST_BARS);
  const over = (report: Report, what: 'instances' | 'queued'): [number, number][] =>
    report.timeline.map((point) => [point.at, point[what]]);
  const lines = reports.flatMap((report) =>
    reports.length > 1
      ? { name: report.name, points: over(report, 'instances') }
      : [
          { name: 'Instances', points: over(report, 'instances') },
          { name: 'Tasks in a queue', points: over(report, 'queued') },
        ],
  );
  return (
    <div className="simulate-grid">
      {resources.length > 0 && (
        <Card title="Utilisation">
          <Bars
            label="The share of its hours that each resource is busy"
            series={series}
            axis={SHARES}
            most={1}
            rows={resources.map((name) => ({
              name,
              values: reports.map(
                (report) => report.resources.find((each) => each.name === name)?.utilisation ?? null,
              ),
            }))}
          />
        </Card>
      )}
      {slowest.length > 0 && (
        <Card title="Where an instance’s time goes">
          <Bars label="Waiting and working, by node" series={series} axis={DURATIONS} rows={slowest} />
        </Card>
      )}
      {reports.some(({ cycleTime }) => cycleTime?.max) && (
        <Card title="Instances by cycle time">
          <Legend names={series} />
          <CycleTimes reports={reports} />
        </Card>
      )}
      {reports.some(({ timeline }) => timeline.length > 1) && (
        <Card title="Under way, over time">
          <Lines label="Instances that are under way, over time" series={lines} x={DURATIONS} />
        </Card>
      )}
    </div>
  );
}
