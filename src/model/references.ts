/** A value that is stored outside Temporal is, inside it, a record with a seal and the few fields that scripts may read. */
import { isJsonObject, type Json, type JsonObject } from './json';
import type { Bean } from './values';

export const STORED = '$stored';

/** Ends each message about a value that is too large. */
export const STORE_OUTSIDE =
  'Keep large values outside Temporal with a storage strategy: see docs/storing-variables.md.';

export type Reference = JsonObject & { $stored: string };

export function isReference(value: unknown): value is Reference {
  return isJsonObject(value) && typeof value.$stored === 'string';
}

export function isReferenceRecord({ fields }: Bean): boolean {
  return fields.has(STORED);
}

/** All that are in it, at any depth. */
export function referencesIn(value: unknown, found: Reference[] = []): Reference[] {
  if (isReference(value)) found.push(value);
  else if (typeof value === 'object' && value !== null)
    for (const part of Object.values(value)) referencesIn(part, found);
  return found;
}

/** A copy with each reference replaced, one after the other. `path` is like `claim.receipts.0`. */
export async function replaceReferences(
  json: Json,
  replace: (reference: Reference, path: string) => Promise<Json>,
  path = '',
): Promise<Json> {
  if (isReference(json)) return replace(json, path);
  if (typeof json !== 'object' || json === null || referencesIn(json).length === 0) return json;
  const entries: [string, Json][] = [];
  for (const [key, part] of Object.entries(json))
    entries.push([key, await replaceReferences(part, replace, path === '' ? key : `${path}.${key}`)]);
  return Array.isArray(json) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}
