import type { Installation } from '../../support/installation';
import { jpdl } from '../../support/jpdl';
import type { Samples } from '../../support/route-sample';

const POLICY = {
  workflow_name: 'windowed',
  cron_expression: '0 0 0 1 1 ? 2099',
  duration: '1h',
  conditions: ['Last known metric "load" is < 0'],
};

const policy = async ({ client }: Installation) => {
  await client.windows.put('sample', POLICY);
  return { params: { name: 'sample' } };
};

export const prepare: Samples['prepare'] = async (site) => {
  await site.deploy(jpdl('<node name="a"><transition to="end"/></node>', 'windowed'));
  await site.client.metrics.publish('load', 1);
  await policy(site);
  await site.client.windows.trigger('sample', { force: true });
};

export const samples: Samples['samples'] = {
  listWindowPolicies: ['read'],
  putWindowPolicy: ['operate', () => ({ params: { name: 'sample' }, body: POLICY })],
  getWindowPolicy: ['read', policy],
  deleteWindowPolicy: ['operate', policy],
  pauseWindowPolicy: ['operate', policy],
  resumeWindowPolicy: ['operate', policy],
  triggerWindowPolicy: ['operate', policy],
  publishMetrics: ['publish', () => ({ body: { events: [{ label: 'load', value: 2 }] } })],
  listMetrics: ['read'],
  getMetricSettings: ['read'],
  putMetricSettings: ['operate', () => ({ body: { metricEventTtl: '1h' } })],
  publishMetric: ['publish', () => ({ params: { label: 'load', value: 3 } })],
  getWindowDsl: ['read'],
  setWindowDsl: ['deploy', () => ({ body: '[when]less than=<' })],
};
