import { createContext, use, type ReactNode } from 'react';
import { TextField } from '../ui';
import { keyOf, typedAt, type Edits, type Place } from './edits';

export interface Editing {
  /** The one that is being edited is the last. */
  layers: readonly Edits[];
  set(place: Place, text: string): void;
  faultAt(place: Place): string | undefined;
}

export const EditingContext = createContext<Editing>({
  layers: [],
  set: () => undefined,
  faultAt: () => undefined,
});

interface Props {
  label: string;
  /** Whose it is, where a heading beside it says so to the eye. */
  of?: string;
  place: Place;
  /** What it is until it is typed over. */
  given: string | number | null | undefined;
  /** What no value stands for. */
  placeholder?: string;
  /** `given` has the layers below in it already. */
  isSettled?: boolean;
  hint?: string;
  unit?: string;
}

export function Parameter({ label, of, place, given, placeholder, isSettled, hint, unit }: Props): ReactNode {
  const { layers, set, faultAt } = use(EditingContext);
  const typed = layers.at(-1)?.get(keyOf(place));
  const written = typeof given === 'number' ? String(Number(given.toFixed(4))) : (given ?? '');
  const below = (isSettled ? undefined : typedAt(place, layers.slice(0, -1))) ?? written;
  return (
    <div
      className="simulate-field"
      data-changed={Boolean(typed?.trim())}
      data-unit={unit}
      data-wide={['duration', 'arrivals', 'name'].includes(place.at(-1) ?? '')}
    >
      <TextField
        label={label}
        aria-label={of && `${label}, of ${of}`}
        value={typed ?? below}
        placeholder={below || placeholder}
        inputMode={typeof given === 'number' && place.at(-1) !== 'staff' ? 'decimal' : undefined}
        autoComplete="off"
        spellCheck={false}
        hint={hint}
        error={faultAt(place)}
        onChange={(text) => set(place, text)}
      />
    </div>
  );
}

/** A name, and its parameters beside it. */
export function Row({
  name,
  note,
  children,
}: {
  name: string;
  note?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="simulate-row" role="group" aria-label={name}>
      <div>
        <strong>{name}</strong>
        {note && <div className="field-hint">{note}</div>}
      </div>
      <div className="simulate-fields">{children}</div>
    </div>
  );
}
