import type { ReactNode } from 'react';
import { NUMBERS, type Axis } from './axes';
import { colour, Legend } from './Legend';

interface Props {
  label: string;
  /** The names of the series. */
  series: readonly string[];
  /** Each has a value for each series, or `null`. */
  rows: readonly { name: string; values: readonly (number | null)[] }[];
  axis?: Axis;
  /** The value of a full bar. By default the greatest. */
  most?: number;
}

/** Lying bars, whose names and values are text beside them. */
export function Bars({ label, series, rows, axis = NUMBERS, most = 0 }: Props): ReactNode {
  const full = rows.flatMap(({ values }) => values).reduce((a: number, b) => Math.max(a, b ?? 0), most) || 1;
  return (
    <div className="chart" role="group" aria-label={label}>
      <Legend names={series} />
      <dl className="chart-bars">
        {rows.map(({ name, values }, row) => (
          <div key={row}>
            <dt title={name}>{name}</dt>
            {values.map((value, index) => (
              <dd key={index}>
                <svg aria-hidden>
                  <rect className="chart-track" width="100%" height="100%" rx={3} />
                  <rect
                    className="chart-fill"
                    width={`${(100 * Math.max(value ?? 0, 0)) / full}%`}
                    height="100%"
                    rx={3}
                    {...colour(index)}
                  />
                </svg>
                <span>
                  {series.length > 1 && <span className="visually-hidden">{series[index]}: </span>}
                  {value === null ? '–' : axis.format(value)}
                </span>
              </dd>
            ))}
          </div>
        ))}
      </dl>
    </div>
  );
}
