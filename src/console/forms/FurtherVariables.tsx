import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { readEntry } from '../../forms/entries';
import type { JsonObject } from '../../model/json';
import { Button, IconButton, TextField } from '../ui';

export interface Further {
  id: number;
  name: string;
  entry: string;
  isSaved?: boolean;
}

/** `taken` are the names of the form's own fields. */
export function objectionTo(row: Further, rows: Further[], taken: string[]): string | undefined {
  const name = row.name.trim();
  if (name === '') return row.entry === '' ? undefined : 'Give it a name.';
  const isRepeated = taken.includes(name) || rows.find((each) => each.name.trim() === name) !== row;
  return isRepeated ? 'The form has this one already.' : undefined;
}

export function valuesOf(rows: Further[]): JsonObject {
  return Object.fromEntries(
    rows.flatMap(({ name, entry }) => {
      const outcome = readEntry({ name, type: 'any' }, entry);
      return name.trim() !== '' && 'value' in outcome ? [[name.trim(), outcome.value]] : [];
    }),
  );
}

interface Props {
  rows: Further[];
  errorOf(row: Further): string | undefined;
  onChange(rows: Further[]): void;
}

/** For variables that the definition does not declare. */
export function FurtherVariables({ rows, errorOf, onChange }: Props): ReactNode {
  const change = (row: Further, changes: Partial<Further>): void =>
    onChange(rows.map((each) => (each === row ? { ...row, ...changes } : each)));
  return (
    <>
      {rows.map((row) => (
        <div key={row.id} className="form-further">
          <TextField
            label="Variable"
            value={row.name}
            error={errorOf(row)}
            onChange={(name) => change(row, { name })}
            autoCapitalize="none"
            autoFocus
          />
          <TextField
            label="Value"
            placeholder="250, true, JSON or a text"
            value={row.entry}
            onChange={(entry) => change(row, { entry })}
          />
          <IconButton
            icon={X}
            label="Remove this variable"
            onClick={() => onChange(rows.filter((each) => each !== row))}
          />
        </div>
      ))}
      <div>
        <Button
          isSmall
          tone="quiet"
          icon={Plus}
          onClick={() => onChange([...rows, { id: (rows.at(-1)?.id ?? 0) + 1, name: '', entry: '' }])}
        >
          Add a variable
        </Button>
      </div>
    </>
  );
}
