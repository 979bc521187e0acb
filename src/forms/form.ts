/** A form, as its file has it. Deployments store these files: change the shape only by adding to it, or with a new `format`. */
import type { Json, JsonObject } from '../model/json';

export const FORM_FORMAT = 1;

export const FIELD_TYPES = [
  'text',
  'multiline',
  'integer',
  'number',
  'boolean',
  'date',
  'datetime',
  'choice',
  'list',
  'file',
  'record',
  'json',
  'any',
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export type Choice = string | number | boolean;

export interface FormField {
  /** Of the task's variable, input or output; at a start, of the process's variable; in a record, of its field. */
  name: string;
  type?: FieldType;
  /** The Java class that the value is given as. */
  class?: string;
  label?: string;
  hint?: string;
  required?: boolean;
  readOnly?: boolean;
  default?: Json;
  /** Of a number; of a text's length; of the number of a list's lines. */
  min?: number;
  max?: number;
  /** A regular expression for the whole text. */
  pattern?: string;
  options?: (Choice | { value: Choice; label: string })[];
  /** Of a record. */
  fields?: FormField[];
}

export interface FormButton {
  label?: string;
  transition?: string;
  /** Values that it gives, over those of the fields. */
  sets?: JsonObject;
  /** The fields that only this button needs filled in. */
  requires?: string[];
}

export interface Form {
  format: number;
  process: string;
  /** Without one, it is the form that starts the process. */
  task?: string;
  title?: string;
  description?: string;
  fields: FormField[];
  /** By default, one for each transition. */
  buttons?: FormButton[];
}

/** A form that is ready to be shown. */
export interface FormView {
  process: string;
  version: number;
  /** The deployed file, or `null` if the form is generated. */
  file: string | null;
  title: string | null;
  description: string | null;
  /** Each has its `type` and its `label`. */
  fields: FormField[];
  /** Each has its `label`. */
  buttons: FormButton[];
  /** What the fields begin with. */
  values: JsonObject;
  /** The fields whose value the instance has already, so that it need be sent only if it is changed. */
  held: string[];
  /** It takes variables beyond its fields. */
  isOpen: boolean;
}

export function isFormFile(name: string): boolean {
  return /\.form\.json$/i.test(name);
}

/** `approvalNote` and `approval_note` are "Approval note". */
export function labelFor(name: string): string {
  const words = name
    .replace(
      /(\p{Ll})(\p{Lu})(?=(\p{Lu})?)/gu,
      (_, before: string, first: string, second?: string) =>
        `${before} ${second === undefined ? first.toLowerCase() : first}`,
    )
    .replace(/_+/g, ' ')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || name;
}

export function optionsOf({ options = [] }: FormField): { value: Choice; label: string }[] {
  return options.map((each) => (typeof each === 'object' ? each : { value: each, label: String(each) }));
}
