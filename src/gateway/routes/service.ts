import { z } from 'zod';
import { API, route, type Route, type RouteTable } from '../route';
import { text } from '../shapes';

const LINKS = {
  openApi: 'openapi.json',
  processes: 'processes',
  ruleSets: 'rule-sets',
  instances: 'instances',
  tasks: 'tasks',
  executorJobs: 'executor/jobs',
};

export function serviceRoutes(table: () => RouteTable): Route[] {
  let document: object | undefined;
  return [
    route({
      method: 'get',
      path: API,
      aliases: ['/'],
      name: 'getIndex',
      summary: 'Where to begin',
      needs: 'nothing',
      answer: z.record(text, text),
      handle: ({ request }) => ({
        name: 'Tokenway',
        ...Object.fromEntries(
          Object.entries(LINKS).map(([name, path]) => [name, `${request.baseUrl}${API}/${path}`]),
        ),
      }),
    }),
    route({
      method: 'get',
      path: '/healthz',
      name: 'checkAlive',
      summary: 'The gateway is alive',
      needs: 'nothing',
      answer: z.object({ status: text }),
      handle: () => ({ status: 'alive' }),
    }),
    route({
      method: 'get',
      path: '/readyz',
      name: 'checkReady',
      summary: 'Temporal answers, and a worker is running',
      needs: 'nothing',
      answer: z.object({ status: text }),
      handle: ({ client }) => client.checkReady().then(() => ({ status: 'ready' })),
    }),
    route({
      method: 'get',
      path: `${API}/openapi.json`,
      aliases: ['/openapi.json'],
      name: 'getOpenApi',
      summary: 'This document',
      needs: 'nothing',
      answer: z.looseObject({ openapi: text }),
      async handle({ request }) {
        // Loaded here, so that a gateway starts without it.
        document ??= (await import('../openapi')).openApiOf(table());
        return { ...document, servers: [{ url: request.baseUrl || '/' }] };
      },
    }),
  ];
}
