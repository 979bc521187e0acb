/** The values of an import that a storage accepts. They are stored only once all instances are known to fit. */
import { isJsonObject, mapValues, type Json, type JsonObject } from '../../model/json';
import { fromJavaScript } from '../../model/plain';
import type { Link } from '../link';
import { storesAny } from '../stored';
import type { ImportRemark } from './types';

type Path = ImportRemark['path'];

export interface Kept {
  path: Path;
  value: unknown;
}

const SCOPES: unknown[] = ['variables', 'inputs', 'draft'];
const HOLDERS: unknown[] = ['tokens', 'tasks', 'called'];
const MAX_DEPTH = 100;
const MAX_TRIED_SIZE = 100_000;

/** For the trial, where expressions may read a small value's fields. */
function standIn(value: unknown): Json {
  try {
    const json = fromJavaScript(value);
    if (JSON.stringify(json).length <= MAX_TRIED_SIZE) return json;
  } catch {
    // A storage can take what JSON cannot.
  }
  return { $type: 'StoredValue' };
}

/** Gives the instance with stand-ins for those values, and adds them to `kept`. */
export function setAside(link: Link, part: unknown, kept: Kept[], path: Path = []): unknown {
  if (link.storage.strategies.length === 0 || path.length > MAX_DEPTH) return part;
  if (Array.isArray(part)) return part.map((item, index) => setAside(link, item, kept, [...path, index]));
  if (!isJsonObject(part)) return part;
  return mapValues<unknown, unknown>(part, (value, key) => {
    if (!SCOPES.includes(path.at(-1)))
      return SCOPES.includes(key) || HOLDERS.includes(key)
        ? setAside(link, value, kept, [...path, key])
        : value;
    if (!storesAny(link, { [key]: value })) return value;
    kept.push({ path: [...path, key], value });
    return standIn(value);
  });
}

export function putAt(imported: object, path: Path, reference: Json): void {
  const scope = path
    .slice(0, -1)
    .reduce((part, step) => Reflect.get(part, step) as object, imported) as JsonObject;
  scope[path.at(-1) ?? ''] = reference;
}
