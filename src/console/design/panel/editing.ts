import { createContext, use } from 'react';
import type { PaletteItem } from '../../../workspace/shapes';
import type { Bpmn } from '../document/bpmn';

export interface Editing {
  file: Bpmn;
  palette: PaletteItem[];
  /** The id of the list of the variables that the element can see. */
  variables: string;
  /** `change` works on `file`. Edits in a row with one `key` are undone together. */
  edit(change: () => void, key?: string): void;
}

export const EditingContext = createContext<Editing | null>(null);

export function useEditing(): Editing {
  const editing = use(EditingContext);
  if (!editing) throw new Error('useEditing() is called outside of the properties panel.');
  return editing;
}
