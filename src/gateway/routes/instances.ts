import { z } from 'zod';
import { TokenwayError, type InstanceView } from '../../client';
import { idFor } from '../../client/instances';
import { name, paging, variables } from '../requests';
import { API, route, type Call, type Route } from '../route';
import { instanceState, instanceSummary, instanceView, pageOf } from '../shapes';
import { processOfInstance, readable, shownTo } from '../visibility';
import { criteria } from './operation-shapes';

export const INSTANCES = `${API}/instances`;

/** The same id again gives the instance that has it, which may be somebody else's. */
export async function started(
  { caller, request, response }: Call<unknown>,
  view: InstanceView,
): Promise<InstanceView> {
  const shown = await shownTo(caller, view);
  if (shown.isRedacted && view.startedBy !== caller.person?.actor)
    throw new TokenwayError('conflict', `The id ${view.id} is taken.`);
  response.location(`${request.baseUrl}${INSTANCES}/${encodeURIComponent(view.id)}`);
  return shown;
}

export const instanceRoutes: Route[] = [
  route({
    method: 'post',
    path: INSTANCES,
    name: 'startInstance',
    summary: 'Start an instance',
    needs: 'start',
    isKeyed: true,
    body: z.strictObject({
      process: name,
      variables,
      facts: z.array(z.unknown()).optional(),
      id: name.optional().describe('The same one again starts nothing.'),
      version: z.int32().positive().optional(),
      key: name.optional(),
      transition: z.string().optional(),
    }),
    process: ({ body }) => body.process,
    status: 201,
    answer: instanceView,
    async handle(call) {
      const { process, ...options } = call.body;
      return started(
        call,
        await call.client.start(process, { id: call.key && idFor(process, call.key.digest), ...options }),
      );
    },
  }),
  route({
    method: 'get',
    path: INSTANCES,
    name: 'listInstances',
    summary: 'List instances',
    needs: 'read',
    query: z.strictObject({ ...criteria, state: instanceState.optional(), ...paging }),
    process: ({ query }) => query.process,
    answer: pageOf(instanceSummary),
    async handle({ client, caller, query }) {
      const { items, next } = await client.listInstances(query);
      return { items: await readable(caller, items), next };
    },
  }),
  route({
    method: 'get',
    path: `${INSTANCES}/:id`,
    name: 'getInstance',
    summary: 'An instance. Without the permission `read`, its starter sees where it stands',
    needs: 'sign-in',
    answer: instanceView,
    async handle({ client, caller, params }) {
      const view = await client.get(params.id).catch(async (error: unknown) => {
        if (error instanceof TokenwayError && error.code === 'not-found') await caller.check('read');
        throw error;
      });
      const shown = await shownTo(caller, view);
      if (shown.isRedacted && view.startedBy !== caller.person?.actor) throw caller.lacking('read');
      return shown;
    },
  }),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/signal`,
    name: 'signalInstance',
    summary: 'Move a jPDL token on',
    needs: 'signal',
    isKeyed: true,
    body: z.strictObject({
      node: name.optional(),
      token: name.optional(),
      transition: z.string().optional(),
      variables,
    }),
    process: processOfInstance,
    answer: instanceView,
    handle: async ({ client, caller, params, body, key }) =>
      shownTo(caller, await client.signal(params.id, { ...body, id: key?.command })),
  }),
  route({
    method: 'patch',
    path: `${INSTANCES}/:id/variables`,
    name: 'setVariables',
    summary: "Set the body's variables",
    needs: 'operate',
    isKeyed: true,
    query: z.strictObject({
      keepTypes: z
        .stringbool()
        .optional()
        .describe('A number, a list or a field keeps the Java type of the one that it replaces.'),
    }),
    body: variables.unwrap(),
    answer: instanceView,
    handle: async ({ client, caller, params, query, body, key }) =>
      shownTo(caller, await client.setVariables(params.id, body, { ...query, id: key?.command })),
  }),
];
