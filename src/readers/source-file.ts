export interface SourceFile {
  /** What diagnostics call it. Its stem names a process that has no name. */
  name: string;
  content: Uint8Array | string;
}

export function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? '';
}

export const MAX_FILE_SIZE = 20_000_000;
