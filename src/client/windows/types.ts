/** What `tokenway/client` exports of schedule windows. */
import type { MetricPlot } from '../../windows/board/view';
import type { ConditionView } from '../../windows/conditions/judge';
import type { WindowPolicySummary, WindowView } from '../../windows/machine/view';
import type { WindowPolicy } from '../../windows/policy/policy';
import type { Variables } from '../options';

export type { MetricPlot, MetricView } from '../../windows/board/view';
export type { ConditionView } from '../../windows/conditions/judge';
export type { WindowPolicySummary, WindowRunView, WindowView } from '../../windows/machine/view';
export type { WindowPolicy } from '../../windows/policy/policy';
export type { Metrics } from './metrics';
export type { Windows } from './windows';

/** What is left out has its default. */
export type WindowPolicyProperties = Pick<WindowPolicy, 'workflow_name' | 'cron_expression'> &
  Partial<Omit<WindowPolicy, 'inputs'>> & { inputs?: Variables | unknown[] };

export interface WindowPolicyView extends WindowPolicySummary {
  /** As they stand now, whether or not a window is open. */
  conditions: ConditionView[];
  /** The timeline: the latest windows, oldest first. */
  windows: WindowView[];
  /** Those that its conditions read. */
  metrics: MetricPlot[];
}

export interface TriggerOptions {
  /** Launches without waiting for the conditions. */
  force?: boolean;
  /** The same one again opens nothing. */
  id?: string;
}

export interface MetricEvent {
  label: string;
  value: number;
  /** When it was measured: a `Date`, or ISO 8601. By default, now. */
  time?: Date | string;
}

/** `isNew` is false for what was there already, just so. */
export interface DeployedWindows {
  policies: { name: string; isNew: boolean }[];
  dsls: { name: string; isNew: boolean }[];
  metricEventTtl: string;
}
