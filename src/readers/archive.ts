import type { Diagnostics } from '../model/diagnostics';
import { textOfFile } from './encoding';
import { hasArchiveName, isCompiled, isDefinition } from './file-kinds';
import { TOSCA_META, treeInArchive } from './file-tree';
import { isPolicyFile } from './policies/dialect';
import { MAX_FILE_SIZE, type SourceFile } from './source-file';
import { hasYamlName, isTosca } from './tosca/dialect';
import { openZip, ZipError } from './zip';

const START = { line: 1, column: 1 };

/** By their paths from the top. */
export type Files = ReadonlyMap<string, Buffer>;

export interface Contents {
  definitions: SourceFile[];
  /** All the rest, but for Java's classes. */
  resources: SourceFile[];
}

/** One that is cut off before its second byte is still known by its name. */
export function isArchive({ name, content }: SourceFile): boolean {
  if (typeof content === 'string') return false;
  return (content[0] === 0x50 && content[1] === 0x4b) || (content.length < 2 && hasArchiveName(name));
}

/** Nothing is written to disk. Undefined after an error. */
export function filesIn(content: Uint8Array, diagnostics: Diagnostics): Files | undefined {
  try {
    const files = new Map<string, Buffer>();
    for (const entry of openZip(content)) {
      // A Mac's archiver adds a file of the same name for each file's attributes.
      if (isCompiled(entry.path) || /(^|\/)(__MACOSX|\.git|\.svn)\//.test(entry.path)) continue;
      const [earlier, bytes] = [files.get(entry.path), entry.read()];
      if (earlier?.equals(bytes) === false && isDefinition(entry.path, () => bytes))
        throw new ZipError(`it has two different entries "${entry.path}"`);
      files.set(entry.path, bytes);
    }
    return files;
  } catch (error) {
    if (!(error instanceof ZipError)) throw error;
    const message = `The archive cannot be read: ${error.message}.`;
    if (error.isTooLarge)
      diagnostics.error('too-large', START, message, 'Leave out what is not part of the processes.');
    else diagnostics.error('archive', START, message, 'Pack it again, or check that it has arrived whole.');
    return undefined;
  }
}

/** `nameOf` gives what diagnostics call a file. */
export function sortOut(files: Files, nameOf: (path: string) => string, diagnostics: Diagnostics): Contents {
  const meta = files.get(TOSCA_META);
  const main = meta && /^Entry-Definitions:[ \t]*(?:\.\/)?(.*\S)/m.exec(textOfFile(meta))?.[1];
  const isWanted = (source: SourceFile, path: string): boolean => {
    if (/(^|\/)\.[^/]*$/.test(path)) return false;
    if (!hasYamlName(path)) return isDefinition(path, (each) => files.get(each));
    // Beside a CSAR's entry, other topologies are samples. Types may be what it imports by name.
    const isSample =
      main !== undefined && /^(topology|service)_template\s*:/m.test(textOfFile(source.content));
    return path === main || isPolicyFile(source) || (isTosca(source) && !isSample);
  };
  const contents: Contents = { definitions: [], resources: [] };
  for (const [path, content] of files) {
    const source = { name: nameOf(path), content };
    if (isWanted(source, path))
      contents.definitions.push({ ...source, tree: treeInArchive(files, nameOf, path) });
    else contents.resources.push(source);
  }
  if (contents.definitions.reduce((size, { content }) => size + content.length, 0) > MAX_FILE_SIZE)
    diagnostics.error(
      'too-large',
      START,
      `The definitions in the archive are larger than ${MAX_FILE_SIZE / 1e6} MB.`,
      'Deploy them one by one.',
    );
  else if (main !== undefined && !(files.has(main) && hasYamlName(main)))
    diagnostics.error(
      'archive',
      START,
      `The archive's Entry-Definitions is "${main}", and it holds no such YAML file.`,
      `Give the path from the top of the archive in ${TOSCA_META}.`,
    );
  else return contents;
  return { definitions: [], resources: [] };
}

/** What a process archive, a CSAR or any other zip file holds. */
export function contentsOf(name: string, files: Files, diagnostics: Diagnostics): Contents {
  const contents = sortOut(files, (path) => `${name}!/${path}`, diagnostics);
  if (contents.definitions.length === 0 && diagnostics.list().length === 0)
    diagnostics.error(
      'archive',
      START,
      'The archive holds no processdefinition.xml, and no other process, topology or rule file.',
      'A process archive has that file at its top.',
    );
  return contents;
}
