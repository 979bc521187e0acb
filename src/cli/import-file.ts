/** Reads the instances that a file has, and finds a place in them again. */
import { isNode, parseDocument, type Document } from 'yaml';
import { parseValues, type Json } from '../model/json';
import { positionIn } from '../readers/encoding';
import { FileError, readTextFile } from '../readers/files';
import { faultInJson } from '../readers/json-fault';

type Path = readonly (string | number)[];

/** Beyond this, finding a line would take longer than the import. */
const MAX_SEARCHED = 2_000_000;

export interface Entry {
  instance: Json;
  /** `file:line:column` of a place in the instance. */
  placeOf(path: Path): string;
}

/** One JSON value, which begins in the given line of its file. */
function entriesIn(file: string, text: string, firstLine: number): Entry[] {
  const placeAt = (offset: number): string => {
    const { line, column } = positionIn(text, offset);
    return `${file}:${firstLine + line - 1}:${column}`;
  };
  let value: Json;
  try {
    value = parseValues(text);
  } catch (error) {
    const { offset, reason } = faultInJson(text, error);
    throw new FileError(`${placeAt(offset)}: This is not JSON. ${reason}.`);
  }
  // JSON is YAML too, and that parser keeps the offsets.
  let document: Document | undefined;
  const offsetOf = (path: Path): number => {
    const node = (document ??= parseDocument(text, { uniqueKeys: false })).getIn(path, true);
    return isNode(node) ? (node.range?.[0] ?? 0) : path.length > 0 ? offsetOf(path.slice(0, -1)) : 0;
  };
  const isList = Array.isArray(value);
  return (Array.isArray(value) ? value : [value]).map((instance, index) => ({
    instance,
    placeOf: (path) =>
      text.length > MAX_SEARCHED
        ? `${file}, instance ${index + 1}`
        : placeAt(offsetOf(isList ? [index, ...path] : path)),
  }));
}

/** The file has one instance, a list of them, or one in each line. */
export function readEntries(file: string): Entry[] {
  const text = readTextFile(file);
  const isLines = /\.(jsonl|ndjson)$/i.test(file) || /^\s*\{.*\}[ \t\r]*\n\s*\{/.test(text);
  return isLines
    ? text.split('\n').flatMap((line, index) => (line.trim() === '' ? [] : entriesIn(file, line, index + 1)))
    : entriesIn(file, text, 1);
}
