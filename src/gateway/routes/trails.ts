import { once } from 'node:events';
import { z } from 'zod';
import { TRAIL_KINDS } from '../../engine/trail/entries';
import { paging, repeatable } from '../requests';
import { API, route, type Route } from '../route';
import { instanceState, pageOf, text, time } from '../shapes';
import { processOfInstance } from '../visibility';
import { criteria } from './operation-shapes';

const kind = repeatable(z.enum(TRAIL_KINDS), TRAIL_KINDS.length).describe('Only these kinds of entry.');

export const trailRoutes: Route[] = [
  route({
    method: 'get',
    path: `${API}/instances/:id/trail`,
    name: 'getTrail',
    summary: "An instance's audit trail, from its start",
    needs: 'read',
    query: z.strictObject({
      after: z.coerce.number().int().min(0).optional().describe('Only the entries with a higher number.'),
      kind,
      ...paging,
    }),
    process: processOfInstance,
    answer: pageOf(
      z.looseObject({ number: z.int(), at: time, kind: z.enum(TRAIL_KINDS), by: text.optional() }),
    ).extend({
      last: z
        .int()
        .describe('The number up to which it has read. Pass it as `after` for what happens later.'),
      expired: z.int().describe("How many entries would come first, but have left Temporal's retention."),
    }),
    handle: ({ client, params, query: { kind: kinds, ...query } }) =>
      client.trail(params.id, { ...query, kinds }),
  }),
  route({
    method: 'get',
    path: `${API}/trails`,
    name: 'exportTrails',
    summary: 'The audit trails of all instances that match, as JSON lines',
    needs: 'read',
    query: z.strictObject({
      ...criteria,
      state: instanceState.optional(),
      kind,
    }),
    process: ({ query }) => query.process,
    async handle({ client, caller, response, query: { kind: kinds, ...filter } }) {
      const gone = new AbortController();
      response.once('close', () => gone.abort());
      const verdicts = new Map<string, boolean>();
      // Nothing is sent before the first line, so that a failure until then is a problem document.
      const begin = (): unknown => response.headersSent || response.type('application/x-ndjson');
      const onProgress = (): void => gone.signal.throwIfAborted();
      try {
        for await (const line of client.exportTrails({ ...filter, kinds, onProgress })) {
          const { process } = line;
          if (!verdicts.has(process)) verdicts.set(process, await caller.may('read', process));
          if (!verdicts.get(process)) continue;
          begin();
          if (!response.write(`${JSON.stringify(line)}\n`)) await once(response, 'drain', gone);
        }
      } catch (error) {
        if (!gone.signal.aborted) throw error;
      }
      begin();
      response.end();
    },
  }),
];
