/** The bodies and answers of the routes of schedule windows. The compiler holds each against the SDK's type. */
import { z } from 'zod';
import type {
  DeployedWindows,
  MetricView,
  WindowPolicy,
  WindowPolicyProperties,
  WindowPolicySummary,
  WindowPolicyView,
} from '../../client';
import { AFTER_DOWNTIME } from '../../windows/policy/policy';
import { text, texts, time } from '../shapes';

const RUN_STATES = ['running', 'succeeded', 'failed', 'cancelled', 'timed-out'] as const;

const policy = z.object({
  workflow_name: text.describe(
    'A deployed process or, with `task_queue`, the type of any Temporal workflow.',
  ),
  cron_expression: text.describe('Quartz cron or, for the `timer_type` `int`, a delay and perhaps a period.'),
  timer_type: z.enum(['cron', 'int']),
  duration: text.describe('How long each window is open, such as `2h`. With `0s`, it has one chance.'),
  retry_on_error: z.boolean(),
  loop: z.boolean(),
  delay: text,
  max_run: z.int(),
  only_one_running: z.boolean(),
  cancel_on_timeout: z.boolean(),
  conditions: texts,
  time_zone: text,
  after_downtime: z.enum(AFTER_DOWNTIME),
  task_queue: text.optional(),
  inputs: z
    .union([z.record(text, z.unknown()), z.array(z.unknown())])
    .optional() as z.ZodOptional<z.ZodType> as z.ZodOptional<z.ZodType<WindowPolicy['inputs']>>,
});

/** It only describes them. The SDK checks them, since it can tell the nearest valid form. */
export const properties = z.record(text, z.unknown()).meta({
  id: 'WindowPolicyProperties',
  properties: z.toJSONSchema(policy).properties,
  required: ['workflow_name', 'cron_expression'],
}) as z.ZodType as z.ZodType<WindowPolicyProperties>;

const run = z
  .object({
    id: text,
    state: z.enum(RUN_STATES),
    startedAt: time,
    endedAt: time.nullable(),
    error: text.nullable(),
  })
  .meta({ id: 'WindowRun' });

const summary = z.object({
  name: text,
  policy: policy.meta({ id: 'WindowPolicy' }),
  state: z.enum(['idle', 'waiting', 'running', 'paused']),
  reason: text,
  nextOpening: time.nullable(),
  backlog: z.int(),
  lastRun: run.nullable(),
});
export const policySummary: z.ZodType<WindowPolicySummary> = summary;

const newest = z.object({ label: text, value: z.number().nullable(), at: time.nullable() });
const metric = newest.extend({ received: z.int(), kept: z.int(), dropped: z.int() });
export const metricView: z.ZodType<MetricView> = metric;

const window = z.object({
  number: z.int(),
  origin: z.enum(['timer', 'trigger', 'made-up']),
  state: z.enum(['waiting', ...RUN_STATES, 'skipped', 'missed']),
  scheduledFor: time,
  openedAt: time,
  closesAt: time.nullable(),
  endedAt: time.nullable(),
  reason: text.nullable(),
  launches: z.int(),
  runs: z.array(run),
  waits: z.array(
    z.object({
      from: time,
      to: time.nullable(),
      cause: z.enum(['conditions', 'running', 'delay', 'paused']),
      reason: text,
    }),
  ),
});

export const policyView: z.ZodType<WindowPolicyView> = summary
  .extend({
    conditions: z.array(
      z.object({
        sentence: text,
        holds: z.boolean(),
        value: z.number().nullable(),
        metrics: z.array(newest),
        detail: text,
      }),
    ),
    windows: z.array(window),
    metrics: z.array(
      metric.extend({
        points: z.array(
          z.object({ at: time, count: z.int(), mean: z.number(), min: z.number(), max: z.number() }),
        ),
      }),
    ),
  })
  .meta({ id: 'WindowPolicyView' });

const deployed = z.array(z.object({ name: text, isNew: z.boolean() }));
export const deployedWindows: z.ZodType<DeployedWindows> = z.object({
  policies: deployed,
  dsls: deployed,
  metricEventTtl: text,
});
