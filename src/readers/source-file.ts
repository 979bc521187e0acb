export interface SourceFile {
  /** What diagnostics call it. Its stem names a process that has no name. */
  name: string;
  content: Uint8Array | string;
  /** @internal The files that a topology can name, or a module read. */
  tree?: FileTree;
  /** @internal Of a kjar's folder, which stands for an archive: its files, by their paths. */
  entries?: ReadonlyMap<string, Buffer>;
  /** @internal Where a deployment keeps it, if its name does not say. */
  place?: { archive?: string; path: string };
  /** @internal It is not to be read, whatever it is. */
  isOnlyKept?: boolean;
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

/** The one of the names that Windows, where many of these files come from, would take for the wanted one. */
export function spellingOf(wanted: string, names: readonly string[]): string | undefined {
  return names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
}

export const MAX_FILE_SIZE = 20_000_000;
/** A compiled definition is a workflow's input, and shares Temporal's 2 MiB for that with the instance's state. */
export const MAX_DEFINITION_SIZE = 1_000_000;

/** Forms, drawings and their like. A folder's other files are not taken, since they may hold passwords. */
export function isResource(name: string): boolean {
  return /(\.(form|frm|ftl|x?html?|css|svg|png|jpe?g|gif|wsdl|xsd)|[\\/.-]form\.json|(^|[\\/.])(gpd|forms)\.xml)$/i.test(
    name,
  );
}
