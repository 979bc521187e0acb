/** The counters and histograms. They go through Temporal's own meter, and so to wherever its metrics go. */
import type { MetricMeter, MetricTags } from '@temporalio/common';
import type { Measure } from '../../workflows/contract';

type Name = Measure[0];

const PREFIX = 'tokenway_';

const DESCRIPTIONS: Record<Name, string> = {
  instances_started_total: 'Instances that have started.',
  instances_ended_total: 'Instances that have completed or were aborted.',
  instance_duration_seconds: 'From the start of an instance to its end.',
  tasks_created_total: 'Tasks for people that were created.',
  tasks_ended_total: 'Tasks for people that were completed, or have exited.',
  task_duration_seconds: 'From the creation of a task to its completion.',
  incidents_total: 'Incidents that were raised. A retry that fails raises another.',
  windows_ended_total: 'Schedule windows that are over.',
  window_runs_ended_total: 'Runs that a schedule window has launched, and that have ended.',
  window_run_duration_seconds: 'From the launch of such a run to its end.',
};

const [MINUTE, HOUR, DAY] = [60, 3_600, 86_400];
const BUCKETS = [
  0.1,
  1,
  10,
  MINUTE,
  5 * MINUTE,
  15 * MINUTE,
  HOUR,
  4 * HOUR,
  DAY,
  3 * DAY,
  7 * DAY,
  30 * DAY,
  365 * DAY,
];

function isHistogram(name: string): boolean {
  return name.endsWith('_seconds');
}

/** For `histogramBucketOverrides` in a Temporal runtime of your own, whose buckets are made for milliseconds. */
export const histogramBuckets: Record<string, number[]> = Object.fromEntries(
  Object.keys(DESCRIPTIONS)
    .filter(isHistogram)
    .map((name) => [PREFIX + name, BUCKETS]),
);

/** Of each metric. Names come from definitions, which a program can deploy without end. */
export const MAX_SERIES = 1_000;
const MAX_LABEL_LENGTH = 200;
const OTHER = '(other)';
const USERS_LABELS = ['process', 'node', 'policy'];

interface Meter {
  record(value: number, tags: MetricTags): void;
  series: Set<string>;
}

export class Meters {
  private readonly meters = new Map<Name, Meter>();

  constructor(private readonly meter: MetricMeter) {}

  record(taskQueue: string, measures: readonly Measure[]): void {
    for (const [name, labels, value] of measures) {
      const meter = this.meters.get(name) ?? this.create(name);
      const given = Object.entries(labels).map(
        ([label, text]) => [label, text.slice(0, MAX_LABEL_LENGTH)] as const,
      );
      const key = JSON.stringify(given);
      if (meter.series.size < MAX_SERIES) meter.series.add(key);
      const tags = meter.series.has(key)
        ? given
        : given.map(([label, text]) => [label, USERS_LABELS.includes(label) ? OTHER : text] as const);
      meter.record(Math.max(value, 0), { task_queue: taskQueue, ...Object.fromEntries(tags) });
    }
  }

  private create(name: Name): Meter {
    const [full, description] = [PREFIX + name, DESCRIPTIONS[name]];
    const metric = isHistogram(name)
      ? this.meter.createHistogram(full, 'float', undefined, description)
      : this.meter.createCounter(full, undefined, description);
    const meter: Meter = {
      record: (value, tags) => ('add' in metric ? metric.add(value, tags) : metric.record(value, tags)),
      series: new Set(),
    };
    this.meters.set(name, meter);
    return meter;
  }
}
