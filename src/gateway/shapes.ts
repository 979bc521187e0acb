/** What the routes answer with, for the OpenAPI document. The compiler holds each against the SDK's type. */
import { z } from 'zod';
import type { Diagnostic, InstanceSummary, InstanceView, TaskPage, TaskSummary, TaskView } from '../client';
import { TASK_STATES } from '../engine/instance-view';
import type { JsonObject } from '../model/json';
import type { ProblemDocument } from './problems';

export const text = z.string();
export const texts = z.array(text);
export const time = z.iso.datetime();
export const values = z.record(text, z.unknown()).meta({
  id: 'Values',
  description: 'By name. Java\'s own types are tagged, as in `{ "$date": … }`.',
}) as z.ZodType<JsonObject>;
export const instanceState = z.enum(['active', 'completed', 'aborted']);

/** A text from a set that later releases may add to. */
export function code<T extends string>(): z.ZodType<T> {
  return text as z.ZodType as z.ZodType<T>;
}

export function pageOf<T>(
  item: z.ZodType<T>,
): z.ZodObject<{ items: z.ZodArray<z.ZodType<T>>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next: text.nullable() });
}

const summaryFields = {
  id: text,
  instance: text,
  process: text,
  node: text.nullable(),
  name: text.nullable(),
  title: text.nullable(),
  actor: text.nullable(),
  pool: texts,
  excluded: texts.optional(),
  administrators: texts.optional(),
  state: z.enum(TASK_STATES),
  priority: z.int(),
  due: time.nullable(),
  createdAt: time,
  transitions: texts,
};

export const taskPage: z.ZodType<TaskPage> = pageOf<TaskSummary>(
  z.object(summaryFields).meta({ id: 'TaskSummary' }),
).extend({
  total: z.int(),
  counts: z.object({ mine: z.int(), groups: z.int(), all: z.int(), overdue: z.int() }),
  isPartial: z.boolean(),
});

export const taskView: z.ZodType<TaskView> = z
  .object({
    ...summaryFields,
    description: text.nullable(),
    isBeingHandled: z.literal(true).optional(),
    swimlane: text.nullable(),
    startedAt: time.nullable(),
    variables: values,
    inputs: values,
    administrators: texts,
    skippable: z.boolean(),
    comments: z.array(z.object({ by: text.nullable(), at: time, text })),
    draft: values,
  })
  .meta({ id: 'Task' });

const instanceFields = {
  id: text,
  process: text,
  version: z.int(),
  state: instanceState,
  key: text.nullable(),
  startedAt: time,
  waiting: texts,
};

export const instanceSummary: z.ZodType<InstanceSummary> = z
  .object({ ...instanceFields, isSuspended: z.literal(true).optional(), incidents: z.int() })
  .meta({ id: 'InstanceSummary' });

export const instanceView: z.ZodType<InstanceView> = z
  .object({
    ...instanceFields,
    suspendedAt: time.optional(),
    parent: text.nullable(),
    startedBy: text.nullable(),
    endedAt: time.nullable(),
    tasks: z.array(taskView),
    timers: z.array(time),
    variables: values,
    incidents: z.array(
      z.object({
        instance: text,
        id: z.int(),
        code: code<InstanceView['incidents'][number]['code']>(),
        message: text,
        node: text.nullable(),
        token: text,
        place: text.nullable(),
        at: time,
      }),
    ),
    tokens: z.array(
      z.object({
        instance: text,
        name: text,
        node: text.nullable(),
        since: time,
        waiting: z.boolean(),
        transitions: texts,
      }),
    ),
    timerDetails: z.array(
      z.object({
        instance: text,
        id: z.int(),
        name: text.nullable(),
        due: time,
        repeat: text.nullable(),
        transition: text.nullable(),
      }),
    ),
    subscriptions: z.array(
      z.object({ instance: text, node: text, kind: z.enum(['signal', 'message']), name: text }),
    ),
    messages: z.array(z.object({ name: text, until: time })),
    error: text.nullable(),
    globals: values,
    modules: values.optional(),
    running: z.array(
      z.object({
        instance: text,
        node: text.nullable(),
        kind: z.enum(['activity', 'child', 'engine']),
        summary: text,
      }),
    ),
    children: texts,
    refusals: z.array(z.object({ at: time, command: text, reason: text })),
    revision: z.int(),
    isAbridged: z.literal(true).optional(),
    isRedacted: z
      .literal(true)
      .optional()
      .describe('The caller may not read the instance, and sees only where it stands and their own tasks.'),
  })
  .meta({ id: 'Instance' });

export const diagnostic: z.ZodType<Diagnostic> = z
  .object({
    file: text,
    line: z.int(),
    column: z.int(),
    severity: z.enum(['error', 'warning']),
    code: code<Diagnostic['code']>(),
    message: text,
    hint: text,
  })
  .meta({ id: 'Diagnostic' });

export const problem: z.ZodType<ProblemDocument> = z
  .object({
    type: text,
    title: text,
    status: z.int(),
    code: text,
    detail: text,
    requestId: text,
    errors: z
      .array(z.object({ in: z.enum(['body', 'query', 'path', 'header']), field: text, message: text }))
      .optional(),
    diagnostics: z.array(diagnostic).optional(),
  })
  .meta({ id: 'Problem' });
