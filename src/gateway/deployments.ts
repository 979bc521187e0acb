import express, { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { MAX_FILE_SIZE } from '../readers/source-file';
import { parse } from './problems';
import { filledQuery, name } from './requests';

const deployQuery = z.strictObject({
  filename: name.default('processdefinition.xml'),
  ruleSet: name.optional(),
});

export function deploymentRoutes(client: TokenwayClient): Router {
  return Router()
    .post(
      '/deployments',
      express.raw({ type: () => true, limit: MAX_FILE_SIZE }),
      async (request, response) => {
        const { filename, ruleSet } = parse(deployQuery, filledQuery(request), 'query');
        const content = Buffer.isBuffer(request.body) ? request.body : '';
        const file = { name: filename, content };
        response
          .status(201)
          .json(await (ruleSet === undefined ? client.deploy(file) : client.rules.deploy(ruleSet, file)));
      },
    )
    .get('/processes', async (_, response) => {
      response.json({ items: await client.listProcesses(), next: null });
    });
}
