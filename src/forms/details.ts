import { isJsonObject, own, type Json } from '../model/json';
import { isReference } from '../model/references';
import { labelFor, type FormButton, type FormField } from './form';
import { isLines, typingOfValue, type Typing } from './typing';

/** A class says too little where it is any object, one that nothing describes, or a list. */
function typingOf(known: FormField | undefined, value: Json, depth: number): Typing {
  if (known?.type === undefined) return typingOfValue(value, depth);
  const isVague = known.type === 'any' || known.type === 'json' || (known.type === 'list' && !isLines(value));
  if (value !== null && isVague) return typingOfValue(value, depth);
  const { name, label, hint, required, readOnly, ...typing } = known;
  // A field of one line would drop the line breaks.
  return known.type === 'text' && typeof value === 'string' ? { ...typing, ...typingOfValue(value) } : typing;
}

/** A view leaves out what is too large, or contains itself. */
export function isAbridged(value: Json): boolean {
  return JSON.stringify(value).includes('{"$omitted":');
}

/** Of what is stored outside, a view has only a copy of some fields. */
function canBeEdited({ type }: FormField, value: Json): boolean {
  return !isAbridged(value) && (type === 'file' || !isReference(value));
}

/** Gives each field what it does not say itself: from the one that the definition calls for, or else from its value. */
export function withDetails(
  fields: readonly FormField[],
  known: readonly FormField[],
  values: Json,
  depth = 0,
): FormField[] {
  return fields.map((given) => {
    const { name } = given;
    const like = known.find((each) => each.name === name);
    const value = (isJsonObject(values) ? own(values, name) : null) ?? null;
    const { fields: usual = [], options, ...typing } = typingOf(like, value ?? given.default ?? null, depth);
    const { fields: inner = usual, ...said } =
      given === like ? { ...given, fields: undefined, ...typing } : given;
    const field: FormField = { label: like?.label ?? labelFor(name), ...typing, ...said };
    if (like?.hint !== undefined) field.hint ??= like.hint;
    if (field.type === 'choice') field.options ??= options;
    if (field.type === 'record') field.fields = withDetails(inner, usual, value, depth + 1);
    // To a box, "required" means ticked. To jPDL it means only that there is a value, which a box always gives.
    if (field.type === 'boolean' && given === like) delete field.required;
    else if (like?.required && field.type !== 'boolean') field.required ??= true;
    if (like?.readOnly === true || !canBeEdited(field, value)) field.readOnly = true;
    return field;
  });
}

export function withLabel(button: FormButton, isStart: boolean): FormButton & { label: string } {
  const usual = button.transition ? labelFor(button.transition) : isStart ? 'Start' : 'Complete';
  return { ...button, label: button.label ?? usual };
}
