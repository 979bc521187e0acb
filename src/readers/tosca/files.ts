/** Finds the files that a topology names. */
import path from 'node:path';
import { isUtf8 } from 'node:buffer';
import type { BatchFiles } from '../../batch/spec';
import { MAX_SPEC_SIZE } from '../../batch/schema';
import { decode, evidentEncoding } from '../encoding';
import type { FileTree } from '../source-file';
import type { Item } from './yaml';

/** Base64 makes them a third larger. */
const MAX_CARRIED = (MAX_SPEC_SIZE * 2) / 3;

/** A path is relative to the file that has it, or else to the top. */
export function locate(item: Item, written: string): { tree: FileTree; path: string } | undefined {
  const { tree } = item.origin;
  const found = [path.posix.dirname(tree?.path ?? ''), '.']
    .map((folder) => path.posix.join(folder, written).replace(/(.)\/$/, '$1'))
    .find((each) => !/^\.\.(\/|$)/.test(each) && tree?.list(each).length);
  return tree && found !== undefined ? { tree, path: found } : undefined;
}

export function reportMissing(item: Item, written: string): void {
  item.diagnostics.error(
    'missing-file',
    item.at,
    `There is no file "${written}" ${item.origin.tree ? 'in the folder or the archive of this one' : 'with this one, which has come alone'}.`,
    "Put it there, or deploy a CSAR that has both. A script that is at the job's location goes by its full path.",
  );
}

export function isAtLocation(written: string): boolean {
  return /^(\/|~\/)/.test(written);
}

/** A shell stumbles over a byte-order mark and a carriage return. Any other file arrives as it is. */
function carried(name: string, bytes: Buffer): BatchFiles[string] {
  const { text, doubt } = decode(bytes);
  if (
    (/\.(ba)?sh$/i.test(name) || text.startsWith('#!')) &&
    !doubt &&
    !text.includes('\0') &&
    (isUtf8(bytes) || evidentEncoding(bytes))
  )
    return text;
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : { base64: bytes.toString('base64') };
}

/** The files that one job takes with it. */
export class Luggage {
  readonly files: BatchFiles = {};
  private size = 0;

  /** With `isFlat`, a file or a folder goes by its last name, as in Slurm's working directory. */
  constructor(private readonly isFlat: boolean) {}

  /** Takes the file, or all in the folder, and gives the path that the job knows it by. */
  add(item: Item): string {
    const written = item.text() ?? '';
    if (isAtLocation(written)) return written;
    const found = locate(item, written);
    if (!found) {
      reportMissing(item, written);
      return 'missing';
    }
    const { tree } = found;
    const keyOf = (file: string): string =>
      this.isFlat ? path.posix.relative(path.posix.dirname(found.path), file) : file;
    for (const { path: file, size } of tree.list(found.path)) {
      if (Object.hasOwn(this.files, keyOf(file))) continue;
      if ((this.size += size) > MAX_CARRIED) {
        item.diagnostics.error(
          'too-large',
          item.at,
          `With "${written}", the job's files are larger than ${MAX_CARRIED / 1000} kB.`,
          'Keep large files at the location, and give their full paths.',
        );
        break;
      }
      this.files[keyOf(file)] = carried(file, Buffer.from(tree.read(file)));
    }
    return keyOf(found.path);
  }
}
