import type { ReactNode } from 'react';
import { entryOf } from '../../forms/entries';
import type { FormField } from '../../forms/form';
import { keyOf, valueIn, type Edits } from '../../forms/results';
import type { Json } from '../../model/json';
import { Details, Value } from '../ui';
import { FieldControl } from './FieldControl';
import { Attachment } from './FileField';

export interface Filling {
  edits: Edits;
  isLocked: boolean;
  errorOf(key: string): string | undefined;
  edit(key: string, entry: string): void;
  leave(key: string): void;
  /** The routes through which the documents that it began with are read. */
  holders?: string[];
  isPreview?: boolean;
}

interface Props {
  fields: FormField[];
  /** The form's values, or the record that these are the fields of. */
  holder: Json;
  path: string[];
  filling: Filling;
}

/** Fields that can only be read share a panel with their neighbours. */
function runsOf(fields: FormField[]): FormField[][] {
  const runs: FormField[][] = [];
  for (const field of fields)
    if (field.readOnly && runs.at(-1)?.[0]?.readOnly) runs.at(-1)?.push(field);
    else runs.push([field]);
  return runs;
}

function Shown({ field, value, filling }: { field: FormField; value: Json; filling: Filling }): ReactNode {
  const entry = entryOf(field, value);
  const option = field.type === 'choice' && entry !== '' ? field.options?.[Number(entry)] : undefined;
  if (field.type === 'record' && value !== null)
    return <Facts fields={field.fields ?? []} holder={value} filling={filling} />;
  if (field.type === 'file' && value !== null)
    return <Attachment document={value} holders={filling.holders} />;
  if (typeof value === 'boolean' && option === undefined) return value ? 'Yes' : 'No';
  if (field.type === 'date' && !Number.isNaN(Date.parse(entry)))
    return new Date(entry).toLocaleDateString(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
  return <Value value={typeof option === 'object' ? option.label : value} isOpen />;
}

function Facts({ fields, holder, filling }: Omit<Props, 'path'>): ReactNode {
  return (
    <Details
      items={fields.map((field) => [
        field.label ?? field.name,
        <Shown field={field} value={valueIn(holder, field)} filling={filling} />,
      ])}
    />
  );
}

export function FieldList({ fields, holder, path, filling }: Props): ReactNode {
  return runsOf(fields).map((run) => {
    const field = run[0] as FormField;
    const own = [...path, field.name];
    const [key, value] = [keyOf(own), valueIn(holder, field)];
    if (field.readOnly)
      return (
        <div key={key} className="form-facts">
          <Facts fields={run} holder={holder} filling={filling} />
        </div>
      );
    if (field.type === 'record')
      return (
        <fieldset key={key} className="stack form-record">
          <legend>{field.label}</legend>
          {field.hint && <p className="field-hint">{field.hint}</p>}
          <FieldList fields={field.fields ?? []} holder={value} path={own} filling={filling} />
          {filling.errorOf(key) && <p className="field-error">{filling.errorOf(key)}</p>}
        </fieldset>
      );
    return (
      <FieldControl
        key={key}
        field={field}
        entry={filling.edits.get(key) ?? entryOf(field, value)}
        error={filling.errorOf(key)}
        onChange={(entry) => filling.edit(key, entry)}
        onBlur={() => filling.leave(key)}
        holders={filling.edits.has(key) ? undefined : filling.holders}
        isPreview={filling.isPreview}
        isLocked={filling.isLocked}
      />
    );
  });
}
