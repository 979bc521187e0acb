import { z } from 'zod';
import { isJsonObject } from '../../model/json';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf, text } from '../shapes';
import { metricView, policySummary, policyView, properties } from './window-shapes';

const WINDOWS = `${API}/windows`;
const METRICS = `${API}/metrics`;

/** Reading a body tags `5.0` and very large numbers with their Java types, which a metric does not have. */
function untagged(value: unknown): unknown {
  const held = isJsonObject(value) ? (value.$double ?? value.$long ?? value.$integer) : undefined;
  return held === undefined ? value : Number(held);
}

const event = z.strictObject({
  label: name,
  value: z.preprocess(untagged, z.number()),
  time: text.optional().describe('When it was measured. By default, now.'),
});
const settings = z.strictObject({ metricEventTtl: name.describe('How long an event lives, such as `10m`.') });

export const windowRoutes: Route[] = [
  route({
    method: 'get',
    path: WINDOWS,
    name: 'listWindowPolicies',
    summary: 'List the policies, with what each waits for',
    needs: 'read',
    answer: pageOf(policySummary),
    handle: async ({ client }) => ({ items: await client.windows.list(), next: null }),
  }),
  route({
    method: 'put',
    path: `${WINDOWS}/:name`,
    name: 'putWindowPolicy',
    summary: 'Create or replace a policy',
    needs: 'operate',
    body: properties,
    answer: policyView,
    handle: ({ client, params, body }) => client.windows.put(params.name, body),
  }),
  route({
    method: 'get',
    path: `${WINDOWS}/:name`,
    name: 'getWindowPolicy',
    summary: 'A policy, with its conditions, its timeline and its metrics',
    needs: 'read',
    answer: policyView,
    handle: ({ client, params }) => client.windows.get(params.name),
  }),
  route({
    method: 'delete',
    path: `${WINDOWS}/:name`,
    name: 'deleteWindowPolicy',
    summary: 'Delete a policy. Its runs go on',
    needs: 'operate',
    status: 204,
    handle: ({ client, params }) => client.windows.delete(params.name),
  }),
  ...(['pause', 'resume'] as const).map((action) =>
    route({
      method: 'post',
      path: `${WINDOWS}/:name/${action}`,
      name: `${action}WindowPolicy`,
      summary: action === 'pause' ? 'Open no window and launch nothing' : 'End a pause',
      needs: 'operate',
      answer: policyView,
      handle: ({ client, params }) => client.windows[action](params.name),
    }),
  ),
  route({
    method: 'post',
    path: `${WINDOWS}/:name/trigger`,
    name: 'triggerWindowPolicy',
    summary: 'Open a window now',
    needs: 'operate',
    isKeyed: true,
    body: z.strictObject({
      force: z.boolean().optional().describe('Launches without waiting for the conditions.'),
    }),
    answer: policyView,
    handle: ({ client, params, body, key }) =>
      client.windows.trigger(params.name, { ...body, id: key?.digest }),
  }),
  route({
    method: 'post',
    path: METRICS,
    name: 'publishMetrics',
    summary: 'Publish a batch of metric events, all or none',
    needs: 'publish',
    isKeyed: true,
    body: z.preprocess(
      (given) => (Array.isArray(given) ? { events: given } : given),
      z.strictObject({ events: z.array(event) }),
    ),
    status: 202,
    answer: z.object({ published: z.int() }),
    async handle({ client, body: { events }, key }) {
      await client.metrics.publishAll(events, { id: key?.digest });
      return { published: events.length };
    },
  }),
  route({
    method: 'get',
    path: METRICS,
    name: 'listMetrics',
    summary: 'List the metrics, each with its newest value',
    needs: 'read',
    answer: pageOf(metricView),
    handle: async ({ client }) => ({ items: await client.metrics.list(), next: null }),
  }),
  route({
    method: 'get',
    path: `${METRICS}/settings`,
    name: 'getMetricSettings',
    summary: 'How long metric events live',
    needs: 'read',
    answer: settings,
    handle: async ({ client }) => ({ metricEventTtl: await client.metrics.getTtl() }),
  }),
  route({
    method: 'put',
    path: `${METRICS}/settings`,
    name: 'putMetricSettings',
    summary: 'Set how long metric events live',
    needs: 'operate',
    body: settings,
    answer: settings,
    handle: ({ client, body }) => client.metrics.setTtl(body.metricEventTtl).then(() => body),
  }),
];
