import { Diagnostics } from '../model/diagnostics';
import { readWorkDefinitions } from '../readers/work-definitions';
import type { Folder } from './folder';
import type { PaletteItem } from './shapes';

/** The work items of all work definition files. Of two with one name the later counts, as it does for `check`. */
export function paletteOf(folder: Folder): PaletteItem[] {
  const items = folder
    .list()
    .entries.filter(({ kind }) => kind === 'work-definitions')
    .flatMap(({ path: file }) =>
      readWorkDefinitions({ name: file, content: folder.read(file).bytes }, new Diagnostics(file)).map(
        ({ name, displayName = name, category = null, parameters, results = [] }): PaletteItem => ({
          name,
          displayName,
          category,
          file,
          parameters: [...parameters].map(([parameter, { type = null, choices = null }]) => ({
            name: parameter,
            type,
            choices,
          })),
          results,
        }),
      ),
    );
  return [...new Map(items.map((item) => [item.name, item])).values()];
}
