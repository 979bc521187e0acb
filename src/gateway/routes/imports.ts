import { z } from 'zod';
import { ImportError, type ImportReport } from '../../client';
import { pathText } from '../../client/importing/error';
import { invalid } from '../problems';
import { API, route, type Route } from '../route';
import { text, texts, time } from '../shapes';

/** More would outlast the patience of most HTTP clients and proxies. */
const MAX_INSTANCES = 500;

const report: z.ZodType<ImportReport> = z
  .object({
    instances: z.array(
      z.object({
        id: text,
        process: text,
        version: z.int(),
        outcome: z.enum(['imported', 'fits', 'exists']),
        waiting: texts,
        timers: z.array(time),
        taskIds: z.record(text, text),
      }),
    ),
    warnings: z.array(z.object({ path: z.array(z.union([text, z.int()])), message: text })),
  })
  .meta({ id: 'ImportReport' });

export const importRoutes: Route[] = [
  route({
    method: 'post',
    path: `${API}/imports`,
    name: 'importInstances',
    summary: 'Take over instances that another engine has begun',
    needs: 'operate',
    body: z.strictObject({
      instances: z
        .array(z.looseObject({ id: z.union([text, z.int()]), process: text }))
        .max(MAX_INSTANCES)
        .describe('Each with its tokens, variables, tasks and timers, as docs/importing.md describes them.'),
      dryRun: z.boolean().optional().describe('Checks everything, and starts nothing.'),
    }),
    answer: report,
    async handle({ client, body: { instances, dryRun } }) {
      try {
        return await client.importInstances(instances, { dryRun });
      } catch (error) {
        if (!(error instanceof ImportError)) throw error;
        throw invalid(
          'body',
          error.problems.map(({ path, message }) => ({
            field: pathText(['instances', ...path]),
            message: message.replace(/\.$/, ''),
          })),
        );
      }
    },
  }),
];
