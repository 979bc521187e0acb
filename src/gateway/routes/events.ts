import { z } from 'zod';
import type { EventReceipt } from '../../client';
import { name } from '../requests';
import { API, route, type Route } from '../route';
import { text, texts } from '../shapes';

export const eventRoutes: Route[] = [
  route({
    method: 'post',
    path: `${API}/events`,
    name: 'sendEvent',
    summary: 'Send a BPMN signal or message',
    needs: 'publish',
    isKeyed: true,
    body: z.strictObject({
      signal: name.optional(),
      message: name.optional(),
      instance: name.optional(),
      correlationKey: name.optional(),
      data: z.unknown().optional(),
      keepSeconds: z.int32().nonnegative().optional(),
    }),
    status: 202,
    answer: z.object({ id: text, started: texts }) satisfies z.ZodType<EventReceipt>,
    handle: ({ client, body, key }) => client.sendEvent({ ...body, id: key?.command }),
  }),
];
