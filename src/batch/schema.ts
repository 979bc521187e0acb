/** Checks a batch job, whether it comes from the SDK, a work item or a topology. */
import { z } from 'zod';
import { quoted } from '../model/diagnostics';
import { isJsonObject, type Json } from '../model/json';
import { hintFor } from '../model/spelling';
import {
  BACKENDS,
  LANGUAGES,
  type BackendName,
  type BatchJobSpec,
  type ScriptOperation,
  type SlurmJobSpec,
} from './spec';
import { intervalOf, slurmMemoryOf } from './units';

/** In characters of JSON. It is in the input of the job's workflow, and of its first activity. */
export const MAX_SPEC_SIZE = 900_000;

const NO_NUL = 'expected no NUL character';
const hasNoNul = (value: unknown): boolean => typeof value !== 'string' || !value.includes('\0');

/** YAML and editors make numbers of what is meant as text. */
const text = z
  .union([z.string(), z.number(), z.boolean()], 'expected text')
  .transform(String)
  .refine(hasNoNul, NO_NUL);
const line = text.refine((value) => /^\P{Cc}+$/u.test(value), 'expected one line of text');
const noOption = line.refine((value) => !value.startsWith('-'), 'expected no "-" at the beginning');
const texts = z.array(text, 'expected a list');
const count = text
  .refine((value) => /^[1-9]\d{0,8}$/.test(value), 'expected a whole number from 1')
  .transform(Number);
const flag = text
  .refine((value) => /^(true|false)$/i.test(value), 'expected true or false')
  .transform((value) => /^t/i.test(value));

export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;
const NO_VARIABLE = 'expected the name of a variable: letters, digits and "_"';
const variable = z.string().regex(VARIABLE_NAME, NO_VARIABLE);

function byVariable<T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> {
  return z.record(variable, value, {
    error: ({ code }) => (code === 'invalid_key' ? NO_VARIABLE : 'expected a map of variables'),
  });
}

export const envSchema = byVariable(z.unknown().refine(hasNoNul, NO_NUL));
export const intervalSchema = text.refine(
  (value) => intervalOf(value) !== undefined,
  'expected a duration of at most a day, such as 5s or 1m30s',
);

const NO_PATH = 'expected a relative path with no "." or ".." in it, such as bin/run.sh';
const relativePath = z
  .string()
  .refine((path) => path.split('/').every((part) => /^(?!\.\.?$)\P{Cc}+$/u.test(part)), NO_PATH);
const files = z.record(
  relativePath,
  z.union([z.string(), z.strictObject({ base64: z.base64() })], 'expected text, or { base64 }'),
  { error: ({ code }) => (code === 'invalid_key' ? NO_PATH : 'expected a map of files') },
);

const common = {
  name: line.refine((name) => name.length <= 200, 'expected at most 200 characters').optional(),
  location: line.optional(),
  pollInterval: intervalSchema.optional(),
  env: envSchema.optional(),
};

const OPERATION_FIELDS = ['file', 'language', 'env', 'envFromOutputs'] satisfies (keyof ScriptOperation)[];
const operation = z.preprocess(
  (given) => (typeof given === 'string' ? { file: given } : given),
  z.strictObject(
    {
      file: noOption,
      language: z.enum(LANGUAGES).optional(),
      env: envSchema.optional(),
      envFromOutputs: byVariable(variable).optional(),
    },
    { error: ({ code }) => (code === 'invalid_type' ? 'expected the path of a script' : undefined) },
  ),
);

const script = z.strictObject({
  backend: z.literal('script'),
  ...common,
  submit: operation,
  run: operation.optional(),
  cancel: operation.optional(),
  files: files.optional(),
  envFromFiles: byVariable(relativePath).optional(),
  outputs: z.array(variable, 'expected a list').optional(),
});

function objectionTo({ script: file, command, image, directives }: SlurmJobSpec): string | undefined {
  if (file === undefined)
    return (command ?? image) === undefined ? 'expected a script, a command or an image' : undefined;
  if ((command ?? image) !== undefined) return 'expected a script, or else a command or an image: not both';
  return directives?.length ? 'expected directives in the script itself' : undefined;
}

const slurm = z
  .strictObject({
    backend: z.literal('slurm'),
    ...common,
    script: noOption.optional(),
    command: noOption.optional(),
    args: texts.optional(),
    image: noOption
      .refine(
        (image) => /^(docker|library|shub|oras):\/\/.|\.(sif|simg|img)$/.test(image),
        'expected docker://, library://, shub:// or oras://, or a .sif, .simg or .img file',
      )
      .optional(),
    singularityOptions: texts.optional(),
    singularityDebug: flag.optional(),
    files: files.optional(),
    workingDirectory: line.optional(),
    environmentFile: line.optional(),
    user: line.optional(),
    tasks: count.optional(),
    nodes: count.optional(),
    cpusPerTask: count.optional(),
    memory: text
      .refine((size) => slurmMemoryOf(size) !== undefined, 'expected a size such as 512 MB, 4 GiB or 4G')
      .optional(),
    time: text
      .refine(
        (time) => /^((\d+-)?\d+(:\d+){0,2}|infinite|unlimited)$/i.test(time),
        'expected minutes, hours:minutes:seconds or days-hours, such as 90, 1:30:00 or 2-12',
      )
      .optional(),
    account: line.optional(),
    reservation: line.optional(),
    options: texts.optional(),
    directives: z
      .array(line.refine((each) => each.startsWith('#'), 'expected "#" at the beginning'))
      .optional(),
  })
  .superRefine((spec, context) => {
    const message = objectionTo(spec);
    if (message !== undefined) context.addIssue({ code: 'custom', message });
  });

const NO_CONTAINER = { error: 'expected a Job with spec.template.spec.containers' };
const manifest = z.looseObject(
  {
    apiVersion: z.literal('batch/v1').optional(),
    kind: z.literal('Job').optional(),
    metadata: z
      .looseObject({
        name: z.string().optional(),
        generateName: z.string().optional(),
        namespace: z.string().optional(),
      })
      .optional(),
    spec: z.looseObject(
      {
        template: z.looseObject(
          {
            spec: z.looseObject(
              {
                containers: z
                  .array(z.looseObject({ env: z.array(z.looseObject({})).optional() }), NO_CONTAINER)
                  .min(1, NO_CONTAINER),
              },
              NO_CONTAINER,
            ),
          },
          NO_CONTAINER,
        ),
      },
      NO_CONTAINER,
    ),
  },
  NO_CONTAINER,
);

const kubernetes = z.strictObject({
  backend: z.literal('kubernetes'),
  ...common,
  manifest: z.preprocess((given, context) => {
    try {
      return typeof given === 'string' ? (JSON.parse(given) as Json) : given;
    } catch (error) {
      context.addIssue({ code: 'custom', message: `expected JSON: ${(error as Error).message}` });
      return z.NEVER;
    }
  }, manifest),
  services: z.record(z.string(), line).optional(),
});

export const specSchema = z.discriminatedUnion('backend', [script, slurm, kubernetes], {
  error: `expected one of ${quoted(BACKENDS)}`,
});

export const SPEC_FIELDS = {
  script: Object.keys(script.shape),
  slurm: Object.keys(slurm.shape),
  kubernetes: Object.keys(kubernetes.shape),
};

export interface Objection {
  path: PropertyKey[];
  message: string;
}

export function checkSpec(given: unknown): { spec?: BatchJobSpec; objections: Objection[] } {
  if (!isJsonObject(given)) return { objections: [{ path: [], message: 'expected an object' }] };
  if (JSON.stringify(given).length > MAX_SPEC_SIZE) {
    const message = `expected at most ${MAX_SPEC_SIZE / 1000} kB, with its files. Keep large ones at the location`;
    return { objections: [{ path: [], message }] };
  }
  const { data, error } = specSchema.safeParse(given);
  const objections = (error?.issues ?? []).flatMap((issue): Objection[] => {
    const { path, message } = issue;
    if (issue.code !== 'unrecognized_keys') return [{ path, message }];
    const known = path.length === 0 ? SPEC_FIELDS[given.backend as BackendName] : OPERATION_FIELDS;
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: `There is no such field. ${hintFor(key, known).replace(/\.$/, '')}`,
    }));
  });
  return { spec: data, objections };
}

export function describeObjections(objections: readonly Objection[]): string {
  const each = objections.map(
    ({ path, message }) => `${path.length > 0 ? `${path.map(String).join('.')}: ` : ''}${message}.`,
  );
  return `The batch job is not valid. ${each.slice(0, 10).join(' ')}`;
}
