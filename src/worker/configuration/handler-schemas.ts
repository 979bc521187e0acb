/** The application's functions are checked, and not parsed: a copy of an object would lose its prototype's methods. */
import { z } from 'zod';
import { isBuiltIn } from '../../../activities/work';
import { aFunction } from '../../access/schemas';
import type { Handlers } from '../../handlers/handler';
import { LISTENER_METHODS, type Listener } from '../../handlers/listeners';
import type { ExecutorCommands, ServiceInterfaces, WorkItemHandlers } from '../../handlers/work-items';

export const queueName = z.string().regex(/^[\w.-]{1,100}$/, 'expected letters, digits, ".", "-" and "_"');

const CLASS_METHODS = ['execute', 'decide', 'assign', 'initializeTaskVariables', 'submitTaskVariables'];
const MAX_SHORT_SECONDS = 30;

const retrying = {
  attempts: z.int().min(1).max(20).optional(),
  retryDelaySeconds: z.number().positive().max(86_400).optional(),
  timeoutSeconds: z.number().positive().max(86_400).optional(),
};
const placing = { taskQueue: queueName.optional(), short: z.boolean().optional() };
const options = z
  .object({ ...retrying, ...placing, abort: aFunction().optional() })
  .refine(
    ({ short, taskQueue }) => !short || taskQueue === undefined,
    'a short handler runs beside its instance, and so has no taskQueue',
  )
  .refine(
    ({ short, timeoutSeconds = 0 }) => !short || timeoutSeconds <= MAX_SHORT_SECONDS,
    `a short handler has at most ${MAX_SHORT_SECONDS} timeoutSeconds`,
  );
const name = z.string().min(1).max(255);
const FORMS = {
  activity: z.strictObject({ ...retrying, activity: name, taskQueue: name }),
  workflow: z.strictObject({
    ...retrying,
    workflow: name,
    taskQueue: name,
    timeoutSeconds: z.number().positive().optional(),
  }),
  command: z.strictObject({ command: name }),
};

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function hasMethod(value: unknown, methods: readonly string[]): boolean {
  return isObject(value) && methods.some((each) => typeof Reflect.get(value, each) === 'function');
}

/** `schemaOf` gives what an entry must be, or else says what was expected. */
function table<T>(
  schemaOf: (value: unknown, key: string) => z.ZodType | string,
): z.ZodOptional<z.ZodType<T>> {
  return z
    .custom<T>(isObject, 'expected an object')
    .superRefine((entries, context) => {
      for (const [key, value] of Object.entries(entries as object)) {
        const schema = schemaOf(value, key);
        const issues =
          typeof schema === 'string'
            ? [{ path: [], message: schema }]
            : (schema.safeParse(value).error?.issues ?? []);
        for (const { path, message } of issues)
          context.addIssue({ code: 'custom', path: [key, ...path], message });
      }
    })
    .optional();
}

function handler(
  value: unknown,
  methods: readonly string[],
  forms: (keyof typeof FORMS)[],
): z.ZodType | string {
  if (typeof value === 'function' && !/^class\b/.test(value.toString())) return z.unknown();
  if (hasMethod(value, methods)) return options;
  const form = forms.find((each) => isObject(value) && each in value);
  return form
    ? FORMS[form]
    : `expected a function, or an object with one of ${[...methods, ...forms].join(', ')}`;
}

/** A method with a slip in its name would never be called. */
function strayMethodOf(listener: object): string | undefined {
  const names = [listener, Object.getPrototypeOf(listener) as object].flatMap((each) =>
    Object.getOwnPropertyNames(each),
  );
  return names.find((each) => /^(before|after)[A-Z]/.test(each) && !LISTENER_METHODS.includes(each));
}

const listener = z.custom<Listener>().superRefine((given: unknown, context) => {
  const stray = isObject(given) ? strayMethodOf(given) : undefined;
  if (stray !== undefined || !hasMethod(given, LISTENER_METHODS))
    context.addIssue({
      code: 'custom',
      message: `${stray ? `there is no event ${stray}` : 'expected an object with methods'}: use ${LISTENER_METHODS.join(', ')}`,
    });
});

export const handlerSchemas = {
  handlers: table<Handlers>((value) => handler(value, CLASS_METHODS, [])),
  workItems: table<WorkItemHandlers>((value, key) => {
    const schema = handler(value, ['execute'], ['activity', 'workflow', 'command']);
    return typeof schema === 'string' && isBuiltIn(key) && isObject(value)
      ? z.strictObject({ ...retrying, ...placing }).pipe(options)
      : schema;
  }),
  services: table<ServiceInterfaces>((value) =>
    isObject(value) ? z.unknown() : 'expected an object whose methods are its operations',
  ),
  commands: table<ExecutorCommands>((value) => {
    const refused = ['attempts', 'retryDelaySeconds', 'short'].find(
      (each) => isObject(value) && each in value,
    );
    return refused
      ? `a command has no ${refused}: its job says how it is retried`
      : handler(value, ['execute'], ['activity', 'workflow']);
  }),
  listeners: z.array(listener).optional(),
  listenerClasses: z.record(z.string(), listener).optional(),
};
