/** Readers of command-line values. */
import { readFileSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import path from 'node:path';
import { messageOf } from '../model/diagnostics';
import { isJsonObject, parseValues, type Json, type JsonObject } from '../model/json';
import { readTextFile } from '../readers/files';

export function whole(text: string): number {
  if (!/^-?\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function port(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('It must be a port from 1 to 65535, or 0 for any free one.');
  return Number(text);
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function json(text: string): Json {
  try {
    return parseValues(text);
  } catch (error) {
    throw new InvalidArgumentError(`It is not JSON: ${messageOf(error)}.`);
  }
}

function fileText(file: string): string {
  try {
    return readTextFile(file);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

/** `@name` stands for a file's content, and one value for a list of one. */
export function jsonList(text: string): Json[] {
  const value = json(text.startsWith('@') ? fileText(text.slice(1)) : text);
  return Array.isArray(value) ? value : [value];
}

export function jsonObject(text: string): JsonObject {
  const value = json(text);
  if (!isJsonObject(value))
    throw new InvalidArgumentError('It must be a JSON object, such as {"amount": 120}.');
  return value;
}

/** `name=value`. */
export function assignment(text: string, earlier: JsonObject = {}): JsonObject {
  const [, name, written = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as name=value.');
  return { ...earlier, [name]: jsonOrText(written) };
}

export function documentIn(file: string): { name: string; content: Buffer } {
  try {
    return { name: path.basename(file), content: readFileSync(file) };
  } catch (error) {
    throw new InvalidArgumentError(`The file cannot be read: ${messageOf(error)}.`);
  }
}

/** `name=path`. */
export function fileAssignment(text: string, earlier: object = {}): object {
  const [, name, file = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as name=path.');
  return { ...earlier, [name]: { $type: 'Document', ...documentIn(file) } };
}

export function jsonOrText(written: string): Json {
  try {
    return parseValues(written);
  } catch {
    return written;
  }
}
