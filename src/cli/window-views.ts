/** Policies, their timelines and metrics, as text. */
import type { MetricView, WindowPolicySummary, WindowPolicyView, WindowView } from '../client';
import { section, table } from './output';

/** The others are in the JSON. */
const SHOWN = { windows: 10, entries: 8 };

function windowRows({
  number,
  origin,
  state,
  openedAt,
  closesAt,
  reason,
  runs,
  waits,
}: WindowView): string[][] {
  const entries = [
    ...waits.map(({ from, reason: why }) => [from, '  waited', why]),
    ...runs.map(({ id, state: how, startedAt, error }) => [
      startedAt,
      `  ${how}`,
      error ? `${id}: ${error}` : id,
    ]),
  ].sort(([a = ''], [b = '']) => a.localeCompare(b));
  const heading = [
    `Window ${number}`,
    origin === 'timer' ? '' : origin === 'trigger' ? ', triggered' : ', made up',
    closesAt === null ? '.' : `, until ${closesAt}.`,
    reason === null || entries.at(-1)?.[2] === reason ? '' : ` ${reason}`,
  ];
  return [[openedAt, state, heading.join('')], ...entries.slice(-SHOWN.entries)];
}

export function describePolicy({
  name,
  policy,
  state,
  reason,
  conditions,
  windows,
  backlog,
}: WindowPolicyView): string {
  const { conditions: _, ...properties } = policy;
  return [
    `The policy ${name} is ${state}. ${reason}`,
    ...(backlog > 0 ? [`Windows still to be made up: ${backlog}.`] : []),
    ...section(
      'Properties:',
      Object.entries(properties).map(([key, value]) => [
        key,
        typeof value === 'string' ? value : JSON.stringify(value),
      ]),
    ),
    ...section(
      'Conditions:',
      conditions.map(({ sentence, holds, detail }) => [
        holds ? 'met' : 'NOT MET',
        detail ? `${sentence} (${detail})` : sentence,
      ]),
    ),
    ...section('Timeline:', windows.slice(-SHOWN.windows).flatMap(windowRows)),
  ].join('\n');
}

export function policiesTable(policies: WindowPolicySummary[]): string {
  return table([
    ['POLICY', 'LAUNCHES', 'STATE', 'LAST RUN', 'REASON'],
    ...policies.map(({ name, policy, state, lastRun, reason }) => [
      name,
      policy.workflow_name,
      state,
      lastRun?.state ?? '',
      reason,
    ]),
  ]);
}

export function metricsTable(metrics: MetricView[]): string {
  return table([
    ['METRIC', 'VALUE', 'AT', 'RECEIVED', 'KEPT', 'DROPPED'],
    ...metrics.map(({ label, value, at, received, kept, dropped }) =>
      [label, value ?? '', at ?? '', received, kept, dropped].map(String),
    ),
  ]);
}
