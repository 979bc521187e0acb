import { checkForms } from '../forms/checks';
import type { Definition } from '../model/definition';
import { Diagnostics, type Diagnostic } from '../model/diagnostics';
import { textOfFile } from './encoding';
import type { SourceFile } from './source-file';

/** Forms are no part of a definition. A deployment keeps their files, which are read again when one is shown. */
export function checkFormFiles(
  sources: readonly SourceFile[],
  definitions: readonly Definition[],
): Diagnostic[] {
  const files = sources.map(({ name, content }) => {
    const diagnostics = new Diagnostics(name);
    return { text: textOfFile(content, diagnostics), diagnostics };
  });
  checkForms(files, definitions);
  return files.flatMap(({ diagnostics }) => diagnostics.list());
}
