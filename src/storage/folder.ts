/**
 * Documents in a folder, which any number of machines can share. `<id>/1.json` describes the first version, and names
 * the file with its content. No path is made of a user's text, and nothing is seen before it is whole.
 */
import { createHash, randomBytes } from 'node:crypto';
import { link, mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { TokenwayError } from '../client/errors';
import type { DocumentDraft, DocumentStore, DocumentVersion, Versioning } from './documents';
import { remembered } from './remembered';

const FORMAT = 1;

interface Entry extends Omit<DocumentVersion, 'modifiedAt'> {
  format: number;
  modifiedAt: string;
  file: string;
  /** Of the calls that have written it. */
  idempotencyKeys: string[];
}

function unless<T>(code: string, instead: T): (error: unknown) => T {
  return (error) => {
    if ((error as NodeJS.ErrnoException).code === code) return instead;
    throw error;
  };
}

/** Under a new name, and on the disk before anything refers to it. */
async function written(folder: string, content: Uint8Array | string): Promise<string> {
  await mkdir(folder, { recursive: true });
  const name = path.join(folder, randomBytes(12).toString('hex'));
  const file = await open(name, 'wx', 0o660);
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
  return name;
}

/** False if another has come first. */
async function claim(file: string, content: string): Promise<boolean> {
  const temporary = await written(path.dirname(file), content);
  return link(temporary, file)
    .then(() => true, unless('EEXIST', false))
    .finally(() => rm(temporary));
}

function versionOf({ format: _, file, idempotencyKeys, modifiedAt, ...rest }: Entry): DocumentVersion {
  return { ...rest, modifiedAt: new Date(modifiedAt) };
}

function labelAfter(latest: string | undefined, versioning: Versioning): string {
  const [major = 0, minor = 0] = latest?.split('.').map(Number) ?? [];
  return versioning === 'minor' ? `${major}.${minor + 1}` : `${major + 1}.0`;
}

export function folderStore(root: string): DocumentStore {
  if (!path.isAbsolute(root))
    throw new Error(`The folder of documents must be an absolute path, such as \`\${__dirname}/${root}\`.`);
  const folderOf = (id: string): string => path.join(root, id.slice(0, 2), id);
  const entryFile = (id: string, index: number): string => path.join(folderOf(id), `${index + 1}.json`);

  const entriesOf = async (id: string): Promise<Entry[]> => {
    const names = /^[\da-f]{32}$/.test(id) ? await readdir(folderOf(id)).catch(unless('ENOENT', [])) : [];
    const entries: Entry[] = [];
    for (const index of names.filter((name) => name.endsWith('.json')).keys())
      entries.push(JSON.parse(await readFile(entryFile(id, index), 'utf8')) as Entry);
    return entries;
  };

  const put = async (
    id: string,
    draft: DocumentDraft,
    versioning: Versioning,
    from?: string,
  ): Promise<DocumentVersion> => {
    const { content, idempotencyKey, ...description } = draft;
    const entries = await entriesOf(id);
    const done = entries.find(({ idempotencyKeys }) => idempotencyKeys.includes(idempotencyKey));
    if (done) return versionOf(done);
    const latest = entries.at(-1);
    if (from !== undefined && !latest) throw new TokenwayError('invalid', 'The document is no longer there.');
    const replaced = versioning === 'overwrite' ? latest : undefined;
    if (replaced && replaced.version !== from)
      throw new TokenwayError(
        'invalid',
        `Only the latest version can be overwritten, which is ${replaced.version}.`,
      );

    const file = await written(folderOf(id), content);
    const entry: Entry = {
      format: FORMAT,
      id,
      version: replaced?.version ?? labelAfter(latest?.version, versioning),
      ...description,
      size: content.byteLength,
      modifiedAt: new Date().toISOString(),
      file: path.basename(file),
      idempotencyKeys: [...(replaced?.idempotencyKeys.slice(-99) ?? []), idempotencyKey],
    };
    if (replaced) {
      await rename(await written(folderOf(id), JSON.stringify(entry)), entryFile(id, entries.length - 1));
      await rm(path.join(folderOf(id), replaced.file), { force: true });
    } else if (!(await claim(entryFile(id, entries.length), JSON.stringify(entry)))) {
      await rm(file);
      return put(id, draft, versioning, from);
    }
    return versionOf(entry);
  };

  return {
    // Whoever can read it can read the documents too, and a backup of those has it.
    secret: remembered(async () => {
      const file = path.join(root, 'secret');
      const known = await readFile(file, 'utf8').catch(unless('ENOENT', undefined));
      if (known === undefined) await claim(file, randomBytes(32).toString('base64url'));
      return known ?? readFile(file, 'utf8');
    }),
    create: (draft) =>
      put(createHash('sha256').update(draft.idempotencyKey).digest('hex').slice(0, 32), draft, 'major'),
    update: (id, from, draft, versioning) => put(id, draft, versioning, from),
    versions: async (id) => (await entriesOf(id)).map(versionOf),

    async open(id, version) {
      const entry = (await entriesOf(id)).find((each) => each.version === version);
      if (!entry) throw new TokenwayError('not-found', `The document ${id} has no version ${version}.`);
      return (await open(path.join(folderOf(id), entry.file))).createReadStream();
    },
  };
}
