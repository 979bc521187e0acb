/** An operator's repairs: of one instance, and in bulk. */
import { z } from 'zod';
import { BULK_ACTIONS, type BulkAction } from '../../../workflows/bulk/contract';
import type { BulkRequest, InstanceView, TokenwayClient } from '../../client';
import { name, paging } from '../requests';
import { API, route, type Route } from '../route';
import { instanceView, pageOf } from '../shapes';
import { readable, shownTo } from '../visibility';
import { INSTANCES } from './instances';
import {
  bulkFilter,
  bulkOperation,
  bulkSummary,
  criteria,
  incidentCauses,
  migrationReport,
  OPTIONS,
} from './operation-shapes';

const BULK = `${API}/bulk-operations`;

type Single = Exclude<BulkAction, 'setVariables'>;

function operation<K extends Single>(
  action: K,
  summary: string,
  act: (
    client: TokenwayClient,
    id: string,
    options: z.output<(typeof OPTIONS)[K]> & { id?: string },
  ) => Promise<InstanceView>,
): Route {
  type Options = z.output<(typeof OPTIONS)[K]>;
  const verb = action.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  return route<string, { id: string }, undefined, Options>({
    method: 'post',
    path: `${INSTANCES}/:id/${verb}`,
    name: verb === action ? `${action}Instance` : action,
    summary,
    needs: 'operate',
    isKeyed: true,
    body: OPTIONS[action] as z.ZodType as z.ZodType<Options>,
    answer: instanceView,
    handle: async (call) =>
      shownTo(call.caller, await act(call.client, call.params.id, { ...call.body, id: call.key?.command })),
  });
}

export const operationRoutes: Route[] = [
  route({
    method: 'get',
    path: `${API}/incidents`,
    name: 'listIncidents',
    summary: 'The open incidents, grouped by cause',
    needs: 'read',
    query: z.strictObject(criteria).omit({ incidents: true }),
    process: ({ query }) => query.process,
    answer: incidentCauses,
    async handle({ client, caller, query }) {
      const { items, isPartial } = await client.listIncidents(query);
      return { items: await readable(caller, items), isPartial };
    },
  }),
  operation('retry', 'Try again what failed in an incident', (client, id, options) =>
    client.retry(id, options),
  ),
  operation('skip', 'Go on without what failed in an incident', (client, id, options) =>
    client.skip(id, options),
  ),
  operation('suspend', 'Stop an instance until it is resumed', (client, id, options) =>
    client.suspend(id, options),
  ),
  operation('resume', 'Let a suspended instance go on', (client, id, options) => client.resume(id, options)),
  operation(
    'moveToken',
    'Take a token out of its node, and have it enter another',
    (client, id, { to, ...options }) => client.moveToken(id, to, options),
  ),
  operation('addToken', 'Have a new token enter a node', (client, id, { to, ...options }) =>
    client.addToken(id, to, options),
  ),
  operation('cancelToken', 'End one token', (client, id, options) => client.cancelToken(id, options)),
  operation('fireTimer', 'Fire a timer now', (client, id, { timer, ...options }) =>
    client.fireTimer(id, timer, options),
  ),
  operation('moveTimer', 'Change when a timer is due', (client, id, { timer, due, ...options }) =>
    client.moveTimer(id, timer, due, options),
  ),
  operation('migrate', 'Put an instance on another version', (client, id, options) =>
    client.migrate(id, options),
  ),
  route({
    method: 'post',
    path: `${INSTANCES}/:id/check-migration`,
    name: 'checkMigration',
    summary: 'Say what would not fit another version, and change nothing',
    needs: 'operate',
    body: OPTIONS.migrate,
    answer: migrationReport,
    handle: ({ client, params, body }) => client.checkMigration(params.id, body),
  }),
  operation('cancel', 'End an instance, its tasks and the processes that it called', (client, id, options) =>
    client.cancel(id, options),
  ),

  route({
    method: 'post',
    path: BULK,
    name: 'startBulkOperation',
    summary: 'Start an action on every instance that meets a filter',
    needs: 'operate',
    isKeyed: true,
    body: z.strictObject({
      action: z.enum(BULK_ACTIONS),
      filter: bulkFilter,
      options: z
        .record(z.string(), z.unknown())
        .optional()
        .describe('The body of the same action for one instance.'),
      dryRun: z.boolean().optional(),
      id: name.optional().describe('The same one again starts nothing.'),
    }),
    status: 202,
    answer: bulkOperation,
    async handle({ client, body, key, request, response }) {
      const started = await client.bulk.start({
        id: key && `${body.action}-${key.digest}`,
        ...body,
      } as BulkRequest);
      response.location(`${request.baseUrl}${BULK}/${encodeURIComponent(started.id)}`);
      return started;
    },
  }),
  route({
    method: 'get',
    path: BULK,
    name: 'listBulkOperations',
    summary: 'List bulk operations',
    needs: 'operate',
    query: z.strictObject(paging),
    answer: pageOf(bulkSummary),
    handle: ({ client, query }) => client.bulk.list(query),
  }),
  route({
    method: 'get',
    path: `${BULK}/:id`,
    name: 'getBulkOperation',
    summary: 'How far a bulk operation has got, and which instances have refused',
    needs: 'operate',
    answer: bulkOperation,
    handle: ({ client, params }) => client.bulk.get(params.id),
  }),
  route({
    method: 'post',
    path: `${BULK}/:id/cancel`,
    name: 'cancelBulkOperation',
    summary: 'Stop a bulk operation. What is done stays done',
    needs: 'operate',
    answer: bulkOperation,
    handle: ({ client, params }) => client.bulk.cancel(params.id),
  }),
];
