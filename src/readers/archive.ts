import { messageOf, type Diagnostics } from '../model/diagnostics';
import { MAX_FILE_SIZE, type SourceFile } from './source-file';

const START = { line: 1, column: 1 };

export function isArchive({ content }: SourceFile): boolean {
  return typeof content !== 'string' && content[0] === 0x50 && content[1] === 0x4b;
}

/** The definitions in a process archive. Nothing is written to disk, and nothing else in it is unpacked. */
export function definitionsIn({ name, content }: SourceFile, diagnostics: Diagnostics): SourceFile[] {
  let size = 0;
  try {
    const { unzipSync } = require('fflate') as typeof import('fflate');
    const entries = unzipSync(content as Uint8Array, {
      filter: (entry) =>
        /(^|\/)(processdefinition\.xml|[^./][^/]*\.(jpdl\.xml|bpmn2?|rf|drl|dslr?|wid))$/i.test(entry.name) &&
        (size += entry.originalSize) <= MAX_FILE_SIZE,
    });
    if (size > MAX_FILE_SIZE)
      diagnostics.error(
        'too-large',
        START,
        `The definitions in the archive are larger than ${MAX_FILE_SIZE / 1e6} MB.`,
        'Deploy them one by one.',
      );
    else if (Object.keys(entries).length === 0)
      diagnostics.error(
        'archive',
        START,
        'The archive holds no processdefinition.xml, and no other process or rule file.',
        'A process archive has that file at its top.',
      );
    return Object.entries(entries).map(([entry, bytes]) => ({ name: `${name}!/${entry}`, content: bytes }));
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
