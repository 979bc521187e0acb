import { useState, type ComponentProps, type ReactNode } from 'react';
import { TextField } from './Field';

/** For a filter that has to match in full. It is applied by Enter, by leaving the field, or by emptying it. */
export function LateField({ value, onChange, ...rest }: ComponentProps<typeof TextField>): ReactNode {
  const [typed, setTyped] = useState<string>();
  const apply = (text = typed): void => {
    if (text !== undefined) onChange(text.trim());
    setTyped(undefined);
  };
  return (
    <TextField
      type="search"
      hidesLabel
      placeholder={rest.label}
      autoCapitalize="none"
      value={typed ?? value}
      onChange={(text) => (text === '' ? apply(text) : setTyped(text))}
      onBlur={() => apply()}
      onKeyDown={({ key }) => key === 'Enter' && apply()}
      {...rest}
    />
  );
}
