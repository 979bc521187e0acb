import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expanderOf } from '../rules/dsl/expand';
import { decodeText } from './encoding';
import { treeOnDisk } from './file-tree';
import { isPolicyFile } from './policies/dialect';
import { isObjectDump } from './ruleflow/dialect';
import { isWorkDefinitionText, rootIn, xmlDialectOf } from './sniffing';
import type { SourceFile } from './source-file';
import { hasYamlName, isTosca } from './tosca/dialect';
import { isUnreadRuleFile } from './unread-rules';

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
  const source = { name: file, content: explained(file, () => readFileSync(file)) };
  return hasYamlName(file) ? { ...source, tree: treeOnDisk(file) } : source;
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

function headOf(file: string): string {
  return decodeText(readSourceFile(file).content.subarray(0, 8192));
}

/**
 * Drools' editor saves one process twice: as `.rf`, which people edit, and as `.rfm`, without the drawing.
 * The `.rf` is the one to take, unless only the `.rfm` is in a form that can be read.
 */
function isSpareCopy(file: string): boolean {
  const isEdited = /f$/i.test(file);
  const twin = isEdited ? `${file}${file.endsWith('F') ? 'M' : 'm'}` : file.slice(0, -1);
  if (!existsSync(twin) || !statSync(twin).isFile()) return false;
  const [mine, theirs] = [rootIn(headOf(file)), rootIn(headOf(twin))];
  if (isObjectDump(mine.root) !== isObjectDump(theirs.root)) return isObjectDump(mine.root);
  const idIn = (attributes: string): string | undefined => /\sid\s*=\s*(["'])(.*?)\1/.exec(attributes)?.[2];
  return !isEdited && (isObjectDump(mine.root) || idIn(mine.attributes) === idIn(theirs.attributes));
}

/** An application's folders hold much else, so a `.conf`, a `.yaml`, and any `.xml` but the usual names, must show what it is. */
function isDefinition(file: string): boolean {
  if (
    /(\.par|\.csar|\.bpmn2?|\.r?drl|\.dsl|\.r?dslr|\.wid|\.jpdl|\.jpdl\.xml|(^|[\\/])processdefinition\.xml)$/i.test(
      file,
    )
  )
    return true;
  if (hasYamlName(file)) return [isTosca, isPolicyFile].some((isOne) => isOne(readSourceFile(file)));
  if (/\.conf$/i.test(file)) return isWorkDefinitionText(headOf(file));
  if (isUnreadRuleFile(file, () => readSourceFile(file).content)) return true;
  if (/\.rfm?$/i.test(file)) return !isSpareCopy(file);
  return /\.xml$/i.test(file) && xmlDialectOf(headOf(file)) !== undefined;
}

/** The DSL that a rule file names, so that the two need not both be given. */
function dslBeside(file: string): string[] {
  const name = /\.(drl|dslr)$/i.test(file) ? expanderOf(decodeText(readSourceFile(file).content)) : undefined;
  const beside = path.join(path.dirname(file), path.basename(name ?? ''));
  return /\.dsl$/i.test(beside) && existsSync(beside) ? [beside] : [];
}

export function readDefinitionFiles(paths: readonly string[]): SourceFile[] {
  const files = findFiles(paths, isDefinition);
  return [
    ...new Map([...files.flatMap(dslBeside), ...files].map((file) => [path.resolve(file), file])).values(),
  ].map(readSourceFile);
}
