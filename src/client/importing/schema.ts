/** Checks the shape of an instance that is to be imported, and brings it into the engine's form. */
import { z } from 'zod';
import { IMPORT_FORMAT, type Imported, type ImportedCall } from '../../engine/importing/shapes';
import { MAX_AT_ONCE, MAX_CALL_DEPTH, MAX_COMMENT_LENGTH, MAX_COMMENTS } from '../../engine/limits';
import { messageOf } from '../../model/diagnostics';
import { isJsonObject, type Json, type JsonObject } from '../../model/json';
import { fromJavaScript } from '../../model/plain';
import { instantOf } from '../options';
import type { ImportRemark } from './types';

export interface Arrival extends ImportedCall {
  id: string;
  process: string;
}

function optional<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

function listOf<T>(item: z.ZodType<T>, most = MAX_AT_ONCE): z.ZodType<T[]> {
  return optional(z.array(item).max(most)).transform((items) => items ?? []);
}

function converted<T>(convert: (given: unknown) => T): z.ZodType<T> {
  return z.unknown().transform((given, context) => {
    try {
      return convert(given);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
      return z.NEVER;
    }
  });
}

const text = z.string().max(1_000);
const name = z.string().min(1).max(1_000);
const id = z.union([name, z.int()], 'expected a text or a whole number').transform(String);
const flag = optional(z.boolean());
const value: z.ZodType<Json> = converted(fromJavaScript);
const values = converted((given): JsonObject => {
  const json = fromJavaScript(given);
  if (!isJsonObject(json) || '$map' in json) throw new Error('expected an object of variables');
  return json;
});
const time = converted((given) => {
  const isTime = typeof given === 'string' || Object.prototype.toString.call(given) === '[object Date]';
  const instant = isTime ? instantOf(given as Date | string) : NaN;
  if (Number.isNaN(instant)) throw new Error('expected a time with its offset, such as 2026-01-05T09:00:00Z');
  return instant;
});
const assignee = { actor: text.nullish(), pool: optional(z.array(name).max(1_000)) };

const task = z.strictObject({
  ...assignee,
  id: optional(id),
  node: optional(id),
  name: optional(text),
  token: optional(id),
  description: optional(z.string()),
  priority: optional(z.int32()),
  due: time.nullish(),
  createdAt: optional(time),
  startedAt: optional(time),
  suspended: flag,
  signalling: flag,
  dispatch: flag,
  variables: optional(values),
  inputs: optional(values),
  draft: optional(values),
  comments: optional(
    z
      .array(
        z.strictObject({
          by: text.nullable().default(null),
          at: time,
          text: z.string().max(MAX_COMMENT_LENGTH),
        }),
      )
      .max(MAX_COMMENTS),
  ),
});

const timer = z.strictObject({
  due: time.nullable(),
  name: optional(text),
  node: optional(id),
  token: optional(id),
  task: optional(id),
  transition: text.nullish(),
  position: optional(z.int32().positive()),
  left: optional(z.int32().positive()),
});

function progress(depth: number): z.ZodObject & z.ZodType<Omit<ImportedCall, 'facts' | 'globals'>> {
  const token = z.strictObject({
    node: id,
    id: optional(id),
    parent: optional(id),
    name: optional(text),
    since: optional(time),
    ended: flag,
    pending: flag,
    variables: optional(values),
    from: optional(id),
    iteration: optional(z.int32().min(0)),
    loop: optional(
      z.strictObject({
        items: optional(z.array(value)),
        begun: optional(z.int32().positive()),
        outputs: optional(z.array(value)),
      }),
    ),
    called: optional(
      depth < MAX_CALL_DEPTH
        ? z.lazy(() => progress(depth + 1))
        : z.never(`processes can call each other at most ${MAX_CALL_DEPTH} deep`),
    ),
  });
  return z.strictObject({
    format: z.literal(IMPORT_FORMAT).default(IMPORT_FORMAT),
    process: optional(name),
    version: optional(z.int32().positive()),
    key: optional(text),
    startedAt: optional(time),
    startedBy: optional(text),
    exportedAt: optional(time),
    suspended: flag,
    variables: optional(values),
    swimlanes: optional(z.record(z.string(), z.strictObject(assignee))).transform((lanes) => lanes ?? {}),
    tokens: listOf(token),
    tasks: listOf(task),
    timers: listOf(timer),
    completed: listOf(id),
  });
}

const instance = progress(0).extend({
  id,
  process: name,
  facts: optional(z.array(value)),
  globals: optional(values),
}) as unknown as z.ZodType<Arrival & Imported>;

/** Gives the instance, or else what is wrong with it. */
export function readArrival(given: unknown): Arrival | ImportRemark[] {
  const { data, error } = instance.safeParse(given);
  return (
    data ??
    error.issues.flatMap((issue): ImportRemark[] => {
      const path = issue.path as ImportRemark['path'];
      const message = issue.message.replace(/^(Invalid input: )?(.)/, (_, __, first: string) =>
        first.toUpperCase(),
      );
      return issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => ({ path: [...path, key], message: 'There is no such field.' }))
        : [{ path, message: message.endsWith('.') ? message : `${message}.` }];
    })
  );
}
