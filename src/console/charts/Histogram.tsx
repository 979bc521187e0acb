import type { ReactNode } from 'react';
import { NUMBERS, rangeOf, WHOLE_NUMBERS, type Axis, type Range } from './axes';
import { colour } from './Legend';
import { Plot } from './Plot';

interface Props {
  label: string;
  /** What is counted. */
  name: string;
  bins: readonly { from: number; to: number; count: number }[];
  x?: Axis;
  y?: Axis;
  /** No bin is drawn wider, as one that takes in a long tail would be. */
  barWidth?: number;
  /** These two put charts that are compared on one scale. */
  xRange?: Range;
  most?: number;
  /** Whose colour it has. */
  series?: number;
  height?: number;
}

/** Columns over stretches of a value, or of time. */
export function Histogram(props: Props): ReactNode {
  const { label, name, bins, x = NUMBERS, y = WHOLE_NUMBERS, most = 0, series = 0, height = 200 } = props;
  const shown = bins.map((bin) => ({
    ...bin,
    end: Math.min(bin.to, bin.from + (props.barWidth ?? Infinity)),
  }));
  const xRange = props.xRange ?? rangeOf(shown.flatMap(({ from, end }) => [from, end]));
  return (
    <Plot
      {...{ label, height, x, y, xRange }}
      yRange={rangeOf([0, most, ...bins.map(({ count }) => count)])}
      stops={shown.map(({ from, end }) => (from + end) / 2)}
      readingAt={(stop) => {
        const { from = 0, to = 0, count = 0 } = bins[stop] ?? {};
        return {
          title: `${x.format(from)} to ${x.format(to)}`,
          values: [{ series, name, text: y.format(count) }],
        };
      }}
    >
      {(scales, stop) =>
        shown.map(({ from, end, count }, index) => {
          const room = scales.x(end) - scales.x(from);
          const gap = room > 5 ? 1 : 0;
          // One among thousands still shows.
          const tall = count > 0 ? Math.max(scales.y(0) - scales.y(count), 1.5) : 0;
          return (
            <rect
              key={index}
              className="chart-fill"
              data-dimmed={stop !== undefined && stop !== index}
              x={scales.x(from) + gap}
              y={scales.y(0) - tall}
              width={Math.max(room - 2 * gap, 1)}
              height={tall}
              rx={2}
              {...colour(series)}
            />
          );
        })
      }
    </Plot>
  );
}
