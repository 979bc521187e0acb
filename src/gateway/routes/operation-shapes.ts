import { z } from 'zod';
import { BULK_ACTIONS } from '../../../workflows/bulk/contract';
import type { BulkOperation, BulkOperationSummary, IncidentCauses, MigrationReport } from '../../client';
import { name } from '../requests';
import { code, text, texts, time, values } from '../shapes';

const incident = z.int32().optional().describe('By default, all of them.');
const token = {
  node: name
    .optional()
    .describe('Where the token is. Both this and `token` can be left out if there is only one.'),
  token: name.optional().describe('Its path, such as `/left`.'),
};
const timer = z
  .union([name, z.int32()])
  .optional()
  .describe('Its name or id. It can be left out if only one is pending.');
const nothing = z.strictObject({}) as z.ZodType<object>;

/** What each action takes. */
export const OPTIONS = {
  retry: z.strictObject({ incident }),
  skip: z.strictObject({ incident, transition: z.string().optional() }),
  suspend: nothing,
  resume: nothing,
  moveToken: z.strictObject({ ...token, to: name }),
  addToken: z.strictObject({
    to: name,
    parent: name.optional().describe('The token that holds its fork or its scope, where there are several.'),
  }),
  cancelToken: z.strictObject(token),
  fireTimer: z.strictObject({ timer }),
  moveTimer: z.strictObject({ timer, due: name.describe('A time, or a duration from now.') }),
  migrate: z.strictObject({
    version: z.int32().positive().optional().describe('By default, the latest.'),
    nodes: z
      .record(z.string(), name)
      .optional()
      .describe('For each node that does not keep its id, the node that it becomes.'),
  }),
  cancel: nothing,
};

const named = {
  process: name.optional(),
  key: name.optional(),
  node: name.optional().describe('The id of a node where a token waits or has an incident.'),
  cause: name.optional().describe('The id of a cause of incidents.'),
  startedFrom: name.optional(),
  startedBefore: name.optional(),
};

/** For a query. */
export const criteria = {
  ...named,
  version: z.coerce.number().int().positive().optional(),
  incidents: z.stringbool().optional(),
  suspended: z.stringbool().optional(),
};

export const bulkFilter = z
  .strictObject({
    ...named,
    version: z.int32().positive().optional(),
    incidents: z.boolean().optional(),
    suspended: z.boolean().optional(),
    instances: z.array(name).optional(),
  })
  .meta({ id: 'BulkFilter' });

const summary = z.object({
  id: text,
  action: z.enum(BULK_ACTIONS),
  filter: bulkFilter,
  dryRun: z.boolean(),
  state: z.enum(['selecting', 'running', 'completed', 'cancelled', 'failed']),
  startedAt: time,
  startedBy: text.nullable(),
  endedAt: time.nullable(),
  total: z.int(),
  done: z.int(),
  skipped: z.int(),
  refused: z.int(),
  error: text.nullable(),
});

export const bulkSummary: z.ZodType<BulkOperationSummary> = summary.meta({ id: 'BulkOperationSummary' });

export const bulkOperation: z.ZodType<BulkOperation> = summary
  .extend({
    options: values,
    findings: z.array(z.object({ instance: text, kind: z.enum(['refused', 'warning']), message: text })),
  })
  .meta({ id: 'BulkOperation' });

export const migrationReport: z.ZodType<MigrationReport> = z.object({
  instance: text,
  from: z.int(),
  to: z.int(),
  misfits: z.array(z.object({ node: text.nullable(), message: text })),
  warnings: texts,
});

export const incidentCauses: z.ZodType<IncidentCauses> = z.object({
  items: z.array(
    z.object({
      id: text,
      process: text,
      node: text.nullable(),
      code: code<IncidentCauses['items'][number]['code']>(),
      message: text,
      since: time,
      versions: z.array(z.int()),
      incidents: z.int(),
      instances: z.int(),
      examples: texts,
    }),
  ),
  isPartial: z.boolean(),
});
