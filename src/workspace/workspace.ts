/** The files that the designer works on. */
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import path from 'node:path';
import { TokenwayError } from '../client/errors';
import { messageOf } from '../model/diagnostics';
import { baseName, isResource, type SourceFile } from '../readers/source-file';
import { withCompanions } from './companions';
import { explained, Folder } from './folder';
import { Git, type Author } from './git';
import { checkContent, isXml, kindByName, kindOf, SUFFIXES } from './kinds';
import type { WorkspaceConfig } from './settings';
import type { Commit, FileKind, WorkspaceChange, WorkspaceEntry, WorkspaceFile } from './shapes';
import { bytesOf, textOf } from './text';

/** Who makes a change, and what they say of it. */
export interface Signature {
  author?: Author;
  message?: string;
}

type Made = Pick<WorkspaceChange, 'path'> & { bytes?: Buffer; touched: string[]; message: string };

/** By folder, since a gateway that is reconfigured opens it anew. Git takes one change at a time. */
const lastChanges = new Map<string, Promise<unknown>>();

function revisionOf(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 32);
}

export class Workspace {
  readonly folder: Folder;
  private readonly git: Git;

  constructor(
    private readonly config: WorkspaceConfig,
    base: string,
  ) {
    const top = path.resolve(base, config.folder);
    if (!statSync(top, { throwIfNoEntry: false })?.isDirectory())
      throw new TokenwayError('invalid', `The workspace ${top} is no folder. Create it, or name another.`);
    this.folder = new Folder(top);
    this.git = new Git(top);
  }

  async makesCommits(): Promise<boolean> {
    return this.config.commits !== false && this.git.isThere();
  }

  /** As it is, or as one of the commits of its history has it. */
  async read(file: string, commit?: string): Promise<WorkspaceFile> {
    const { kind, bytes: current } = this.folder.read(file);
    const bytes = commit === undefined ? current : await this.contentAt(file, commit);
    return { path: file, kind, ...textOf(bytes), revision: revisionOf(bytes) };
  }

  async history(file: string): Promise<Commit[]> {
    return (await this.versionsOf(file)).map(({ path: then, ...commit }) => commit);
  }

  create(file: string, text: string, signature: Signature): Promise<WorkspaceChange> {
    return this.change(signature, () => {
      this.checkIsFree(file);
      const kind = kindByName(file);
      if (!kind) throw new TokenwayError('invalid', `The name "${file}" must end in ${SUFFIXES}.`);
      const bytes = bytesOf(text, isXml(kind));
      checkContent(file, kind, bytes);
      this.folder.write(file, bytes);
      return { path: file, bytes, touched: [file], message: `Add ${file}` };
    });
  }

  createFolder(folder: string): Promise<WorkspaceChange> {
    return this.change({}, () => {
      this.checkIsFree(folder);
      this.folder.makeFolder(folder);
      return { path: folder, touched: [], message: '' };
    });
  }

  save(file: string, text: string, revision: string, signature: Signature): Promise<WorkspaceChange> {
    return this.change(signature, () => {
      const { kind, bytes: before } = this.readAt(file, revision);
      const bytes = bytesOf(text, isXml(kind), before);
      checkContent(file, kind, bytes);
      if (!bytes.equals(before)) this.folder.write(file, bytes);
      return { path: file, bytes, touched: [file], message: `Change ${file}` };
    });
  }

  /** Of a folder, only the workspace's files are copied. */
  copy(from: string, to: string, signature: Signature): Promise<WorkspaceChange> {
    return this.change(signature, () => {
      this.checkMayBecome(from, to);
      const copies = this.entriesAt(from).map((entry) => ({
        target: to + entry.path.slice(from.length),
        bytes: entry.kind === 'folder' ? undefined : this.folder.read(entry.path).bytes,
      }));
      for (const { target } of copies) this.checkIsFree(target);
      for (const { target, bytes } of copies)
        if (bytes) this.folder.write(target, bytes);
        else this.folder.makeFolder(target);
      const touched = copies.flatMap(({ target, bytes }) => (bytes ? target : []));
      return { path: to, bytes: copies[0]?.bytes, touched, message: `Copy ${from} to ${to}` };
    });
  }

  move(from: string, to: string, signature: Signature): Promise<WorkspaceChange> {
    return this.change(signature, () => {
      this.checkMayBecome(from, to);
      this.checkIsAllOurs(from, 'moved');
      const bytes = this.folder.kindAt(from) === 'folder' ? undefined : this.folder.read(from).bytes;
      const touched = this.filesAt(from).flatMap((file) => [file, to + file.slice(from.length)]);
      this.folder.rename(from, to);
      return { path: to, bytes, touched, message: `Move ${from} to ${to}` };
    });
  }

  delete(entry: string, revision: string | undefined, signature: Signature): Promise<WorkspaceChange> {
    return this.change(signature, () => {
      if (revision !== undefined) this.readAt(entry, revision);
      this.checkIsAllOurs(entry, 'deleted');
      const touched = this.filesAt(entry);
      this.folder.remove(entry);
      return { path: entry, touched, message: `Delete ${entry}` };
    });
  }

  /** What deploying a file or a folder takes. */
  sourcesOf(entry: string, revision: string | undefined): SourceFile[] {
    const own = this.filesAt(entry).map((name) => {
      const { kind, bytes } = revision === undefined ? this.folder.read(name) : this.readAt(name, revision);
      return { name, kind, content: bytes };
    });
    const sources = withCompanions(this.folder, own);
    if (sources.every(({ name }) => isResource(name)))
      throw new TokenwayError('invalid', `The workspace has no process or rules that go with "${entry}".`);
    return sources;
  }

  /** Refuses if the file is no longer the one that the caller has seen. */
  private readAt(file: string, revision: string): { kind: FileKind; bytes: Buffer } {
    const found = this.folder.read(file);
    if (revisionOf(found.bytes) !== revision)
      throw new TokenwayError('conflict', `"${file}" has been changed since you read it. Read it again.`);
    return found;
  }

  /** The file, or the folder and all that is in it. */
  private entriesAt(entry: string): Pick<WorkspaceEntry, 'path' | 'kind'>[] {
    const kind = this.folder.kindAt(entry);
    return [{ path: entry, kind }, ...(kind === 'folder' ? this.folder.list(entry).entries : [])];
  }

  private filesAt(entry: string): string[] {
    return this.entriesAt(entry).flatMap(({ path: file, kind }) => (kind === 'folder' ? [] : file));
  }

  private change({ author, message }: Signature, make: () => Made): Promise<WorkspaceChange> {
    const { top } = this.folder;
    const change = (lastChanges.get(top) ?? Promise.resolve()).then(async (): Promise<WorkspaceChange> => {
      const made = explained(make);
      const done = { path: made.path, revision: made.bytes ? revisionOf(made.bytes) : null, commit: null };
      if (!(await this.makesCommits())) return done;
      return this.git.commit(made.touched, message?.trim() || made.message, author).then(
        (commit) => ({ ...done, commit }),
        (error: unknown) => ({ ...done, warning: `The change is not committed. ${messageOf(error)}` }),
      );
    });
    lastChanges.set(top, Promise.allSettled([change]));
    return change;
  }

  /** Git follows a file back to any that was like it, which need not be one of the workspace's. */
  private async versionsOf(file: string): ReturnType<Git['history']> {
    const { kind } = this.folder.read(file);
    const versions = (await this.git.isThere()) ? await this.git.history(file) : [];
    return versions.filter(
      ({ path: then }) => then === file || (kindByName(then) === kind && !/(^|\/)\./.test(then)),
    );
  }

  private async contentAt(file: string, commit: string): Promise<Buffer> {
    const version = (await this.versionsOf(file)).find((each) => each.commit === commit);
    const bytes = version && (await this.git.contentAt(version));
    if (!bytes || !kindOf(file, () => bytes))
      throw new TokenwayError('not-found', `The history of "${file}" has no commit ${commit}.`);
    return bytes;
  }

  private checkIsFree(entry: string): void {
    if (this.folder.isTaken(entry)) throw new TokenwayError('conflict', `There is already a "${entry}".`);
  }

  private checkMayBecome(from: string, to: string): void {
    const kind = this.folder.kindAt(from);
    this.checkIsFree(to);
    if (to.startsWith(`${from}/`)) throw new TokenwayError('invalid', `"${from}" cannot go into itself.`);
    if (kind !== 'folder' && kindByName(to) !== kind && baseName(to) !== baseName(from))
      throw new TokenwayError('invalid', `"${to}" is no name for this kind of file. Keep its suffix.`);
  }

  private checkIsAllOurs(entry: string, done: string): void {
    if (this.folder.kindAt(entry) === 'folder' && this.folder.list(entry).holdsOthers)
      throw new TokenwayError(
        'conflict',
        `"${entry}" also holds files that are not the workspace's, so it cannot be ${done} from here.`,
      );
  }
}
