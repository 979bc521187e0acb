import { proxySinks, workflowInfo, type Sinks } from '@temporalio/workflow';
import type { Measure, MetricSink } from './contract';

const { metrics } = proxySinks<Sinks & { metrics: Pick<MetricSink, keyof MetricSink> }>();

/** Tells the worker's counters and histograms. That costs no event, and a replay tells nothing again. */
export function measure(find: () => Measure[]): void {
  const measures = workflowInfo().unsafe.isReplayingHistoryEvents ? [] : find();
  if (measures.length > 0) metrics.record(measures);
}
