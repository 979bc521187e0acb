/** Strategies and modules are checked, and not parsed: a copy of an object would lose its prototype's methods. */
import { z } from 'zod';
import { aFunction } from '../../access/schemas';
import { HOOKS, MAX_MODULE_SECONDS } from '../../model/modules';
import type { AnyModule } from '../../modules/module';
import { MIN_SECRET_LENGTH } from '../../storage/seals';
import type { StorageStrategy } from '../../storage/strategy';

const name = z.string().regex(/^[\w-]{1,100}$/, 'expected letters, digits, "-" and "_"');

function listOf<T extends { name: string }>(shape: z.ZodType): z.ZodOptional<z.ZodType<T[]>> {
  const item = z.custom<T>().superRefine((value, context) => {
    for (const { path, message } of shape.safeParse(value).error?.issues ?? [])
      context.addIssue({ code: 'custom', path, message });
  });
  const areDistinct = (items: (T | undefined)[]): boolean =>
    new Set(items.map((each) => each?.name)).size === items.length;
  return z.array(item).refine(areDistinct, 'expected each to have a name of its own').optional();
}

const fileName = z.string().regex(/^(?!\.\.?$)[^/\\]+$/, 'expected the name of a file, without a folder');

export const extensionSchemas = {
  modules: listOf<AnyModule>(
    z.object({
      name,
      version: z.int().min(1).optional(),
      namespace: z.string().min(1).optional(),
      unprefixed: z.array(z.string()).optional(),
      files: z.array(fileName).optional(),
      timeoutSeconds: z.number().positive().max(MAX_MODULE_SECONDS).optional(),
      read: aFunction().optional(),
      watches: aFunction().optional(),
      initialState: aFunction().optional(),
      nodes: z.record(z.string(), aFunction()).optional(),
      on: z.strictObject(Object.fromEntries(HOOKS.map((hook) => [hook, aFunction().optional()]))).optional(),
      upgrade: z.strictObject({ data: aFunction().optional(), state: aFunction().optional() }).optional(),
    }),
  ),
  storage: listOf<StorageStrategy>(
    z.object({
      name,
      secret: z.custom(
        (secret) =>
          typeof secret === 'function' || (typeof secret === 'string' && secret.length >= MIN_SECRET_LENGTH),
        `expected at least ${MIN_SECRET_LENGTH} random characters, or a function that gives them`,
      ),
      accepts: aFunction(),
      store: aFunction(),
      load: aFunction(),
      show: aFunction().optional(),
      discard: aFunction().optional(),
    }),
  ),
};
