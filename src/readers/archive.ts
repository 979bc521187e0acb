import { messageOf, type Diagnostics } from '../model/diagnostics';
import { textOfFile } from './encoding';
import { TOSCA_META, treeInArchive } from './file-tree';
import { isPolicyFile } from './policies/dialect';
import { MAX_FILE_SIZE, type SourceFile } from './source-file';
import { hasYamlName, isTosca } from './tosca/dialect';

const START = { line: 1, column: 1 };
const DEFINITION =
  /(^|\/)(processdefinition\.xml|[^./][^/]*\.(jpdl\.xml|bpmn2?|rf|drl|dslr?|wid|ya?ml|tosca))$/i;

export function isArchive({ content }: SourceFile): boolean {
  return typeof content !== 'string' && content[0] === 0x50 && content[1] === 0x4b;
}

/** The definitions in a process archive or a CSAR. Nothing is written to disk, and nothing else in it is unpacked. */
export function definitionsIn({ name, content }: SourceFile, diagnostics: Diagnostics): SourceFile[] {
  let size = 0;
  try {
    const { unzipSync } = require('fflate') as typeof import('fflate');
    const { [TOSCA_META]: meta, ...entries } = unzipSync(content as Uint8Array, {
      filter: (entry) =>
        (DEFINITION.test(entry.name) || entry.name === TOSCA_META) &&
        (size += entry.originalSize) <= MAX_FILE_SIZE,
    });
    const main = meta && /^Entry-Definitions:[ \t]*(?:\.\/)?(.*\S)/m.exec(textOfFile(meta))?.[1];
    const found = Object.entries(entries).flatMap(([entry, bytes]): SourceFile[] => {
      const source = { name: `${name}!/${entry}`, content: bytes };
      if (!hasYamlName(entry)) return [source];
      // Beside a CSAR's entry, other topologies are samples. Types may be what it imports by name.
      const isWanted =
        entry === main ||
        isPolicyFile(source) ||
        (isTosca(source) && !(main && /^(topology|service)_template\s*:/m.test(textOfFile(bytes))));
      return isWanted ? [{ ...source, tree: treeInArchive(name, content as Uint8Array, entry) }] : [];
    });
    if (size > MAX_FILE_SIZE)
      diagnostics.error(
        'too-large',
        START,
        `The definitions in the archive are larger than ${MAX_FILE_SIZE / 1e6} MB.`,
        'Deploy them one by one.',
      );
    else if (main !== undefined && !Object.hasOwn(entries, main))
      diagnostics.error(
        'archive',
        START,
        `The archive's Entry-Definitions is "${main}", and it holds no such YAML file.`,
        `Give the path from the top of the archive in ${TOSCA_META}.`,
      );
    else if (found.length === 0)
      diagnostics.error(
        'archive',
        START,
        'The archive holds no processdefinition.xml, and no other process, topology or rule file.',
        'A process archive has that file at its top.',
      );
    return found;
  } catch (error) {
    diagnostics.error(
      'archive',
      START,
      `The archive cannot be read: ${messageOf(error)}.`,
      'Check that it is a complete zip file.',
    );
    return [];
  }
}
