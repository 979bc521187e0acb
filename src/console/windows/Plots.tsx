import type { ReactNode } from 'react';
import type { WindowPolicyView } from '../../client';
import { Lines, NUMBERS } from '../charts';
import { Card, SelectField, useFilters } from '../ui';
import { limitsOf, stretchOf, type Stretch } from './plotting';

/** The least time that is shown before and after a window. */
const MARGIN = 30_000;

function around([from, to]: Stretch, now: number): Stretch {
  const margin = Math.max((to - from) / 10, MARGIN);
  return [from - margin, Math.max(Math.min(to + margin, now), to)];
}

/** The metrics that the conditions read, on one axis of time, with the windows shaded. */
export function Plots({
  view: { metrics, windows, policy },
  now,
}: {
  view: WindowPolicyView;
  now: number;
}): ReactNode {
  const [{ window: wanted }, change] = useFilters({ window: '' });
  if (metrics.length === 0) return null;
  const chosen = windows.find(({ number }) => String(number) === wanted);
  const times = metrics.flatMap(({ points }) => points.map(({ at }) => Date.parse(at)));
  const xRange: Stretch = chosen
    ? around(stretchOf(chosen, now), now)
    : [Math.min(now - 2 * MARGIN, ...times), Math.max(now, ...times)];
  const periods = [
    { value: '', label: 'All that is kept' },
    ...windows.toReversed().map(({ number }) => ({ value: String(number), label: `Window ${number}` })),
  ];
  return (
    <Card
      title="Metrics"
      actions={
        windows.length > 0 && (
          <SelectField
            label="Time to plot"
            hidesLabel
            options={periods}
            value={chosen ? wanted : ''}
            onChange={(number) => change({ window: number })}
          />
        )
      }
    >
      {metrics.map(({ label, value, points }) => (
        <div key={label} className="window-plot">
          <h3>
            {label}{' '}
            <span className="muted">
              {value === null ? 'has no recent value' : `is ${NUMBERS.format(value)}`}
            </span>
          </h3>
          {points.length > 0 && (
            <Lines
              label={`The metric ${label}`}
              series={[
                { name: label, points: points.map(({ at, mean }) => [Date.parse(at), mean] as const) },
              ]}
              thresholds={limitsOf(policy.conditions, label)}
              spans={windows.map((window) => stretchOf(window, now))}
              xRange={xRange}
              height={160}
            />
          )}
        </div>
      ))}
      {windows.length > 0 && times.length > 0 && (
        <p className="muted window-caption">A window was open where it is shaded.</p>
      )}
    </Card>
  );
}
