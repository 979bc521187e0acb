import type { ReactNode } from 'react';
import { labelFor, type Choice, type FieldType, type FormField } from '../../forms/form';
import { appliesTo } from '../../forms/properties';
import type { Json } from '../../model/json';
import { Badge, Checkbox, SelectField, TextField } from '../ui';
import { changed } from './drafts';
import { Entries } from './Entries';
import { jsonIn, Parsed } from './Parsed';

type Options = NonNullable<FormField['options']>;

const TYPES: Record<FieldType, string> = {
  text: 'Text',
  multiline: 'Long text',
  integer: 'Whole number',
  number: 'Number',
  boolean: 'Checkbox',
  date: 'Date',
  datetime: 'Date and time',
  choice: 'Choice',
  list: 'List of texts',
  file: 'File',
  record: 'Record',
  json: 'JSON',
  any: 'Any value',
};
const TYPE_OPTIONS = [
  { value: '', label: 'As its variable' },
  ...Object.entries(TYPES).map(([value, label]) => ({ value, label })),
];

/** A text needs quotes only where it would be read as something else. */
function spell(value: Json): string {
  return typeof value === 'string' && jsonIn(value) === undefined && !value.includes(' = ')
    ? value
    : JSON.stringify(value);
}

function writeOptions(options: Options): string {
  return options
    .map((each) => (typeof each === 'object' ? `${spell(each.value)} = ${each.label}` : spell(each)))
    .join('\n');
}

function readOptions(text: string): Options {
  return text.split('\n').flatMap((line): Options => {
    const [, spelled, label] = /^("(?:[^"\\]|\\.)*"|.+?)(?: = (.+))?$/.exec(line.trim()) ?? [];
    if (spelled === undefined) return [];
    const json = jsonIn(spelled);
    const value = json === undefined || typeof json === 'object' ? spelled : (json as Choice);
    return [label === undefined ? value : { value, label }];
  });
}

function readNumber(text: string): number | undefined {
  return Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function typeOf({ type, options, fields }: FormField): FieldType | undefined {
  return type ?? (options ? 'choice' : fields && 'record');
}

/** What the old type had and the new one has not goes with it, and so does the class, which was the old type's. */
function retyped(field: FormField, type: FieldType | undefined): FormField {
  const kept = Object.entries(field).filter(([name]) => name !== 'class' && appliesTo(name, type ?? 'text'));
  return changed(Object.fromEntries(kept) as unknown as FormField, { type });
}

function FieldEditor({ field, onChange }: { field: FormField; onChange(field: FormField): void }): ReactNode {
  const change = (changes: Partial<FormField>): void => onChange(changed(field, changes));
  const type = typeOf(field);
  const has = (property: keyof FormField): boolean => appliesTo(property, type ?? 'text');
  const isText = type === 'text' || type === 'multiline';
  const unit = isText ? ' length' : type === 'list' ? ' number of lines' : '';
  return (
    <>
      <div className="form-editor-pair">
        <TextField
          label="Name"
          value={field.name}
          onChange={(name) => onChange({ ...field, name })}
          autoCapitalize="none"
        />
        <SelectField
          label="Type"
          options={TYPE_OPTIONS}
          value={type ?? ''}
          onChange={(next) => onChange(retyped(field, (next || undefined) as FieldType))}
        />
        <TextField
          label="Label"
          placeholder={labelFor(field.name)}
          value={field.label ?? ''}
          onChange={(label) => change({ label })}
        />
        <TextField label="Hint" value={field.hint ?? ''} onChange={(hint) => change({ hint })} />
        {has('min') && (
          <>
            <Parsed
              label={`Least${unit}`}
              value={field.min}
              write={String}
              read={readNumber}
              onChange={(min) => change({ min })}
            />
            <Parsed
              label={`Greatest${unit}`}
              value={field.max}
              write={String}
              read={readNumber}
              onChange={(max) => change({ max })}
            />
          </>
        )}
        {has('pattern') && (
          <TextField
            label="Pattern"
            className="input mono"
            placeholder="[A-Z]{2}-\d+"
            value={field.pattern ?? ''}
            onChange={(pattern) => change({ pattern })}
          />
        )}
        {type !== 'record' && type !== 'file' && (
          <Parsed<Json>
            label="Default"
            value={field.default}
            write={(value) => (isText && typeof value === 'string' ? value : spell(value))}
            read={(text) => (isText ? text : ((jsonIn(text) as Json) ?? text))}
            onChange={(value) => onChange({ ...field, default: value })}
          />
        )}
      </div>
      {has('options') && (
        <Parsed
          label="Options"
          hint="One on each line, as value or value = label."
          isMultiline
          value={field.options}
          write={writeOptions}
          read={readOptions}
          onChange={(options) => change({ type, options })}
        />
      )}
      {has('fields') && (
        <FieldsEditor fields={field.fields ?? []} onChange={(fields) => change({ type, fields })} />
      )}
      <div className="row form-editor-flags">
        <Checkbox
          label="Required"
          value={field.required === true}
          onChange={(required) => change({ required })}
        />
        <Checkbox
          label="Read only"
          value={field.readOnly === true}
          onChange={(readOnly) => change({ readOnly })}
        />
      </div>
    </>
  );
}

export function FieldsEditor({
  fields,
  onChange,
}: {
  fields: FormField[];
  onChange(fields: FormField[]): void;
}): ReactNode {
  const create = (): FormField => {
    let number = fields.length + 1;
    while (fields.some(({ name }) => name === `field${number}`)) number++;
    return { name: `field${number}`, type: 'text' };
  };
  const badgesOf = (field: FormField): ReactNode => {
    const type = typeOf(field);
    return (
      <>
        {type && <Badge>{TYPES[type]}</Badge>}
        {field.required && <Badge tone="accent">Required</Badge>}
        {field.readOnly && <Badge>Read only</Badge>}
      </>
    );
  };
  return (
    <Entries
      noun="field"
      items={fields}
      onChange={onChange}
      create={create}
      titleOf={({ name, label }) => label || labelFor(name) || 'Unnamed'}
      badgesOf={badgesOf}
    >
      {(field, replace) => <FieldEditor field={field} onChange={replace} />}
    </Entries>
  );
}
