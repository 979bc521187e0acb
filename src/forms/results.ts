/** From what has been typed into a form to the variables that it gives. */
import { isJsonObject, own, type Json, type JsonObject } from '../model/json';
import { entryOf, readEntry, type Outcome } from './entries';
import type { FormButton, FormField, FormView } from './form';

/** The entries that a person has changed, by {@link keyOf}. The others are as the form began. */
export type Edits = ReadonlyMap<string, string>;

export interface Collected {
  results: JsonObject;
  /** By {@link keyOf}. */
  errors: Map<string, string>;
}

export function keyOf(path: readonly string[]): string {
  return JSON.stringify(path);
}

/** `holder` is the form's values, or the record that the field is in. */
export function valueIn(holder: Json, field: FormField): Json {
  return (isJsonObject(holder) ? own(holder, field.name) : null) ?? field.default ?? null;
}

function isBlank(value: Json, { type }: FormField): boolean {
  if (type === 'boolean') return value !== true && value !== 'true';
  return (
    value === null ||
    (typeof value === 'string' && value.trim() === '') ||
    (Array.isArray(value) && value.length === 0)
  );
}

const DEMANDS: Partial<Record<string, string>> = {
  boolean: 'Tick this to go on.',
  choice: 'Choose one.',
  file: 'Choose a file.',
};

/** An entry that was not touched keeps its value exactly, where its text would lose seconds or a type. */
function outcomeOf(field: FormField, initial: Json, edit: string | undefined): Outcome {
  if (field.type === 'boolean') return readEntry(field, edit ?? String(!isBlank(initial, field)));
  const outcome = readEntry(field, edit ?? entryOf(field, initial));
  if ('error' in outcome) return outcome;
  if (edit === undefined)
    return { value: field.type === 'choice' && outcome.value === null ? null : initial };
  // jPDL does not write a null back, so a text or a list that is emptied has to be an empty one.
  if (outcome.value !== null) return outcome;
  return {
    value:
      typeof initial === 'string' && /^(text|multiline)$/.test(field.type ?? 'text')
        ? ''
        : Array.isArray(initial)
          ? []
          : null,
  };
}

/** With no `button` it is for a draft, in which nothing is required yet. */
export function collect(
  { fields, values, held }: Pick<FormView, 'fields' | 'values' | 'held'>,
  edits: Edits,
  button?: FormButton,
): Collected {
  const errors = new Map<string, string>();

  const record = (field: FormField, initial: Json, path: string[]): Json => {
    const parts = (field.fields ?? [])
      .filter(({ readOnly }) => !readOnly)
      .map((each) => [each, read(each, initial, path)] as const);
    if (initial === null && parts.every(([each, value]) => isBlank(value, each))) return null;
    return {
      ...(field.class !== undefined && { $type: field.class }),
      ...(isJsonObject(initial) && initial),
      ...Object.fromEntries(parts.map(([{ name }, value]) => [name, value])),
    };
  };

  const read = (field: FormField, holder: Json, above: string[]): Json => {
    const path = [...above, field.name];
    const [key, initial] = [keyOf(path), valueIn(holder, field)];
    const outcome =
      field.type === 'record'
        ? { value: record(field, initial, path) }
        : outcomeOf(field, initial, edits.get(key));
    if ('error' in outcome) {
      errors.set(key, outcome.error);
      return null;
    }
    const isRequired =
      field.required === true || (above.length === 0 && button?.requires?.includes(field.name));
    if (button && isRequired && isBlank(outcome.value, field))
      errors.set(key, DEMANDS[field.type ?? ''] ?? 'Fill this in.');
    return outcome.value;
  };

  const results = fields.flatMap((field): [string, Json][] => {
    // An output that is only shown has to be given all the same, or its variable would be cleared.
    const value = field.readOnly ? valueIn(values, field) : read(field, values, []);
    const before = own(values, field.name) ?? null;
    const isSame = JSON.stringify(value) === JSON.stringify(before);
    return isSame && (value === null || held.includes(field.name)) ? [] : [[field.name, value]];
  });
  return { results: { ...Object.fromEntries(results), ...button?.sets }, errors };
}
