import { z } from 'zod';
import { PERIODS, type DashboardPeriod } from '../../client/statistics/dashboard';
import { gaugesText, PROMETHEUS_TYPE } from '../prometheus';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { text, time } from '../shapes';
import { readable } from '../visibility';

const bySteps = z.array(z.int()).describe('A number for each of the `steps`.');
const seconds = z.number();

const dashboard = z.object({
  at: time.describe('When it was counted.'),
  steps: z.array(time).describe('When each step begins. The last is still under way.'),
  stepSeconds: z.int(),
  isPartial: z.boolean().describe('There was too much to go through, so some counts are too low.'),
  items: z.array(
    z.object({
      process: text,
      active: z.int(),
      incidents: z.int(),
      tasks: z.int(),
      overdueTasks: z.int(),
      started: bySteps,
      completed: bySteps,
      aborted: bySteps,
      durations: z
        .object({ mean: seconds, median: seconds, p95: seconds, max: seconds })
        .nullable()
        .describe('In seconds, of the instances that completed in the period.'),
    }),
  ),
});

export const monitoringRoutes: Route[] = [
  route({
    method: 'get',
    path: '/metrics',
    name: 'getGauges',
    summary: "What is open now, in Prometheus's text format",
    needs: 'monitor',
    async handle({ client, response }) {
      const gauges = gaugesText(await client.gauges());
      response.set('Content-Type', PROMETHEUS_TYPE).end(gauges);
    },
  }),
  route({
    method: 'get',
    path: `${API}/dashboard`,
    name: 'getDashboard',
    summary: 'Throughput, durations, overdue tasks and incidents, of the processes that the caller may read',
    needs: 'sign-in',
    query: z.strictObject({
      period: z
        .enum(Object.keys(PERIODS) as DashboardPeriod[])
        .optional()
        .describe('By default `day`.'),
      process: name.optional(),
    }),
    answer: dashboard,
    async handle({ client, caller, query }) {
      const all = await client.dashboard(query);
      return { ...all, items: await readable(caller, all.items) };
    },
  }),
];
