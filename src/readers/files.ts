import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from './encoding';
import type { SourceFile } from './source-file';

/** A path that cannot be read. */
export class FileError extends Error {}

const REASONS = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EACCES', 'permission is denied'],
  ['EISDIR', 'it is a folder'],
]);

function explained<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new FileError(`Cannot read ${file}: ${REASONS.get(code) ?? message}.`);
  }
}

export function readSourceFile(file: string): SourceFile & { content: Buffer } {
  return { name: file, content: explained(file, () => readFileSync(file)) };
}

/** A file that is named is taken as it is. A folder is searched for the wanted ones. */
export function findFiles(paths: readonly string[], isWanted: (file: string) => boolean): string[] {
  const search = (folder: string): string[] =>
    explained(folder, () => readdirSync(folder, { withFileTypes: true }))
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
      .flatMap((entry) => {
        const file = path.join(folder, entry.name);
        return entry.isDirectory() ? search(file) : isWanted(file) ? file : [];
      });
  return [
    ...new Set(
      paths.flatMap((each) => (explained(each, () => statSync(each)).isDirectory() ? search(each) : each)),
    ),
  ];
}

/** An application's folders hold much other XML, so any `.xml` but the usual names must show its root element. */
function isDefinition(file: string): boolean {
  if (/(\.par|\.bpmn2?|\.drl|\.jpdl|\.jpdl\.xml|(^|[\\/])processdefinition\.xml)$/i.test(file)) return true;
  if (!/\.xml$/i.test(file)) return false;
  const head = decodeText(readSourceFile(file).content.subarray(0, 8192)).replace(/<!--[^]*?-->/g, '');
  const root = /<(?:[\w.-]+:)?([\w.-]+)[\s>/]/.exec(head)?.[1];
  return root === 'process-definition' || (root === 'definitions' && head.includes('spec/BPMN/'));
}

export function readDefinitionFiles(paths: readonly string[]): SourceFile[] {
  return findFiles(paths, isDefinition).map(readSourceFile);
}
