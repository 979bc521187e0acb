import { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { personOf } from './caller';
import { parse } from './problems';
import { commandId, filledQuery, jsonIn, name, paging, textBody, variables } from './requests';

const listQuery = z.strictObject({
  actor: name.optional(),
  group: z.union([name, z.array(name).max(200)]).optional(),
  instance: name.optional(),
  process: name.optional(),
  ...paging,
});
const completeBody = z.strictObject({ transition: z.string().optional(), results: variables });

export function taskRoutes(client: TokenwayClient): Router {
  return Router()
    .get('/tasks', async (request, response) => {
      const { group = [], ...filter } = parse(listQuery, filledQuery(request), 'query');
      const groups = [group].flat();
      const asksForOwn = filter.actor === undefined && filter.instance === undefined && groups.length === 0;
      response.json(await client.listTasks({ ...filter, groups, ...(asksForOwn ? personOf(request) : {}) }));
    })
    .post('/tasks/:id/abort', async (request, response) => {
      response.json(
        await client.abortTask(request.params.id, { id: commandId(request), by: personOf(request) }),
      );
    })
    .post('/tasks/:id/complete', textBody, async (request, response) => {
      const options = parse(completeBody, jsonIn(request), 'body');
      response.json(
        await client.completeTask(request.params.id, {
          ...options,
          id: commandId(request),
          by: personOf(request),
        }),
      );
    });
}
