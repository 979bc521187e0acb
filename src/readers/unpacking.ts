/** From what was given to the files that are to be read, and those that are only kept. */
import { isFormFile } from '../forms/form';
import { Diagnostics } from '../model/diagnostics';
import { contentsOf, filesIn, isArchive, type Contents } from './archive';
import type { Opened } from './drl/files';
import { isResource, MAX_FILE_SIZE, type SourceFile } from './source-file';
import { unreadKindOf } from './unread-rules';

const START = { line: 1, column: 1 };

export interface Unpacked {
  opened: Opened[];
  resources: SourceFile[];
  /** Of every file and archive. */
  reports: Diagnostics[];
}

export function unpack(sources: readonly SourceFile[]): Unpacked {
  const unpacked: Unpacked = { opened: [], resources: [], reports: [] };
  const takeAll = ({ definitions, resources }: Contents, mayBeArchives: boolean): void => {
    for (const resource of resources) unpacked.resources.push(resource);
    for (const source of definitions) take(source, mayBeArchives);
  };
  const take = (source: SourceFile, mayBeArchive: boolean): void => {
    const diagnostics = new Diagnostics(source.name);
    const unread = unreadKindOf(source.name);
    unpacked.reports.push(diagnostics);
    if (unread !== undefined) {
      unpacked.resources.push(source);
      diagnostics.warning(
        'unread-rules',
        START,
        `This is ${unread}. Tokenway does not read it, so its rules will not fire.`,
        'Have Drools write them as DRL, and deploy that.',
      );
    } else if (source.content.length > MAX_FILE_SIZE)
      diagnostics.error(
        'too-large',
        START,
        `The file is larger than ${MAX_FILE_SIZE / 1e6} MB.`,
        'Check that this is the right file.',
      );
    else if (mayBeArchive && isArchive(source)) {
      const files = filesIn(source.content as Uint8Array, diagnostics);
      if (files) takeAll(contentsOf(source.name, files, diagnostics), false);
    } else unpacked.opened.push({ source, diagnostics });
  };
  // With nothing else, a file that is no form is taken for a definition whatever it is called.
  const isAlone = sources.every(({ name }) => isResource(name) && !isFormFile(name));
  const isKept = ({ name, isOnlyKept }: SourceFile): boolean => isOnlyKept ?? (!isAlone && isResource(name));
  takeAll(
    { definitions: sources.filter((source) => !isKept(source)), resources: sources.filter(isKept) },
    true,
  );
  return unpacked;
}
