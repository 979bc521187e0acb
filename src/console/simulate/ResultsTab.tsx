import './results.css';
import type { UseQueryResult } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NodeResult, Report, ResourceResult } from '../../simulation/results';
import { moneyText, numberText, verdictOn } from '../../simulation/wording';
import { DURATIONS, Legend, SHARES } from '../charts';
import { Alert, Button, Card, downloadCsv, Table, type Column } from '../ui';
import { Charts } from './Charts';
import { Figures } from './Figures';
import { HeatMap } from './HeatMap';

type Measure<Row> = [header: string, valueOf: (row: Row) => number | null, format: (value: number) => string];

/** A row for each name, and in each cell the value of each scenario, where they differ. */
function Comparison<Row extends { name: string; id?: string }>(props: {
  title: string;
  subject: string;
  reports: Report[];
  rowsOf(report: Report): Row[];
  measures: Measure<Row>[];
}): ReactNode {
  const { title, subject, reports, rowsOf, measures } = props;
  const keyOf = ({ id, name }: Row): string => id ?? name;
  const sides = reports.map((report) => new Map(rowsOf(report).map((row) => [keyOf(row), row])));
  const rows = [...new Map(sides.flatMap((side) => [...side])).values()];
  const columns = measures.map(([header, valueOf, format]): Column<Row> => ({
    header,
    align: 'end',
    cell(row) {
      const values = sides.map((side) => side.get(keyOf(row))).map((own) => (own ? valueOf(own) : null));
      if (values.every((value) => value === null)) return null;
      const texts = values.map((value) => (value === null ? '–' : format(value)));
      if (new Set(texts).size === 1) return <div className="simulate-value">{texts[0]}</div>;
      return texts.map((text, index) => (
        <div key={index} className="simulate-value" data-series={index}>
          <span className="visually-hidden">{reports[index]?.name}: </span>
          {text}
        </div>
      ));
    },
  }));
  const save = (): void =>
    downloadCsv(`${reports[0]?.process ?? ''} ${title.toLowerCase()}.csv`, [
      [
        'Scenario',
        subject,
        ...measures.map(([header, , format]) => (format === DURATIONS.format ? `${header} (s)` : header)),
      ],
      ...reports.flatMap((report) =>
        rowsOf(report).map((row) => [report.name, row.name, ...measures.map(([, valueOf]) => valueOf(row))]),
      ),
    ]);
  if (rows.length === 0) return null;
  return (
    <Card
      isFlush
      title={title}
      actions={
        <>
          <Legend names={reports.map(({ name }) => name)} />
          <Button isSmall icon={Download} onClick={save}>
            CSV
          </Button>
        </>
      }
    >
      <Table
        label={title}
        rows={rows}
        keyOf={keyOf}
        columns={[{ header: subject, cell: ({ name }) => <strong>{name}</strong> }, ...columns]}
      />
    </Card>
  );
}

export function ResultsTab({
  reports,
  diagram,
}: {
  reports: Report[];
  diagram: UseQueryResult<string>;
}): ReactNode {
  const [first, second] = reports;
  const verdict = first && second && verdictOn(first, second);
  const assumptions = [...new Set(reports.flatMap((report) => report.assumptions))];
  const [time, count] = [DURATIONS.format, (value: number): string => numberText(value, 1)];
  const money = (amount: number): string => moneyText(amount, first?.currency ?? null);
  return (
    <>
      {verdict && <Alert tone="info">{verdict}</Alert>}
      <div className="simulate-grid">
        {reports.map((report, index) => (
          <section key={index} className="card" aria-label={report.name}>
            <header className="card-header">
              <h2 className="chart-key" data-series={index}>
                {report.name}
              </h2>
              <span className="field-hint">
                {numberText(report.instances.started)} instances in {time(report.elapsed)}, seed {report.seed}
              </span>
            </header>
            <div className="card-body stack">
              <Figures report={report} base={index > 0 ? first : undefined} />
              <p className="simulate-bottleneck">
                <strong>Bottleneck.</strong> {report.bottleneck?.summary ?? 'None, since nothing takes time.'}
              </p>
              {report.warnings.map((warning) => (
                <Alert key={warning} tone="warning">
                  {warning}
                </Alert>
              ))}
            </div>
          </section>
        ))}
      </div>
      <HeatMap reports={reports} diagram={diagram} />
      <Charts reports={reports} />
      <Comparison<ResourceResult>
        title="Resources"
        subject="Resource"
        reports={reports}
        rowsOf={({ resources }) => resources}
        measures={[
          ['Staff', ({ staff }) => (staff === 'unlimited' ? null : staff), count],
          ['Utilisation', ({ utilisation }) => utilisation, SHARES.format],
          ['Mean wait', ({ meanWait }) => meanWait, time],
          ['Longest wait', ({ maxWait }) => maxWait, time],
          ['Mean queue', ({ meanQueue }) => meanQueue, count],
          ['Cost', ({ cost }) => cost, money],
          ['Idle cost', ({ idleCost }) => idleCost, money],
        ]}
      />
      <Comparison<NodeResult>
        title="Nodes"
        subject="Node"
        reports={reports}
        rowsOf={({ nodes }) => nodes}
        measures={[
          ['Visits', ({ visits }) => visits, count],
          ['Mean wait', ({ meanWait, totalTime }) => (totalTime > 0 ? meanWait : null), time],
          ['Longest wait', ({ maxWait, totalTime }) => (totalTime > 0 ? maxWait : null), time],
          ['Mean duration', ({ meanDuration, totalTime }) => (totalTime > 0 ? meanDuration : null), time],
          ['Cost', ({ cost }) => cost || null, money],
        ]}
      />
      {assumptions.length > 0 && (
        <Card title="Assumed, since no parameter says">
          <ul className="simulate-assumptions">
            {assumptions.map((assumption) => (
              <li key={assumption}>{assumption}</li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
