import type { UseQueryResult } from '@tanstack/react-query';
import { useMemo, useState, type ReactNode } from 'react';
import type { NodeResult, Report } from '../../simulation/results';
import { moneyText, numberText } from '../../simulation/wording';
import { DURATIONS } from '../charts';
import { Diagram } from '../diagram';
import { Card, Loaded, SelectField } from '../ui';

interface Measure {
  label: string;
  valueOf(node: NodeResult, instances: number): number;
  format(value: number): string;
}

const { format: time } = DURATIONS;

const MEASURES = {
  time: {
    label: 'Time per instance',
    valueOf: ({ totalTime }, instances) => totalTime / instances,
    format: time,
  },
  wait: { label: 'Mean wait', valueOf: ({ meanWait }) => meanWait, format: time },
  duration: { label: 'Mean duration', valueOf: ({ meanDuration }) => meanDuration, format: time },
  visits: { label: 'Visits', valueOf: ({ visits }) => visits, format: (value) => numberText(value) },
  cost: { label: 'Cost', valueOf: ({ cost }) => cost, format: (value) => moneyText(value, null) },
} satisfies Record<string, Measure>;

type Name = keyof typeof MEASURES;

export function HeatMap({
  reports,
  diagram,
}: {
  reports: Report[];
  diagram: UseQueryResult<string>;
}): ReactNode {
  const [name, setName] = useState<Name>('time');
  const { valueOf, format }: Measure = MEASURES[name];
  const { most, marks } = useMemo(() => {
    const sides = reports.map(({ nodes, instances }) =>
      nodes
        .map((node) => [node.id, valueOf(node, instances.started)] as const)
        .filter(([, value]) => value > 0),
    );
    // One scale for both, or they could not be compared.
    const greatest = sides.flat().reduce((soFar, [, value]) => Math.max(soFar, value), 0);
    return {
      most: greatest,
      marks: sides.map((side) => ({
        heat: new Map(side.map(([id, value]) => [id, value / greatest])),
        counts: new Map(side.map(([id, value]) => [id, format(value)])),
      })),
    };
  }, [reports, valueOf, format]);
  const options = Object.entries(MEASURES).map(([value, { label }]) => ({ value: value as Name, label }));
  return (
    <Card
      isFlush
      title="Heat map"
      actions={
        <SelectField<Name> label="Measure" hidesLabel value={name} options={options} onChange={setName} />
      }
    >
      <Loaded query={diagram}>
        {(svg) =>
          reports.map((report, index) => (
            <div key={index} className="simulate-heat">
              <Diagram svg={svg} label={`${report.process}, ${report.name}`} marks={marks[index]}>
                {reports.length > 1 && (
                  <strong className="chart-key" data-series={index}>
                    {report.name}
                  </strong>
                )}
                <span className="row">
                  0 <span className="simulate-scale" /> {format(most)}
                </span>
              </Diagram>
            </div>
          ))
        }
      </Loaded>
    </Card>
  );
}
