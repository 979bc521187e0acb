/** One Maven repository, on disk or behind HTTP. It is only ever asked for paths that were made of valid coordinates. */
import { createHash } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../model/diagnostics';
import { MAX_FILE_SIZE } from '../readers/source-file';
import { basic, download, shown, SourceError, TooLargeError } from './download';
import { partsOf } from './settings';

/** Nearly all repositories have the first. */
const CHECKSUMS = ['sha1', 'sha256', 'sha512', 'md5'];

export class SettingsError extends Error {}

export class ChecksumError extends Error {}

export interface Repository {
  name: string;
  /** Undefined if it has no such file. */
  read(file: string): Promise<Buffer | undefined>;
  /** The names in a folder, where it can tell. */
  list(folder: string): Promise<string[]>;
}

export function openRepository(text: string): Repository {
  const { id, location, isRemote } = partsOf(text);
  const url = /^file:|:\/\//i.test(location) ? URL.parse(location) : undefined;
  if (url === undefined) return onDisk(location);
  if (url?.protocol === 'file:' && url.host === '') return onDisk(fileURLToPath(url));
  if (!url || !isRemote)
    throw new SettingsError('A Maven repository is a folder, or a URL with http or https.');
  if (url.username || url.password)
    throw new SettingsError(
      `The URL of the repository ${shown(location)} has credentials in it. Write it as acme=${shown(location)}, and set TOKENWAY_MAVEN_ACME_USERNAME and TOKENWAY_MAVEN_ACME_PASSWORD.`,
    );
  return remote(shown(location).replace(/\/+$/, ''), id);
}

function onDisk(folder: string): Repository {
  const unlessMissing = (error: unknown): undefined => {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw new SourceError(`The repository ${folder} cannot be read: ${messageOf(error)}.`);
  };
  return {
    name: folder,
    async read(file) {
      const full = path.join(folder, file);
      const stats = await stat(full).catch(unlessMissing);
      if (stats && stats.size > MAX_FILE_SIZE)
        throw new TooLargeError(`${full} is larger than ${MAX_FILE_SIZE / 1e6} MB.`);
      return stats && readFile(full).catch(unlessMissing);
    },
    list: async (each) => (await readdir(path.join(folder, each)).catch(unlessMissing)) ?? [],
  };
}

function remote(base: string, id: string | undefined): Repository {
  const prefix = `TOKENWAY_MAVEN_${(id ?? 'acme').toUpperCase().replace(/\W/g, '_')}`;
  const [username, password = '', token] =
    id === undefined ? [] : ['USERNAME', 'PASSWORD', 'TOKEN'].map((part) => process.env[`${prefix}_${part}`]);
  const authorization = token ? `Bearer ${token}` : username && basic(username, password);
  return {
    name: base,
    async read(file) {
      const { status, content } = await download(
        `${base}/${file}`,
        MAX_FILE_SIZE,
        authorization ? { authorization } : {},
      );
      if (status === 200) return content;
      if (status === 404 || status === 410) return undefined;
      const hint = `${id === undefined ? `Write it as acme=${base}, and set` : 'Check'} ${prefix}_USERNAME and ${prefix}_PASSWORD, or ${prefix}_TOKEN.`;
      throw new SourceError(
        `The repository ${base} answers ${status} for ${file}.${status === 401 || status === 403 ? ` ${hint}` : ''}`,
      );
    },
    list: () => Promise.resolve([]),
  };
}

/** As Maven does, it takes a file that has no checksum beside it. */
export async function readVerified(repository: Repository, file: string): Promise<Buffer | undefined> {
  const content = await repository.read(file);
  for (const algorithm of content ? CHECKSUMS : []) {
    const stated = await repository.read(`${file}.${algorithm}`);
    if (!stated) continue;
    // The name of the file may stand before or after it.
    if (
      stated
        .toString()
        .toLowerCase()
        .includes(
          createHash(algorithm)
            .update(content as Buffer)
            .digest('hex'),
        )
    )
      break;
    throw new ChecksumError(
      `${repository.name}/${file} does not have the ${algorithm} checksum that lies beside it.`,
    );
  }
  return content;
}
