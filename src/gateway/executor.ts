import { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { JOB_STATES } from '../executor/job';
import { parse } from './problems';
import { filledQuery, jsonIn, name, paging, textBody, variables } from './requests';

const requeueBody = z.strictObject({ due: name.optional(), data: variables });
const createBody = requeueBody.extend({
  command: name,
  id: name.optional(),
  retries: z.number().optional(),
  retryDelay: name.optional(),
  priority: z.number().optional(),
  businessKey: name.optional(),
});
const listQuery = z.strictObject({
  state: z.enum(JOB_STATES).optional(),
  command: name.optional(),
  businessKey: name.optional(),
  instance: name.optional(),
  ...paging,
});

export function executorRoutes({ executor }: TokenwayClient): Router {
  return Router()
    .post('/executor/jobs', textBody, async (request, response) => {
      const { command, ...options } = parse(createBody, jsonIn(request), 'body');
      const job = await executor.create(command, options);
      response
        .status(201)
        .location(`${request.baseUrl}/executor/jobs/${encodeURIComponent(job.id)}`)
        .json(job);
    })
    .get('/executor/jobs', async (request, response) => {
      response.json(await executor.list(parse(listQuery, filledQuery(request), 'query')));
    })
    .get('/executor/jobs/:id', async (request, response) => {
      response.json(await executor.get(request.params.id));
    })
    .post('/executor/jobs/:id/cancel', async (request, response) => {
      response.json(await executor.cancel(request.params.id));
    })
    .post('/executor/jobs/:id/requeue', textBody, async (request, response) => {
      response.json(await executor.requeue(request.params.id, parse(requeueBody, jsonIn(request), 'body')));
    });
}
