import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expanderOf } from '../rules/dsl/expand';
import { decode, decodeText } from './encoding';
import { hasArchiveName, isDefinition } from './file-kinds';
import { treeOnDisk } from './file-tree';
import { spellingOf, type SourceFile } from './source-file';
import { kindOfSource } from './source-kind';

/** A path that cannot be read. */
export class FileError extends Error {}

const REASONS = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EACCES', 'permission is denied'],
  ['EISDIR', 'it is a folder'],
]);

export function explained<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new FileError(`Cannot read ${file}: ${REASONS.get(code) ?? message}.`);
  }
}

export function readSourceFile(file: string): SourceFile & { content: Buffer } {
  return { name: file, content: explained(file, () => readFileSync(file)), tree: treeOnDisk(file) };
}

/** For data and settings. Nobody would see a warning about those, so bytes that leave a doubt are refused. */
export function readTextFile(file: string): string {
  const { text, doubt } = decode(explained(file, () => readFileSync(file)));
  if (!doubt) return text;
  throw new FileError(`${file}:${doubt.at.line}:${doubt.at.column}: ${doubt.message} ${doubt.hint}`);
}

/** The file, if it is there: with its last name in another case, if need be. */
export function existingFile(file: string): string | undefined {
  if (existsSync(file)) return file;
  try {
    const name = spellingOf(path.basename(file), readdirSync(path.dirname(file)));
    return name && path.join(path.dirname(file), name);
  } catch {
    return undefined;
  }
}

/** Maven, Gradle and Ant leave copies of the definitions there. */
function isBuildOutput(folder: string): boolean {
  const isBeside = (name: string): boolean => existsSync(path.join(folder, '..', name));
  return (
    /^(target|build)$/.test(path.basename(folder)) &&
    ['src', 'pom.xml', 'build.xml', 'build.gradle', 'build.gradle.kts'].some(isBeside)
  );
}

/** A file that is named is taken as it is. A folder is searched for the wanted ones, but not its build's output. */
export function findFiles(
  paths: readonly string[],
  isWanted: (file: string) => boolean,
  onOutput?: (folder: string) => void,
): string[] {
  const search = (folder: string): string[] =>
    explained(folder, () => readdirSync(folder, { withFileTypes: true }))
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
      .flatMap((entry) => {
        const file = path.join(folder, entry.name);
        if (!entry.isDirectory()) return isWanted(file) ? file : [];
        if (!isBuildOutput(file)) return search(file);
        onOutput?.(file);
        return [];
      });
  return [
    ...new Set(
      paths.flatMap((each) => (explained(each, () => statSync(each)).isDirectory() ? search(each) : each)),
    ),
  ];
}

function readIfThere(file: string): Buffer | undefined {
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readSourceFile(file).content : undefined;
}

/** The DSL that a rule file names, so that the two need not both be given. */
function dslBeside(source: SourceFile): string[] {
  const name = kindOfSource(source) === 'rules' ? expanderOf(decodeText(source.content)) : undefined;
  const beside = path.join(path.dirname(source.name), path.basename(name ?? ''));
  return /\.dsl$/i.test(beside) ? [existingFile(beside) ?? []].flat() : [];
}

export function readDefinitionFiles(paths: readonly string[]): SourceFile[] {
  const files = findFiles(paths, (file) => hasArchiveName(file) || isDefinition(file, readIfThere)).map(
    readSourceFile,
  );
  const all = [...files.flatMap(dslBeside).map(readSourceFile), ...files];
  return [...new Map(all.map((file) => [path.resolve(file.name), file])).values()];
}
