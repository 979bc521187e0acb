import express, { type Express } from 'express';
import { pino } from 'pino';
import { TokenwayError, type TokenwayClient } from '../client';
import type { Log } from '../worker/log';
import { onlyFromThisMachine } from './caller';
import { deploymentRoutes } from './deployments';
import { eventRoutes } from './events';
import { executorRoutes } from './executor';
import { instanceRoutes } from './instances';
import { answerWithProblem } from './problems';
import { ruleRoutes } from './rules';
import { taskRoutes } from './tasks';

export interface GatewayOptions {
  client: TokenwayClient;
  /** By default, pino on standard output. */
  log?: Log;
}

const API = '/api/v1';

/** The HTTP API, as an express application. It has no authentication: have it listen on loopback only. */
export function createGateway({ client, log = pino() }: GatewayOptions): Express {
  return express()
    .disable('x-powered-by')
    .get('/healthz', (_, response) => {
      response.json({ status: 'alive' });
    })
    .get('/readyz', async (_, response) => {
      await client.checkReady();
      response.json({ status: 'ready' });
    })
    .use(onlyFromThisMachine)
    .get('/', (_, response) => {
      response.json({
        name: 'Tokenway',
        processes: `${API}/processes`,
        ruleSets: `${API}/rule-sets`,
        instances: `${API}/instances`,
        tasks: `${API}/tasks`,
        executorJobs: `${API}/executor/jobs`,
      });
    })
    .use(
      API,
      deploymentRoutes(client),
      instanceRoutes(client),
      taskRoutes(client),
      eventRoutes(client),
      ruleRoutes(client),
      executorRoutes(client),
    )
    .use((request) => {
      throw new TokenwayError('not-found', `There is no route ${request.method} ${request.path}.`);
    })
    .use(answerWithProblem(log));
}
