import { z } from 'zod';
import type { ExecutorJob, ExecutorJobSummary } from '../../client';
import { JOB_STATES } from '../../executor/job';
import { name, paging, variables } from '../requests';
import { API, route, type Route } from '../route';
import { pageOf, text, time, values } from '../shapes';

const JOBS = `${API}/executor/jobs`;

const requeueBody = z.strictObject({ due: name.optional(), data: variables });
const summary = z.object({
  id: text,
  command: text,
  state: z.enum(JOB_STATES),
  businessKey: text.nullable(),
  instance: text.nullable(),
  createdAt: time,
  due: time.nullable(),
  attemptCount: z.int(),
});
const job: z.ZodType<ExecutorJob> = summary
  .extend({
    data: values,
    results: values.nullable(),
    retriesLeft: z.int(),
    attempts: z.array(
      z.object({
        number: z.int(),
        startedAt: time,
        endedAt: time.nullable(),
        error: z.object({ type: text.nullable(), message: text }).nullable(),
      }),
    ),
  })
  .meta({ id: 'ExecutorJob' });

export const executorRoutes: Route[] = [
  route({
    method: 'post',
    path: JOBS,
    name: 'createExecutorJob',
    summary: 'Queue a job with no process',
    needs: 'operate',
    isKeyed: true,
    body: requeueBody.extend({
      command: name,
      id: name.optional(),
      retries: z.number().optional(),
      retryDelay: name.optional(),
      priority: z.number().optional(),
      businessKey: name.optional(),
    }),
    status: 201,
    answer: job,
    async handle({ client, body: { command, ...options }, key, request, response }) {
      const created = await client.executor.create(command, { id: key && `job-${key.digest}`, ...options });
      response.location(`${request.baseUrl}${JOBS}/${encodeURIComponent(created.id)}`);
      return created;
    },
  }),
  route({
    method: 'get',
    path: JOBS,
    name: 'listExecutorJobs',
    summary: 'List jobs',
    needs: 'read',
    query: z.strictObject({
      state: z.enum(JOB_STATES).optional(),
      command: name.optional(),
      businessKey: name.optional(),
      instance: name.optional(),
      ...paging,
    }),
    answer: pageOf<ExecutorJobSummary>(summary),
    handle: ({ client, query }) => client.executor.list(query),
  }),
  route({
    method: 'get',
    path: `${JOBS}/:id`,
    name: 'getExecutorJob',
    summary: 'A job, with its attempts',
    needs: 'read',
    answer: job,
    handle: ({ client, params }) => client.executor.get(params.id),
  }),
  route({
    method: 'post',
    path: `${JOBS}/:id/cancel`,
    name: 'cancelExecutorJob',
    summary: 'Cancel a job',
    needs: 'operate',
    answer: job,
    handle: ({ client, params }) => client.executor.cancel(params.id),
  }),
  route({
    method: 'post',
    path: `${JOBS}/:id/requeue`,
    name: 'requeueExecutorJob',
    summary: 'Give a job a new turn',
    needs: 'operate',
    body: requeueBody,
    answer: job,
    handle: ({ client, params, body }) => client.executor.requeue(params.id, body),
  }),
];
