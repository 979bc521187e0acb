/** From a form's text to a form and its diagnostics. The editor runs this too, as one types. */
import {
  findNodeAtLocation,
  parseTree,
  printParseErrorCode,
  type JSONPath,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { quoted, type Diagnostics, type Position } from '../model/diagnostics';
import { isJsonObject, own } from '../model/json';
import { Lines } from '../model/lines';
import type { Form, FormButton, FormField } from './form';
import { appliesTo, BUTTON, FIELD, FORM, type Property } from './properties';

export const MAX_FORM_SIZE = 200_000;
const MAX_DEPTH = 30;
const START = { line: 1, column: 1 };

export interface ReadForm {
  /** Without what is wrong in it. */
  form: Form;
  placeOf: (...path: JSONPath) => Position;
}

/** The parser calls itself for each level. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  const tokens = text.match(/"(?:[^"\\\n]|\\.)*"?|[[\]{}]/g) ?? [];
  return tokens.some(
    (token) => (depth += Number('[{'.includes(token)) - Number(']}'.includes(token))) > MAX_DEPTH,
  );
}

function treeOf(text: string, diagnostics: Diagnostics): Node | undefined {
  if (text.length > MAX_FORM_SIZE || isTooDeep(text)) {
    const message = `The form has more than ${MAX_FORM_SIZE / 1000},000 characters, or more than ${MAX_DEPTH} levels.`;
    diagnostics.error('too-large', START, message, 'Check that this is the right file.');
    return undefined;
  }
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  if (!errors[0]) return tree;
  const fault = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  diagnostics.error(
    'invalid-form',
    new Lines(text).position(errors[0].offset),
    `This is not JSON: ${fault}.`,
    'Look for a missing quote or bracket, or a comma too many.',
  );
  return undefined;
}

class Reading {
  constructor(
    private readonly lines: Lines,
    private readonly tree: Node,
    private readonly diagnostics: Diagnostics,
  ) {}

  readonly placeOf = (...path: JSONPath): Position =>
    this.lines.position(findNodeAtLocation(this.tree, path)?.offset ?? 0);

  form(): Form | undefined {
    const form = this.object<Form>(JSON.parse(this.lines.text), [], FORM, 'form');
    if (!form) return undefined;
    const fields = this.fields(form.fields, ['fields']);
    const buttons = form.buttons?.flatMap(
      (each, index) => this.button(each, ['buttons', index], fields) ?? [],
    );
    return { ...form, fields, ...(buttons && { buttons }) };
  }

  private invalid(path: JSONPath, message: string, hint: string): void {
    this.diagnostics.error('invalid-form', this.placeOf(...path), message, hint);
  }

  private object<T>(
    given: unknown,
    path: JSONPath,
    properties: Record<keyof T, Property>,
    noun: string,
  ): T | undefined {
    const usage = `A ${noun} has ${quoted(Object.keys(properties), 20)}.`;
    if (!isJsonObject(given)) {
      this.invalid(path, `A ${noun} has to be an object.`, usage);
      return undefined;
    }
    const kept = Object.entries(given).filter(([name, value]) => {
      const property = own<Property>(properties, name);
      if (property?.fits(value)) return true;
      if (property) this.invalid([...path, name], `"${name}" has to be ${property.is}.`, 'Correct it.');
      else
        this.diagnostics.warning(
          'ignored',
          this.placeOf(...path, name),
          `A ${noun} has no "${name}".`,
          usage,
        );
      return false;
    });
    const lacking = Object.entries<Property>(properties).filter(
      ([name, { isNeeded }]) => isNeeded && !kept.some(([each]) => each === name),
    );
    for (const [name, { is }] of lacking)
      if (!Object.hasOwn(given, name))
        this.invalid(path, `This ${noun} has no "${name}".`, `It has to be ${is}.`);
    return lacking.length > 0 ? undefined : (Object.fromEntries(kept) as T);
  }

  private fields(given: unknown[], path: JSONPath): FormField[] {
    const fields = new Map<string, FormField>();
    for (const [index, each] of given.entries()) {
      const field = this.field(each, [...path, index]);
      if (field && fields.has(field.name))
        this.invalid(
          [...path, index, 'name'],
          `An earlier field has the name "${field.name}" too.`,
          'Remove one, or rename it.',
        );
      else if (field) fields.set(field.name, field);
    }
    return [...fields.values()];
  }

  private field(given: unknown, path: JSONPath): FormField | undefined {
    const field = this.object<FormField>(given, path, FIELD, 'field');
    if (!field) return undefined;
    const { name, min = -Infinity, max = Infinity, options, fields } = field;
    const type = field.type ?? (options ? 'choice' : fields && 'record');
    if (min > max) this.invalid([...path, 'min'], `The "min" of "${name}" is above its "max".`, 'Swap them.');
    if (type === 'choice' && !options?.length)
      this.invalid(path, `The choice "${name}" has nothing to choose from.`, 'List its "options".');
    for (const property of Object.keys(field))
      if (type && !appliesTo(property, type))
        this.diagnostics.warning(
          'ignored',
          this.placeOf(...path, property),
          `A field of the type "${type}" has no "${property}".`,
          'Remove it, or change the type.',
        );
    return {
      ...field,
      ...(type && { type }),
      ...(fields && { fields: this.fields(fields, [...path, 'fields']) }),
    };
  }

  private button(given: unknown, path: JSONPath, fields: FormField[]): FormButton | undefined {
    const button = this.object<FormButton>(given, path, BUTTON, 'button');
    const names = fields.map(({ name }) => name);
    for (const name of button?.requires ?? [])
      if (!names.includes(name))
        this.invalid(
          [...path, 'requires'],
          `The button requires "${name}", which is not a field.`,
          `The fields are ${quoted(names) || 'none'}.`,
        );
    return button;
  }
}

/** Undefined if there is nothing in it to show. */
export function readForm(text: string, diagnostics: Diagnostics): ReadForm | undefined {
  const tree = treeOf(text, diagnostics);
  const reading = tree && new Reading(new Lines(text), tree, diagnostics);
  const form = reading?.form();
  return reading && form && { form, placeOf: reading.placeOf };
}
