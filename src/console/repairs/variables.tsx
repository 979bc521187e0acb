import './repairs.css';
import '../forms/forms.css';
import { useState, type ReactNode } from 'react';
import type { Json, JsonObject } from '../../model/json';
import { FurtherVariables, objectionTo, valuesOf, type Further } from '../forms/FurtherVariables';
import { SelectField, TextArea, TextField } from '../ui';
import { editOf, isEditable, KINDS, valueOf, type Edit } from './edits';

const KIND_OPTIONS = Object.entries(KINDS).map(([value, label]) => ({ value: value as Edit['kind'], label }));
const BOOLEANS = ['false', 'true'].map((value) => ({ value, label: value }));

interface Props {
  name: string;
  before: Json;
  edit: Edit;
  error: string | undefined;
  onChange(edit: Edit): void;
}

function Control({ name, before, edit: { kind, text }, error, onChange }: Props): ReactNode {
  const field = {
    label: name,
    error,
    value: text,
    onChange: (typed: string) => onChange({ kind, text: typed }),
  };
  if (!isEditable(before))
    return (
      <TextField {...field} value="" placeholder="It is not all here, so it cannot be edited" readOnly />
    );
  if (kind === 'boolean') return <SelectField {...field} options={BOOLEANS} />;
  // Whoever types into one that is not set means to set it.
  if (kind === 'none')
    return (
      <TextField
        {...field}
        value=""
        placeholder="Not set"
        onChange={(typed) => onChange({ kind: 'text', text: typed })}
      />
    );
  // A field of one line would drop the line breaks.
  if (kind === 'json' || /[\r\n]/.test(editOf(before).text))
    return (
      <TextArea
        {...field}
        className={kind === 'json' ? 'input mono' : 'input'}
        spellCheck={false}
        rows={Math.min(text.split('\n').length + 1, 10)}
      />
    );
  return <TextField {...field} autoCapitalize="none" />;
}

export interface VariableEdits {
  fields: ReactNode;
  /** Only those that were changed or added. It throws if one cannot be read. */
  changes(): JsonObject;
}

/** The fields keep the values that they began with, while the instance goes on. */
export function useVariableEdits(values: JsonObject): VariableEdits {
  const [originals] = useState(() => Object.entries(values));
  const [edits, setEdits] = useState<ReadonlyMap<string, Edit>>(new Map());
  const [further, setFurther] = useState<Further[]>([]);
  const [isChecked, setChecked] = useState(false);
  const rows = originals.map(([name, before]) => {
    const [original, edit] = [editOf(before), edits.get(name)];
    const isChanged = edit && (edit.kind !== original.kind || edit.text !== original.text);
    const outcome: { value?: Json; error?: string } = isChanged ? valueOf(edit, before) : {};
    return { name, before, edit: edit ?? original, isChanged, ...outcome };
  });
  const faultIn = (row: Further): string | undefined =>
    objectionTo(
      row,
      further,
      originals.map(([name]) => name),
    );
  return {
    fields: (
      <>
        {rows.map(({ name, before, edit, isChanged, error }) => {
          const onChange = (next: Edit): void => setEdits(new Map(edits).set(name, next));
          return (
            <div key={name} className="repair-variable" data-changed={isChanged}>
              <Control {...{ name, before, edit, onChange }} error={isChecked ? error : undefined} />
              <SelectField
                label={`Kind of ${name}`}
                hidesLabel
                disabled={!isEditable(before)}
                options={KIND_OPTIONS}
                value={edit.kind}
                onChange={(kind) => onChange({ ...edit, kind })}
              />
            </div>
          );
        })}
        <FurtherVariables
          rows={further}
          errorOf={(row) => (isChecked ? faultIn(row) : undefined)}
          onChange={setFurther}
        />
      </>
    ),
    changes() {
      setChecked(true);
      const faulty = rows.find(({ error }) => error)?.name ?? further.find(faultIn)?.name;
      if (faulty !== undefined)
        throw new Error(`Nothing was changed. Mend ${faulty ? `“${faulty}”` : 'the marked field'} first.`);
      const changed = rows.flatMap(({ name, value }) =>
        value === undefined ? [] : [[name, value] as const],
      );
      return { ...Object.fromEntries(changed), ...valuesOf(further) };
    },
  };
}
