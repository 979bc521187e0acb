import type { ReactNode, SyntheticEvent } from 'react';
import { labelFor, optionsOf, type FieldType, type FormField } from '../../forms/form';
import { Checkbox, SelectField, TextArea, TextField } from '../ui';
import { FileField } from './FileField';

interface Props {
  field: FormField;
  entry: string;
  error: string | undefined;
  onChange(entry: string): void;
  onBlur(): void;
  isLocked: boolean;
  /** For a file. */
  holders?: string[];
  isPreview?: boolean;
}

/** A browser gives a half-typed date as none, which would then pass for a field that was left empty. */
const HALF_TYPED = 'half-typed';

const HINTS: Partial<Record<FieldType, string>> = {
  list: 'One on each line.',
  json: 'As JSON.',
  any: 'A number, true, false, JSON, or else a text.',
};

export function FieldControl({
  field,
  entry,
  error,
  onChange,
  onBlur,
  isLocked,
  ...files
}: Props): ReactNode {
  const { name, type = 'text', label = labelFor(name), hint = HINTS[type], required } = field;
  const common = { label, hint, error, required, onBlur, disabled: isLocked };
  const typed = { ...common, value: entry, onChange };
  switch (type) {
    case 'boolean':
      return <Checkbox {...common} value={entry === 'true'} onChange={(isOn) => onChange(String(isOn))} />;
    case 'choice': {
      const options = optionsOf(field).map((option, index) => ({
        value: String(index),
        label: option.label,
      }));
      return <SelectField {...typed} options={[{ value: '', label: 'Choose…' }, ...options]} />;
    }
    case 'file':
      return <FileField {...{ label, hint, error, required, entry, onChange, isLocked }} {...files} />;
    case 'multiline':
    case 'list':
      return <TextArea {...typed} />;
    case 'json':
      return <TextArea {...typed} className="input mono" rows={5} spellCheck={false} />;
    case 'date':
    case 'datetime': {
      const note = ({ currentTarget: input }: SyntheticEvent<HTMLInputElement>): void => {
        if (input.validity.badInput) onChange(HALF_TYPED);
        else if (entry === HALF_TYPED) onChange(input.value);
      };
      return (
        <TextField
          {...typed}
          type={type === 'date' ? 'date' : 'datetime-local'}
          className="input form-short"
          max={type === 'date' ? '9999-12-31' : '9999-12-31T23:59'}
          value={entry === HALF_TYPED ? '' : entry}
          onKeyUp={note}
          onBlur={(event) => {
            note(event);
            onBlur();
          }}
        />
      );
    }
    case 'integer':
    case 'number': {
      // A phone's keypad has no minus, and in some countries no point.
      const inputMode = type === 'integer' && (field.min ?? -1) >= 0 ? 'numeric' : undefined;
      return <TextField {...typed} className="input form-short" inputMode={inputMode} autoComplete="off" />;
    }
    default:
      return <TextField {...typed} autoComplete="off" />;
  }
}
