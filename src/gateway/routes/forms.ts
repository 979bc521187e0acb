import { z } from 'zod';
import { FIELD_TYPES, type Form, type FormButton, type FormField, type FormView } from '../../forms/form';
import type { Json } from '../../model/json';
import { API, route, type Route } from '../route';
import { pageOf, text, texts, values } from '../shapes';
import { readerFor } from './tasks';

const choice = z.union([text, z.number(), z.boolean()]);

const field: z.ZodType<FormField> = z
  .object({
    name: text,
    type: z.enum(FIELD_TYPES).optional(),
    class: text.optional(),
    label: text.optional(),
    hint: text.optional(),
    required: z.boolean().optional(),
    readOnly: z.boolean().optional(),
    default: z.unknown().optional() as z.ZodOptional<z.ZodType<Json>>,
    min: z.number().optional(),
    max: z.number().optional(),
    pattern: text.optional(),
    options: z.array(z.union([choice, z.object({ value: choice, label: text })])).optional(),
    fields: z.array(z.lazy(() => field)).optional(),
  })
  .meta({ id: 'FormField' });

const button: z.ZodType<FormButton> = z
  .object({
    label: text.optional(),
    transition: text.optional(),
    sets: values.optional(),
    requires: texts.optional(),
  })
  .meta({ id: 'FormButton' });

const formView: z.ZodType<FormView> = z
  .object({
    process: text,
    version: z.int(),
    file: text.nullable().describe('The deployed file, or null if the form is generated.'),
    title: text.nullable(),
    description: text.nullable(),
    fields: z.array(field),
    buttons: z.array(button),
    values,
    held: texts.describe('The fields whose values need be sent only if they are changed.'),
    isOpen: z.boolean().describe('It takes variables beyond its fields.'),
  })
  .meta({ id: 'Form' });

const formFile: z.ZodType<Form> = z.object({
  format: z.int(),
  process: text,
  task: text.optional(),
  fields: z.array(field),
  buttons: z.array(button).optional(),
});

const ofVersion = z.strictObject({
  version: z.coerce.number().int().min(1).optional().describe('By default, the one that would start.'),
});

export const formRoutes: Route[] = [
  route({
    method: 'get',
    path: `${API}/tasks/:id/form`,
    name: 'getTaskForm',
    summary: "An open task's form, with its values, for whoever may read the task",
    needs: 'sign-in',
    answer: formView,
    async handle(call) {
      const task = await (await readerFor(call)).getTask(call.params.id);
      return call.client.forms.ofTask(task, { showsVariables: await call.caller.may('read', task.process) });
    },
  }),
  route({
    method: 'get',
    path: `${API}/processes/:name/form`,
    name: 'getStartForm',
    summary: 'The form that starts a process',
    needs: 'start',
    query: ofVersion,
    process: ({ params }) => params.name,
    answer: formView,
    handle: ({ client, params, query }) => client.forms.ofStart(params.name, query.version),
  }),
  route({
    method: 'get',
    path: `${API}/processes/:name/generated-forms`,
    name: 'generateForms',
    summary: "Files to begin a process's own forms with",
    needs: 'read',
    query: ofVersion,
    process: ({ params }) => params.name,
    answer: pageOf(formFile),
    handle: async ({ client, params, query }) => ({
      items: await client.forms.generate(params.name, query.version),
      next: null,
    }),
  }),
];
