/** The routes of Alien4Cloud's RMS scheduler, with its bodies and statuses, so that its sensors and its editor work unchanged. */
import { z } from 'zod';
import { TokenwayError } from '../../client';
import { metricValueOf } from '../../client/windows/metric-value';
import { invalid } from '../problems';
import { route, type Route } from '../route';
import { text } from '../shapes';

const RMS = '/rest/rmsscheduler';

function wrapped(data: z.ZodType): z.ZodType {
  return z.object({ data, error: z.object({ code: z.int(), message: text }).nullable() });
}

const refuse: Route['refuse'] = ({ status, detail }, response) =>
  void response.json({ data: null, error: { code: status, message: detail } });

/** Drools' own form. */
const message = z.object({ id: z.int(), level: text, path: text, line: z.int(), column: z.int(), text });

export const rmsSchedulerRoutes: Route[] = [
  route({
    method: 'put',
    path: `${RMS}/events/publish/:label/:value`,
    name: 'publishMetric',
    summary: 'Publish one metric event',
    needs: 'publish',
    refuse,
    handle({ client, params }) {
      const value = metricValueOf(params.value);
      if (value === undefined)
        throw invalid('path', [
          { field: 'value', message: `"${params.value}" is not a number, such as 12 or 0.75` },
        ]);
      return client.metrics.publish(params.label, value);
    },
  }),
  route({
    method: 'get',
    path: `${RMS}/dsl`,
    name: 'getWindowDsl',
    summary: 'The sentences that are edited in place',
    needs: 'read',
    answer: wrapped(text),
    refuse,
    handle: async ({ client }) => ({ data: await client.windows.getDsl(), error: null }),
  }),
  route({
    method: 'post',
    path: `${RMS}/dsl`,
    name: 'setWindowDsl',
    summary: 'Replace them. A refusal has the status 200 too, with `error` and the faults as `data`',
    needs: 'deploy',
    reads: 'text',
    body: text,
    answer: wrapped(z.array(message)),
    refuse,
    async handle({ client, body }) {
      try {
        await client.windows.setDsl(body);
        return { data: [], error: null };
      } catch (error) {
        if (!(error instanceof TokenwayError) || error.code !== 'invalid-definition') throw error;
        const data = error.diagnostics.map(({ file: path, line, column, message: what, hint }, index) => {
          return { id: index + 1, level: 'ERROR', path, line, column, text: `${what} ${hint}` };
        });
        const isUnparsed = error.diagnostics.some(({ code }) => code === 'dsl-syntax');
        const reason = isUnparsed
          ? 'Not able to parse DSL'
          : error.diagnostics.map((each) => each.message).join(' ');
        return { data, error: { code: 0, message: reason } };
      }
    },
  }),
];
