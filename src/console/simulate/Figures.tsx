import type { ReactNode } from 'react';
import type { Report } from '../../simulation/results';
import { changeText, moneyText, numberText } from '../../simulation/wording';
import { DURATIONS } from '../charts';
import { Badge } from '../ui';

interface Figure {
  title: string;
  valueOf(report: Report): number | undefined;
  format?(value: number, report: Report): string;
  noteOf(report: Report): string | undefined;
}

const { format: time } = DURATIONS;

const FIGURES: Figure[] = [
  {
    title: 'Mean cycle time',
    valueOf: ({ cycleTime }) => cycleTime?.mean,
    noteOf: ({ cycleTime }) => (cycleTime?.margin ? `± ${time(cycleTime.margin)}` : undefined),
  },
  {
    title: '90% end within',
    valueOf: ({ cycleTime }) => cycleTime?.p90,
    noteOf: ({ instances }) => `of ${numberText(instances.completed + instances.aborted)} instances`,
  },
  {
    title: 'Mean wait for staff',
    valueOf: ({ waitingTime }) => waitingTime?.mean,
    noteOf: ({ waitingTime }) => (waitingTime?.max ? `at most ${time(waitingTime.max)}` : undefined),
  },
  {
    title: 'Cost of an instance',
    valueOf: ({ cost }) => cost.perInstance,
    format: (value, { currency }) => moneyText(value, currency),
    noteOf: ({ cost, instances, currency }) =>
      cost.idle > 0
        ? `${moneyText((cost.total + cost.idle) / instances.started, currency)} with idle staff`
        : undefined,
  },
];

/** The headline of one scenario. Less is better for each, so that is how a change from `base` is coloured. */
export function Figures({ report, base }: { report: Report; base?: Report }): ReactNode {
  return (
    <dl className="simulate-figures">
      {FIGURES.map(({ title, valueOf, format = time, noteOf }) => {
        const value = valueOf(report);
        const change = base ? changeText(valueOf(base), value) : '';
        return (
          <div key={title}>
            <dt>{title}</dt>
            <dd className="row">
              <b>{value === undefined ? '–' : format(value, report)}</b>
              {change && (
                <Badge
                  tone={change.startsWith('-') ? 'success' : change.startsWith('+') ? 'warning' : 'neutral'}
                >
                  {change.replace('-', '−')}
                </Badge>
              )}
            </dd>
            <dd className="field-hint">{noteOf(report)}</dd>
          </div>
        );
      })}
    </dl>
  );
}
