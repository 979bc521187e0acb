/** What each property of a form's file can be. */
import { quoted } from '../model/diagnostics';
import { isJsonObject } from '../model/json';
import { RegexSyntaxError } from '../model/regex/reader';
import { Regex } from '../model/regex/regex';
import { FIELD_TYPES, FORM_FORMAT, type FieldType, type Form, type FormButton, type FormField } from './form';

export interface Property {
  is: string;
  fits(value: unknown): boolean;
  isNeeded?: boolean;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isChoice = (value: unknown): boolean =>
  isText(value) || typeof value === 'boolean' || Number.isFinite(value);

const TEXT: Property = { is: 'a text', fits: isText };
const NAME: Property = { is: 'a text that is not empty', fits: (value) => isText(value) && value !== '' };
const FLAG: Property = { is: 'true or false', fits: (value) => typeof value === 'boolean' };
const NUMBER: Property = { is: 'a number', fits: Number.isFinite };
const LIST: Property = { is: 'a list', fits: Array.isArray };

export function patternOf(source: string): Regex | undefined {
  try {
    return new Regex(source);
  } catch (error) {
    if (!(error instanceof RegexSyntaxError)) throw error;
    return undefined;
  }
}

export const FORM: Record<keyof Form, Property> = {
  format: {
    is: `${FORM_FORMAT}, which is the format that this release reads`,
    fits: (value) => value === FORM_FORMAT,
    isNeeded: true,
  },
  process: { ...NAME, isNeeded: true },
  task: NAME,
  title: TEXT,
  description: TEXT,
  fields: { ...LIST, isNeeded: true },
  buttons: LIST,
};

export const FIELD: Record<keyof FormField, Property> = {
  name: { ...NAME, isNeeded: true },
  type: {
    is: `one of ${quoted(FIELD_TYPES, 20)}`,
    fits: (value) => FIELD_TYPES.some((each) => each === value),
  },
  class: NAME,
  label: TEXT,
  hint: TEXT,
  required: FLAG,
  readOnly: FLAG,
  default: { is: 'any value', fits: () => true },
  min: NUMBER,
  max: NUMBER,
  pattern: { is: 'a regular expression', fits: (value) => isText(value) && patternOf(value) !== undefined },
  options: {
    is: 'a list of texts, numbers, or objects with a "value" and a "label"',
    fits: (value) =>
      Array.isArray(value) &&
      value.every((each) =>
        isJsonObject(each) ? isChoice(each.value) && isText(each.label) : isChoice(each),
      ),
  },
  fields: LIST,
};

export const BUTTON: Record<keyof FormButton, Property> = {
  label: NAME,
  transition: NAME,
  sets: { is: 'an object with values by name', fits: isJsonObject },
  requires: { is: "a list of fields' names", fits: (value) => Array.isArray(value) && value.every(isText) },
};

const BOUNDED: FieldType[] = ['text', 'multiline', 'integer', 'number', 'list'];

/** The properties that only fields of some types have. */
export const ONLY_FOR = {
  min: BOUNDED,
  max: BOUNDED,
  pattern: ['text', 'multiline'],
  options: ['choice'],
  fields: ['record'],
} satisfies Partial<Record<keyof FormField, FieldType[]>>;

export function appliesTo(property: string, type: FieldType): boolean {
  return Object.entries<FieldType[]>(ONLY_FOR).every(
    ([name, types]) => name !== property || types.includes(type),
  );
}
