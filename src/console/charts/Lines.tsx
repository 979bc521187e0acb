import type { ReactNode } from 'react';
import { NUMBERS, rangeOf, TIMES, type Axis, type Range } from './axes';
import { colour, Legend } from './Legend';
import { Plot, type Scales } from './Plot';

type Point = readonly [x: number, y: number];

interface Props {
  label: string;
  /** The points of each are in the order of time. */
  series: readonly { name: string; points: readonly Point[] }[];
  x?: Axis;
  y?: Axis;
  xRange?: Range;
  /** A value holds until the next one. */
  isStepped?: boolean;
  /** Level lines, such as a limit. */
  thresholds?: readonly { name: string; value: number }[];
  /** Stretches of time to shade. */
  spans?: readonly Range[];
  height?: number;
}

function pathOf(points: readonly Point[], { x, y }: Scales, isStepped: boolean): string {
  return points
    .map(([at, value], index) => {
      const [across, down] = [x(at).toFixed(1), y(value).toFixed(1)];
      // The first has a length of nothing, so that a lone point is a dot.
      return index === 0 ? `M${across} ${down}h0` : isStepped ? `H${across}V${down}` : `L${across} ${down}`;
    })
    .join('');
}

export function Lines(props: Props): ReactNode {
  const {
    label,
    x = TIMES,
    y = NUMBERS,
    isStepped = false,
    thresholds = [],
    spans = [],
    height = 200,
  } = props;
  const xRange = props.xRange ?? rangeOf(props.series.flatMap(({ points }) => points.map(([at]) => at)));
  const within = (at: number): number => Math.min(Math.max(at, xRange[0]), xRange[1]);
  const series = props.series.map(({ name, points }) => ({
    name,
    points: points.filter(([at, value]) => within(at) === at && Number.isFinite(value)),
  }));
  const all = series.flatMap(({ points }) => points);
  const stops = [...new Set(all.map(([at]) => at))].sort((a, b) => a - b);
  const pointsAt = (stop: number): { series: number; name: string; point: Point }[] =>
    series.flatMap(({ name, points }, index) => {
      const at = stops[stop] ?? 0;
      const point = points.findLast(([each]) => each <= at);
      return point && (isStepped || point !== points.at(-1) || point[0] === at)
        ? { series: index, name, point }
        : [];
    });
  return (
    <div className="chart">
      <Legend names={series.map(({ name }) => name)} />
      <Plot
        {...{ label, height, x, y, xRange, stops }}
        yRange={rangeOf([0, ...all.map(([, value]) => value), ...thresholds.map(({ value }) => value)])}
        readingAt={(stop) => ({
          title: x.format(stops[stop] ?? 0),
          values: pointsAt(stop).map(({ point, ...rest }) => ({ ...rest, text: y.format(point[1]) })),
        })}
      >
        {(scales, stop) => (
          <>
            {spans.map(([from, to], index) => (
              <rect
                key={index}
                className="chart-span"
                x={scales.x(within(from))}
                y={scales.top}
                width={scales.x(within(to)) - scales.x(within(from))}
                height={scales.bottom - scales.top}
              />
            ))}
            {series.map(({ points }, index) => (
              <path
                key={index}
                className="chart-line"
                d={pathOf(points, scales, isStepped)}
                {...colour(index)}
              />
            ))}
            {thresholds.map(({ name, value }, index) => (
              <g key={index} className="chart-threshold" transform={`translate(0 ${scales.y(value)})`}>
                <line x1={scales.left} x2={scales.right} />
                <text x={scales.right} y={scales.y(value) < 24 ? 14 : -5} textAnchor="end">
                  {name}
                </text>
              </g>
            ))}
            {stop !== undefined && (
              <>
                <path
                  className="chart-cursor"
                  d={`M${scales.x(stops[stop] ?? 0)} ${scales.top}V${scales.bottom}`}
                />
                {pointsAt(stop).map(({ series: index, point: [at, value] }) => (
                  <circle
                    key={index}
                    className="chart-dot"
                    cx={scales.x(at)}
                    cy={scales.y(value)}
                    r={4}
                    {...colour(index)}
                  />
                ))}
              </>
            )}
          </>
        )}
      </Plot>
    </div>
  );
}
