import { z } from 'zod';
import { BATCH_JOB_STATES } from '../../batch/job';
import { specSchema } from '../../batch/schema';
import { BACKENDS } from '../../batch/spec';
import type { BatchJob, BatchJobSummary } from '../../client';
import type { Json } from '../../model/json';
import { withoutTags } from '../../model/plain';
import { name, paging } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf, text, time } from '../shapes';

const JOBS = `${API}/batch/jobs`;

const summary = z.object({
  id: text,
  name: text.nullable(),
  backend: z.enum(BACKENDS),
  location: text.nullable(),
  state: z.enum(BATCH_JOB_STATES),
  schedulerId: text.nullable(),
  instance: text.nullable(),
  process: text.nullable(),
  createdAt: time,
  endedAt: time.nullable(),
});
const batchJob: z.ZodType<BatchJob> = summary
  .extend({
    detail: text.nullable(),
    error: text.nullable(),
    trouble: text.nullable(),
    outputs: z.record(text, text),
    log: z.array(z.object({ number: z.int(), at: time, stream: z.enum(['out', 'err']), text })),
  })
  .meta({ id: 'BatchJob' });

export const batchRoutes: Route[] = [
  route({
    method: 'post',
    path: JOBS,
    name: 'submitBatchJob',
    summary: 'Submit a batch job with no process',
    needs: 'operate',
    isKeyed: true,
    body: z.strictObject({
      // A body's numbers are read as Java's, and a job has no use for those.
      job: z.preprocess((given) => withoutTags(given as Json), specSchema),
      id: name.optional(),
    }),
    status: 201,
    answer: batchJob,
    async handle({ client, body: { job, id }, key, request, response }) {
      const submitted = await client.batch.submit(job, { id: id ?? (key && `batch-${key.digest}`) });
      response.location(`${request.baseUrl}${JOBS}/${encodeURIComponent(submitted.id)}`);
      return submitted;
    },
  }),
  route({
    method: 'get',
    path: JOBS,
    name: 'listBatchJobs',
    summary: 'List batch jobs',
    needs: 'read',
    query: z.strictObject({
      state: z.enum(BATCH_JOB_STATES).optional(),
      name: name.optional(),
      location: name.optional(),
      process: name.optional(),
      instance: name.optional(),
      ...paging,
    }),
    answer: pageOf<BatchJobSummary>(summary),
    handle: ({ client, query }) => client.batch.list(query),
  }),
  route({
    method: 'get',
    path: `${JOBS}/:id`,
    name: 'getBatchJob',
    summary: 'A batch job, with the end of its log',
    needs: 'read',
    answer: batchJob,
    handle: ({ client, params }) => client.batch.get(params.id),
  }),
  route({
    method: 'post',
    path: `${JOBS}/:id/cancel`,
    name: 'cancelBatchJob',
    summary: 'Have its scheduler stop a batch job',
    needs: 'operate',
    body: z.strictObject({ force: z.boolean().optional().describe('Only stops following it.') }),
    answer: batchJob,
    handle: ({ client, params, body }) => client.batch.cancel(params.id, body),
  }),
];
