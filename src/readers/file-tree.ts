/** The files around a topology, on disk or in its archive. It can name those, and none outside. */
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { FileTree } from './source-file';

export const TOSCA_META = 'TOSCA-Metadata/TOSCA.meta';

function isWithin(entry: string, folder: string): boolean {
  return folder === '.' || entry === folder || entry.startsWith(`${folder}/`);
}

/** The top is the file's own folder, or that of the unpacked CSAR which it is in. */
export function treeOnDisk(file: string): FileTree {
  const own = path.dirname(file);
  const top =
    [own, path.join(own, '..'), path.join(own, '../..')].find((each) =>
      existsSync(path.join(each, TOSCA_META)),
    ) ?? own;
  const list = (entry: string, above: readonly string[]): ReturnType<FileTree['list']> => {
    const full = path.join(top, entry);
    if (!existsSync(full)) return [];
    const [real, stats] = [realpathSync(full), statSync(full)];
    // A link must lead neither out of the tree, nor round in a circle.
    if (path.relative(realpathSync(top), real).split(path.sep)[0] === '..' || above.includes(real)) return [];
    if (!stats.isDirectory()) return stats.isFile() ? [{ path: entry, size: stats.size }] : [];
    return readdirSync(full)
      .filter((name) => name !== '.git')
      .sort()
      .flatMap((name) => list(path.posix.join(entry, name), [...above, real]));
  };
  return {
    path: path.relative(top, file).replaceAll(path.sep, '/'),
    nameOf: (entry) => path.join(top, entry),
    list: (entry) => list(entry, []),
    read: (entry) => readFileSync(path.join(top, entry)),
  };
}

export function treeInArchive(
  files: ReadonlyMap<string, Uint8Array>,
  nameOf: FileTree['nameOf'],
  own: string,
): FileTree {
  return {
    path: own,
    nameOf,
    list: (folder) =>
      [...files].flatMap(([entry, { length: size }]) =>
        isWithin(entry, folder) ? { path: entry, size } : [],
      ),
    read: (entry) => files.get(entry) ?? new Uint8Array(),
  };
}
