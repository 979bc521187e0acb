/** What the console shows beside a diagram. */
import { z } from 'zod';
import type { GatewayConfig } from '../../access/settings';
import type { AgendaView, ProcessCounts } from '../../client';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { text, time } from '../shapes';
import { processOfInstance } from '../visibility';
import { INSTANCES } from './instances';

const count = z.int();

export function watchingRoutes({ temporalUi }: GatewayConfig = {}): Route[] {
  return [
    route({
      method: 'get',
      path: `${API}/processes/:name/counts`,
      name: 'countInstances',
      summary: 'How many active instances each version of a process has, and at which nodes',
      needs: 'read',
      params: z.object({ name }),
      process: ({ params }) => params.name,
      answer: z.object({
        versions: z.array(
          z.object({
            version: z.int(),
            instances: count,
            withIncidents: count,
            nodes: z.array(z.object({ node: text, instances: count, incidents: count })),
          }),
        ),
        isPartial: z.boolean().describe('Only the newest 10,000 were counted, and those with incidents.'),
      }) satisfies z.ZodType<ProcessCounts>,
      handle: ({ client, params }) => client.diagrams.counts(params.name),
    }),
    route({
      method: 'get',
      path: `${INSTANCES}/:id/agenda`,
      name: 'getAgenda',
      summary: 'The matches of rules that wait to fire, in an instance or a session',
      needs: 'read',
      process: processOfInstance,
      answer: z.object({
        items: z.array(
          z.object({
            rule: text,
            group: text,
            salience: z.int(),
            facts: z.array(z.int()),
            due: time.optional(),
          }),
        ),
        total: count,
      }) satisfies z.ZodType<AgendaView>,
      handle: ({ client, params }) => client.rules.session(params.id).agenda(),
    }),
    route({
      method: 'get',
      path: `${INSTANCES}/:id/links`,
      name: 'getInstanceLinks',
      summary: 'Where else an instance can be looked at',
      needs: 'read',
      process: processOfInstance,
      answer: z.object({ temporalUi: text.nullable().describe('Null unless `gateway.temporalUi` is set.') }),
      async handle({ client, params }) {
        const { id } = await client.get(params.id);
        const page = ['namespaces', client.namespace, 'workflows', id].map(encodeURIComponent).join('/');
        return { temporalUi: temporalUi === undefined ? null : `${temporalUi.replace(/\/$/, '')}/${page}` };
      },
    }),
  ];
}
