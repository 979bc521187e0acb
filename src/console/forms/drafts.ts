/** A form that is being edited. Unlike one that has been read, it still has its faults and all that is not known. */
import type { Form } from '../../forms/form';
import { BUTTON, FIELD, FORM, type Property } from '../../forms/properties';
import { isJsonObject, type Json } from '../../model/json';

/** A name that is still empty, or a pattern that is half typed, is a fault that the outline can show. */
function hasShape(given: Json, properties: Record<string, Property>): boolean {
  return (
    isJsonObject(given) &&
    Object.entries(properties).every(([name, property]) => {
      const value = given[name];
      if (value === undefined) return !property.isNeeded;
      if (name === 'fields' || name === 'buttons')
        return (
          Array.isArray(value) && value.every((each) => hasShape(each, name === 'fields' ? FIELD : BUTTON))
        );
      return property.fits(value) || (typeof value === 'string' && property.fits('a'));
    })
  );
}

export function draftIn(text: string): Form | undefined {
  try {
    const json = JSON.parse(text) as Json;
    return hasShape(json, FORM) ? (json as unknown as Form) : undefined;
  } catch {
    return undefined;
  }
}

/** A property that is emptied or switched off is left out of the file. */
export function changed<T extends object>(object: T, changes: Partial<T>): T {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || value === '' || value === false || (Array.isArray(value) && value.length === 0);
  const entries = Object.entries({ ...object, ...changes });
  return Object.fromEntries(entries.filter(([name, value]) => !(name in changes && isEmpty(value)))) as T;
}
