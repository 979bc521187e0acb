import { useState, type ReactNode } from 'react';
import { TextArea, TextField } from '../ui';

interface Props<T> {
  label: string;
  hint?: string;
  isMultiline?: boolean;
  value: T | undefined;
  write(value: T): string;
  /** Undefined if the text is no such value. */
  read(text: string): T | undefined;
  onChange(value: T | undefined): void;
}

/** A value that is typed as text. While it has the focus it shows what was typed, which may be only half a value. */
export function Parsed<T>({ label, hint, isMultiline, value, write, read, onChange }: Props<T>): ReactNode {
  const [typed, setTyped] = useState<string>();
  const isFaulty = typed !== undefined && typed.trim() !== '' && read(typed) === undefined;
  const Control = isMultiline ? TextArea : TextField;
  return (
    <Control
      label={label}
      hint={hint}
      error={isFaulty ? 'This cannot be read yet.' : undefined}
      value={typed ?? (value === undefined ? '' : write(value))}
      onChange={(text: string) => {
        setTyped(text);
        if (text.trim() === '') onChange(undefined);
        else if (read(text) !== undefined) onChange(read(text));
      }}
      onBlur={() => !isFaulty && setTyped(undefined)}
    />
  );
}

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
