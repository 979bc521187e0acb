import { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { fromJavaScript } from '../model/plain';
import { parse } from './problems';
import { commandId, filledQuery, jsonIn, name, textBody, variables } from './requests';

const facts = z.array(z.unknown());
const version = z.int().positive().optional();
const firing = {
  limit: z.int32().min(0).optional(),
  focus: name.optional(),
  rules: z.array(name).optional(),
};

const executeBody = z.strictObject({
  facts: facts.default([]),
  globals: variables,
  version,
  select: name.optional(),
  ...firing,
});
const openBody = z.strictObject({
  id: name.optional(),
  version,
  facts: facts.optional(),
  globals: variables,
  firesAtOnce: z.boolean().optional(),
});
const insertBody = z.strictObject({ facts, entryPoint: name.optional() });
const fieldsBody = z.record(z.string(), z.unknown());
const queryBody = z.strictObject({ arguments: z.array(z.unknown()).default([]) });
const factsQuery = z.strictObject({ type: name.optional() });
const factPath = z.object({
  id: z.string(),
  handle: z.coerce
    .number()
    .int()
    .min(1)
    .max(2 ** 31 - 1),
});

/** A rule session is an instance too, so the routes about facts serve both. */
export function ruleRoutes(client: TokenwayClient): Router {
  const { rules } = client;
  return Router()
    .get('/rule-sets', async (_, response) => {
      response.json({ items: await rules.list(), next: null });
    })
    .post('/rule-sets/:name/executions', textBody, async (request, response) => {
      const { facts: given, ...options } = parse(executeBody, jsonIn(request), 'body');
      response.json(fromJavaScript(await rules.execute(request.params.name, given, options)));
    })
    .post('/rule-sets/:name/sessions', textBody, async (request, response) => {
      const { id } = await rules.openSession(request.params.name, parse(openBody, jsonIn(request), 'body'));
      response
        .status(201)
        .location(`${request.baseUrl}/instances/${encodeURIComponent(id)}`)
        .json(await client.get(id));
    })
    .post('/instances/:id/close', async (request, response) => {
      await rules.session(request.params.id).close({ id: commandId(request) });
      response.json(await client.get(request.params.id));
    })
    .get('/instances/:id/facts', async (request, response) => {
      const { type } = parse(factsQuery, filledQuery(request), 'query');
      response.json({
        items: fromJavaScript(await rules.session(request.params.id).facts(type)),
        next: null,
      });
    })
    .post('/instances/:id/facts', textBody, async (request, response) => {
      const { facts: given, entryPoint } = parse(insertBody, jsonIn(request), 'body');
      response.status(201).json({
        handles: await rules.session(request.params.id).insert(given, { entryPoint, id: commandId(request) }),
      });
    })
    .patch('/instances/:id/facts/:handle', textBody, async (request, response) => {
      const { id, handle } = parse(factPath, request.params, 'path');
      await rules
        .session(id)
        .update(handle, parse(fieldsBody, jsonIn(request), 'body'), { id: commandId(request) });
      response.status(204).end();
    })
    .delete('/instances/:id/facts/:handle', async (request, response) => {
      const { id, handle } = parse(factPath, request.params, 'path');
      await rules.session(id).retract(handle, { id: commandId(request) });
      response.status(204).end();
    })
    .patch('/instances/:id/globals', textBody, async (request, response) => {
      await rules
        .session(request.params.id)
        .setGlobals(parse(fieldsBody, jsonIn(request), 'body'), { id: commandId(request) });
      response.status(204).end();
    })
    .post('/instances/:id/fire', textBody, async (request, response) => {
      const options = parse(z.strictObject(firing), jsonIn(request), 'body');
      response.json({
        fired: await rules.session(request.params.id).fire({ ...options, id: commandId(request) }),
      });
    })
    .post('/instances/:id/queries/:name', textBody, async (request, response) => {
      const { id, name: query } = request.params;
      const rows = await rules
        .session(id)
        .query(query, ...parse(queryBody, jsonIn(request), 'body').arguments);
      response.json({ items: fromJavaScript(rows), next: null });
    });
}
