import { Router } from 'express';
import { z } from 'zod';
import { TokenwayError, type InstanceView, type TaskOptions, type TokenwayClient } from '../client';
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
const nothing = z.strictObject({});
const toBody = z.strictObject({ to: name });
const failBody = z.strictObject({ error: name.optional(), text: z.string().optional() });

type Action = (id: string, body: unknown, options: TaskOptions) => Promise<InstanceView>;

function action<T>(
  schema: z.ZodType<T>,
  act: (id: string, options: TaskOptions, body: T) => Promise<InstanceView>,
): Action {
  return (id, body, options) => act(id, options, parse(schema, body, 'body'));
}

function actionsOf(client: TokenwayClient): Record<string, Action> {
  return {
    claim: action(nothing, (id, { by, ...options }) => {
      if (!by) throw new TokenwayError('invalid', 'Say who claims it, in X-Tokenway-Actor.');
      return client.claimTask(id, { ...options, by });
    }),
    release: action(nothing, (id, options) => client.releaseTask(id, options)),
    start: action(nothing, (id, options) => client.startTask(id, options)),
    stop: action(nothing, (id, options) => client.stopTask(id, options)),
    delegate: action(toBody, (id, options, { to }) => client.delegateTask(id, to, options)),
    forward: action(toBody, (id, options, { to }) => client.forwardTask(id, to, options)),
    suspend: action(nothing, (id, options) => client.suspendTask(id, options)),
    resume: action(nothing, (id, options) => client.resumeTask(id, options)),
    skip: action(nothing, (id, options) => client.skipTask(id, options)),
    fail: action(failBody, (id, options, body) => client.failTask(id, { ...options, ...body })),
    comment: action(z.strictObject({ text: z.string() }), (id, options, { text }) =>
      client.commentOnTask(id, text, options),
    ),
    save: action(z.strictObject({ results: variables.unwrap() }), (id, options, { results }) =>
      client.saveTask(id, results, options),
    ),
    abort: action(nothing, (id, options) => client.abortTask(id, options)),
    complete: action(completeBody, (id, options, body) => client.completeTask(id, { ...options, ...body })),
  };
}

export function taskRoutes(client: TokenwayClient): Router {
  const router = Router()
    .get('/tasks', async (request, response) => {
      const { group = [], ...filter } = parse(listQuery, filledQuery(request), 'query');
      const groups = [group].flat();
      const asksForOwn = filter.actor === undefined && filter.instance === undefined && groups.length === 0;
      response.json(await client.listTasks({ ...filter, groups, ...(asksForOwn ? personOf(request) : {}) }));
    })
    .get('/tasks/:id', async (request, response) => {
      response.json(await client.getTask(request.params.id));
    });
  for (const [verb, act] of Object.entries(actionsOf(client)))
    router.post(`/tasks/:id/${verb}`, textBody, async (request, response) => {
      response.json(
        await act(request.params.id, jsonIn(request), { id: commandId(request), by: personOf(request) }),
      );
    });
  return router;
}
