/** All that the workspace does on disk. No path that passes through here leaves the folder, or follows a link. */
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { TokenwayError } from '../client/errors';
import { MAX_FILE_SIZE } from '../readers/source-file';
import { HEAD_SIZE } from '../readers/sniffing';
import { kindOf } from './kinds';
import type { FileKind, WorkspaceEntry } from './shapes';

const MAX_NAME_BYTES = 200;
const MAX_DEPTH = 20;

/** `GIT~1` is what Windows also calls `.git`, and it drops a dot or a space at the end of a name. */
const BAD_NAMES: [RegExp, string][] = [
  [/^$/, 'is empty'],
  // jPDL's editor hides its layouts so.
  [/^\.(?![^.].*\.gpd\.xml$)/, 'begins with a dot'],
  [/[. ]$/, 'ends with a dot or a space'],
  [/[\\:*?"<>|\p{Cc}\p{Cf}\p{Cs}]/u, 'has an invisible character, or one of \\ : * ? " < > |'],
  [/^(node_modules|[^.]{1,6}~\d+|(con|prn|aux|nul|com\d|lpt\d)(\..*)?)$/i, 'is reserved'],
  [
    /^(tokenway\.config\..*|jbpm\.(cfg\.xml|mail\.templates\.xml|.*\.properties))$/i,
    "is the configuration's",
  ],
];

function objectionTo(name: string): string | undefined {
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) return 'is too long';
  return BAD_NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

function statsOf(file: string): fs.Stats | undefined {
  return fs.lstatSync(file, { throwIfNoEntry: false });
}

function readBytes(file: string, most: number): Buffer {
  const descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW);
  try {
    const bytes = Buffer.alloc(Math.min(fs.fstatSync(descriptor).size, most));
    return bytes.subarray(0, fs.readSync(descriptor, bytes));
  } finally {
    fs.closeSync(descriptor);
  }
}

const REFUSALS = new Map([
  ['EACCES', 'the gateway may not write there'],
  ['EPERM', 'the gateway may not write there'],
  ['EROFS', 'its disk is read-only'],
  ['ENOSPC', 'its disk is full'],
]);

/** Says why the disk has refused a change. */
export function explained<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    const reason = REFUSALS.get((error as NodeJS.ErrnoException).code ?? '');
    throw reason ? new TokenwayError('forbidden', `The workspace cannot be changed: ${reason}.`) : error;
  }
}

export class Folder {
  constructor(readonly top: string) {}

  /** Whether anything at all has this path, be it the workspace's or not. */
  isTaken(entry: string): boolean {
    return statsOf(this.locate(entry)) !== undefined;
  }

  kindAt(entry: string): WorkspaceEntry['kind'] {
    const file = this.locate(entry);
    const stats = statsOf(file);
    const kind = stats?.isDirectory()
      ? 'folder'
      : stats?.isFile() && kindOf(entry, () => readBytes(file, HEAD_SIZE));
    if (!kind) throw new TokenwayError('not-found', `The workspace has no file "${entry}".`);
    return kind;
  }

  read(entry: string): { kind: FileKind; bytes: Buffer } {
    const kind = this.kindAt(entry);
    if (kind === 'folder') throw new TokenwayError('invalid', `"${entry}" is a folder.`);
    const bytes = readBytes(this.locate(entry), MAX_FILE_SIZE + 1);
    if (bytes.length > MAX_FILE_SIZE)
      throw new TokenwayError('invalid', `"${entry}" is larger than ${MAX_FILE_SIZE / 1e6} MB.`);
    return { kind, bytes };
  }

  /** What is under a folder, each folder before its content. One that holds only other things is left out. */
  list(folder?: string): { entries: WorkspaceEntry[]; holdsOthers: boolean } {
    let holdsOthers = false;
    const visit = (entry: string, name: string): WorkspaceEntry[] => {
      const file = path.join(this.top, entry);
      const stats = objectionTo(name) === undefined ? statsOf(file) : undefined;
      const changedAt = stats?.mtime.toISOString() ?? '';
      if (stats?.isDirectory() && isReadable(file) && entry.split('/').length < MAX_DEPTH) {
        const inside = within(entry);
        const isShown = inside.length > 0 || fs.readdirSync(file).length === 0;
        return isShown ? [{ path: entry, kind: 'folder', size: null, changedAt }, ...inside] : [];
      }
      const kind = stats?.isFile() && isReadable(file) && kindOf(entry, () => readBytes(file, HEAD_SIZE));
      holdsOthers ||= !kind;
      return stats && kind ? [{ path: entry, kind, size: stats.size, changedAt }] : [];
    };
    const within = (entry?: string): WorkspaceEntry[] =>
      fs
        .readdirSync(entry === undefined ? this.top : this.locate(entry))
        .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
        .flatMap((name) => visit(entry === undefined ? name : `${entry}/${name}`, name));
    return { entries: within(folder), holdsOthers };
  }

  /** Whoever reads the file meanwhile gets the old content or the new, never a part. */
  write(entry: string, bytes: Buffer): void {
    const file = this.locate(entry);
    const mode = statsOf(file)?.mode;
    const draft = path.join(path.dirname(file), `.${randomUUID()}`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (mode !== undefined) fs.accessSync(file, fs.constants.W_OK);
    try {
      fs.writeFileSync(draft, bytes, { flag: 'wx', flush: true });
      if (mode !== undefined) fs.chmodSync(draft, mode);
      fs.renameSync(draft, file);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }

  makeFolder(entry: string): void {
    fs.mkdirSync(this.locate(entry), { recursive: true });
  }

  rename(from: string, to: string): void {
    const target = this.locate(to);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(this.locate(from), target);
  }

  remove(entry: string): void {
    fs.rmSync(this.locate(entry), { recursive: true });
  }

  private locate(entry: string): string {
    const names = entry.split('/');
    const refuse = (reason: string): never => {
      throw new TokenwayError('invalid', `${JSON.stringify(entry)} is no path of the workspace: ${reason}.`);
    };
    if (names.length > MAX_DEPTH) refuse(`it is more than ${MAX_DEPTH} folders deep`);
    return names.reduce((folder, name, index) => {
      const objection = objectionTo(name);
      if (objection !== undefined) refuse(`the name ${JSON.stringify(name)} ${objection}`);
      const file = path.join(folder, name);
      const stats = statsOf(file);
      if (stats?.isSymbolicLink()) refuse(`"${name}" is a link`);
      if (stats && !stats.isDirectory() && index < names.length - 1) refuse(`"${name}" is no folder`);
      return file;
    }, this.top);
  }
}

function isReadable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}
