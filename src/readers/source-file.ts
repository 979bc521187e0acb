export interface SourceFile {
  /** What diagnostics call it. Its stem names a process that has no name. */
  name: string;
  content: Uint8Array | string;
  /** @internal The files that a topology can name, or a module read. */
  tree?: FileTree;
}

/** Paths are from its top, with `/`. */
export interface FileTree {
  /** Of the file that has this tree. */
  path: string;
  /** What diagnostics call a file. */
  nameOf(path: string): string;
  /** The file, or all that are in the folder. */
  list(path: string): { path: string; size: number }[];
  read(path: string): Uint8Array;
}

export function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? '';
}

export const MAX_FILE_SIZE = 20_000_000;
