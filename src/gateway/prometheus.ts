/** The gauges, in Prometheus's text format. Temporal's meter will not do for them: it never forgets a series. */
import type { Gauges } from '../client/statistics';
import { noCounts, type OpenCounts } from '../client/statistics/census';

export const PROMETHEUS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Sample = [labels: Record<string, string>, value: number];

/** Of processes, and of policies. */
const MAX_NAMES = 1_000;
const POLICY_STATES = ['idle', 'waiting', 'running', 'paused'];

function escaped(text: string): string {
  return text.replace(/["\\]/g, '\\$&').replace(/\n/g, '\\n');
}

function gauge(name: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
    return `tokenway_${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`;
  });
  return `# HELP tokenway_${name} ${help}\n# TYPE tokenway_${name} gauge\n${lines.join('')}`;
}

/** A deployed process with nothing open has zeros, so that a graph of it has no gaps. */
function countsOf({ census, processes = [] }: Gauges): [string, OpenCounts][] {
  const names = [...new Set([...census.counts.keys(), ...processes])].sort();
  const all = names.map((name): [string, OpenCounts] => [name, census.counts.get(name) ?? noCounts()]);
  if (all.length <= MAX_NAMES) return all;
  const others = noCounts();
  for (const [, counts] of all.splice(MAX_NAMES))
    for (const key of Object.keys(others) as (keyof OpenCounts)[]) others[key] += counts[key];
  return [...all, ['(other)', others]];
}

export function gaugesText(gauges: Gauges): string {
  const { census, policies } = gauges;
  const counts = countsOf(gauges);
  const byProcess = (key: keyof OpenCounts): Sample[] =>
    counts.map(([process, each]) => [{ process }, each[key]]);
  const shown = policies?.slice(0, MAX_NAMES) ?? [];
  return [
    gauge('instances_active', 'Instances that have not ended.', byProcess('active')),
    gauge('incidents_open', 'Incidents that wait for an operator.', byProcess('incidents')),
    gauge('tasks_open', 'Tasks that are open.', byProcess('tasks')),
    gauge('tasks_overdue', 'Open tasks that are past their due date.', byProcess('overdueTasks')),
    gauge(
      'window_policy_state',
      'It is 1 for the state that a window policy is in.',
      shown.flatMap(({ name: policy, state: now }) =>
        POLICY_STATES.map((state): Sample => [{ policy, state }, Number(state === now)]),
      ),
    ),
    gauge(
      'window_backlog',
      'Windows that wait their turn to be made up.',
      shown.map(({ name: policy, backlog }) => [{ policy }, backlog]),
    ),
    gauge('gauges_complete', 'It is 0 where some could not be counted.', [
      [{ of: 'instances' }, Number(!census.isPartial)],
      [{ of: 'windows' }, Number(policies?.length === shown.length)],
    ]),
    gauge('gauges_timestamp_seconds', 'When the instances were counted.', [[{}, census.at / 1000]]),
  ].join('');
}
