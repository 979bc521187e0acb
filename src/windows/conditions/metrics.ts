/** The metric events that are alive, by label. It is plain JSON. */
import { extendPlot, thinPlot, type Plot } from './plot';

export interface MetricEvent {
  label: string;
  value: number;
  time: number;
}

export interface Series {
  label: string;
  /** Oldest first. */
  times: number[];
  values: number[];
  /** All that it has ever been given. */
  received: number;
  /** Those that a condition could have used, and that were let go for want of room. */
  dropped: number;
  /** Grows with each change other than an event at the end, or the passing of time. */
  edition: number;
  heardAt: number;
  /** It reaches further back than the events, and is kept only while a condition reads the label. */
  plot: Plot;
}

/** Which of a label's events some conditions can see: those of the last `time`, and the last `count`. */
export interface Reach {
  time: number;
  count: number;
}

/** They have to fit the 2 MiB that a workflow can carry over. */
export const MAX_EVENTS = 65_000;
export const MAX_LABELS = 1_000;
const MAX_LABEL_LENGTH = 200;
const MAX_POINTS = { each: 240, all: 6_000 };
/** So many are kept even where no condition needs them yet, for the policy that is made next. */
const SPARE = 500;
/** The clocks of two gateways can differ by this much, and their events still count in the order of arrival. */
const JITTER = 1_000;

export function isLabel(label: unknown): label is string {
  return typeof label === 'string' && /^\P{C}+$/u.test(label) && label.length <= MAX_LABEL_LENGTH;
}

/** The index of the first event that is later than the time. */
export function indexAfter({ times }: Series, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((times[middle] as number) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the first event that is alive and within reach. */
export function firstInReach(series: Series, { time, count }: Reach, ttl: number, now: number): number {
  const reached = Math.min(time > 0 ? indexAfter(series, now - time) : Infinity, series.times.length - count);
  return Math.max(reached, indexAfter(series, now - ttl));
}

function dropFirst(series: Series, count: number): void {
  series.times.splice(0, count);
  series.values.splice(0, count);
}

export class Metrics {
  private readonly byLabel: Map<string, Series>;

  constructor(all: readonly Series[] = []) {
    this.byLabel = new Map(all.map((series) => [series.label, series]));
  }

  get all(): Series[] {
    return [...this.byLabel.values()];
  }

  of(label: string): Series | undefined {
    return this.byLabel.get(label);
  }

  /** An event from the future counts as of now. */
  add(events: readonly MetricEvent[], now: number): void {
    for (const { label, value, time: given } of events.toSorted((a, b) => a.time - b.time)) {
      const series = this.of(label) ?? {
        label,
        times: [],
        values: [],
        received: 0,
        dropped: 0,
        edition: 0,
        heardAt: now,
        plot: [],
      };
      const [time, last = -Infinity] = [Math.min(given, now), series.times.at(-1)];
      const isLate = time < last - JITTER;
      const index = isLate ? indexAfter(series, time) : series.times.length;
      series.times.splice(index, 0, isLate ? time : Math.max(time, last));
      series.values.splice(index, 0, value);
      series.received += 1;
      series.edition += Number(isLate);
      series.heardAt = now;
      extendPlot(series.plot, time, value, MAX_POINTS.each, now);
      this.byLabel.set(label, series);
    }
  }

  /** A label that a condition has begun to read gets a plot of the events that it has. */
  beginPlots(isRead: (label: string) => boolean): void {
    for (const { label, times, values, plot, heardAt } of this.all)
      if (plot.length === 0 && isRead(label))
        times.forEach((time, index) =>
          extendPlot(plot, time, values[index] as number, MAX_POINTS.each, heardAt),
        );
  }

  /** Lets go of what has expired or is of no use and then, if there is still too much, of the busiest labels' oldest. */
  trim(reachOf: (label: string) => Reach | undefined, ttl: number, now: number, most = MAX_EVENTS): void {
    const all = this.all.map((series) => ({ series, reach: reachOf(series.label) }));
    const unread = all.filter(({ reach }) => !reach).sort((a, b) => a.series.heardAt - b.series.heardAt);
    const plotted = all.length - unread.length;
    const size = (): number => all.reduce((sum, { series }) => sum + series.times.length, 0);
    for (const spare of [SPARE, 1]) {
      for (const { series, reach = { time: 0, count: 0 } } of all)
        dropFirst(series, firstInReach(series, { ...reach, count: Math.max(reach.count, spare) }, ttl, now));
      if (size() <= most) break;
    }
    for (let excess = size() - most; excess > 0; excess = size() - most) {
      const { series } = all.reduce((a, b) => (b.series.times.length > a.series.times.length ? b : a));
      const count = Math.min(excess, Math.ceil(series.times.length / 10));
      dropFirst(series, count);
      series.dropped += count;
      series.edition += 1;
    }
    for (const { series, reach } of all) {
      const points = reach ? Math.min(MAX_POINTS.each, Math.floor(MAX_POINTS.all / plotted)) : 0;
      thinPlot(series.plot, points, now);
    }
    // The labels that no condition reads go first, and of those the longest silent.
    for (const { series, reach } of [...unread, ...all.filter((each) => each.reach)])
      if (this.byLabel.size > MAX_LABELS || (!reach && series.times.length === 0))
        this.byLabel.delete(series.label);
  }
}
