import { Router } from 'express';
import { z } from 'zod';
import type { TokenwayClient } from '../client';
import { parse } from './problems';
import { commandId, jsonIn, name, textBody } from './requests';

const eventBody = z.strictObject({
  signal: name.optional(),
  message: name.optional(),
  instance: name.optional(),
  correlationKey: name.optional(),
  data: z.unknown().optional(),
  keepSeconds: z.int().nonnegative().optional(),
});

export function eventRoutes(client: TokenwayClient): Router {
  return Router().post('/events', textBody, async (request, response) => {
    response
      .status(202)
      .json(await client.sendEvent({ ...parse(eventBody, jsonIn(request), 'body'), id: commandId(request) }));
  });
}
