import { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { personOf } from './caller';
import { parse } from './problems';
import { commandId, filledQuery, jsonIn, name, paging, textBody, variables } from './requests';

const startBody = z.strictObject({
  process: name,
  variables,
  facts: z.array(z.unknown()).optional(),
  id: name.optional(),
  version: z.int().positive().optional(),
  key: name.optional(),
  transition: z.string().optional(),
});
const listQuery = z.strictObject({
  process: name.optional(),
  state: z.enum(['active', 'completed', 'aborted']).optional(),
  incidents: z.stringbool().optional(),
  ...paging,
});
const signalBody = z.strictObject({
  node: name.optional(),
  token: name.optional(),
  transition: z.string().optional(),
  variables,
});

export function instanceRoutes(client: TokenwayClient): Router {
  return Router()
    .post('/instances', textBody, async (request, response) => {
      const { process, ...options } = parse(startBody, jsonIn(request), 'body');
      const view = await client.start(process, { ...options, actor: personOf(request)?.actor });
      response
        .status(201)
        .location(`${request.baseUrl}/instances/${encodeURIComponent(view.id)}`)
        .json(view);
    })
    .get('/instances', async (request, response) => {
      response.json(await client.listInstances(parse(listQuery, filledQuery(request), 'query')));
    })
    .get('/instances/:id', async (request, response) => {
      response.json(await client.get(request.params.id));
    })
    .get('/instances/:id/trail', async (request, response) => {
      response.json({ items: await client.trail(request.params.id), next: null });
    })
    .post('/instances/:id/signal', textBody, async (request, response) => {
      const options = parse(signalBody, jsonIn(request), 'body');
      response.json(
        await client.signal(request.params.id, {
          ...options,
          id: commandId(request),
          actor: personOf(request)?.actor,
        }),
      );
    });
}
