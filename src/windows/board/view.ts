/** Metrics as users see them. These shapes are public. Times are ISO 8601 in UTC. */
import { indexAfter, type Series } from '../conditions/metrics';
import { iso } from '../../time/iso';

export interface MetricView {
  label: string;
  /** Of the newest event that is alive. */
  value: number | null;
  at: string | null;
  /** All its events so far, those that are kept now, and those that were let go early for want of room. */
  received: number;
  kept: number;
  dropped: number;
}

export interface MetricPlot extends MetricView {
  /** Each stands for the events up to the next. Older ones lie further apart. */
  points: { at: string; count: number; mean: number; min: number; max: number }[];
}

export function metricView(series: Series, ttl: number, now: number): MetricView {
  const { label, times, values, received, dropped } = series;
  const kept = times.length - indexAfter(series, now - ttl);
  const [time, value = null] = kept > 0 ? [times.at(-1), values.at(-1)] : [];
  return { label, value, at: time === undefined ? null : iso(time), received, kept, dropped };
}

export function metricPlot(series: Series, ttl: number, now: number): MetricPlot {
  const points = series.plot.map(([time, count, mean, min, max]) => ({
    at: iso(time),
    count,
    mean,
    min,
    max,
  }));
  return { ...metricView(series, ttl, now), points };
}
