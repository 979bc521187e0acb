/** Files and versioned documents. A reference is to one version, so what somebody has approved stays what it was. */
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { types } from 'node:util';
import { TokenwayError } from '../client/errors';
import { quoted } from '../model/diagnostics';
import { simpleName } from '../model/values';
import { loadExisting, typeOf, withOrigin } from './origins';
import type { Secret, StorageStrategy, Storing } from './strategy';

export const VERSIONINGS = ['major', 'minor', 'overwrite'] as const;
export type Versioning = (typeof VERSIONINGS)[number];

/** One version, without its content. */
export interface DocumentVersion {
  /** The same for all versions of the document. */
  id: string;
  /** Such as `1.0`. */
  version: string;
  name: string;
  /** Such as `/claims/2026`. */
  folder: string;
  contentType: string;
  /** In bytes. */
  size: number;
  modifiedAt: Date;
  modifiedBy: string | null;
}

export interface DocumentDraft extends Pick<
  DocumentVersion,
  'name' | 'folder' | 'contentType' | 'modifiedBy'
> {
  content: Uint8Array;
  /** A second call with it changes nothing, and gives what the first did. */
  idempotencyKey: string;
}

/** Where documents are kept. docs/storing-variables.md says how each part maps to CMIS. */
export interface DocumentStore {
  secret: Secret;
  create(draft: DocumentDraft): Promise<DocumentVersion>;
  /** `from` is the version that was loaded, which is the one that `overwrite` replaces. */
  update(id: string, from: string, draft: DocumentDraft, versioning: Versioning): Promise<DocumentVersion>;
  /** Oldest first. None if there is no such document. */
  versions(id: string): Promise<DocumentVersion[]>;
  open(id: string, version: string): Promise<Readable>;
}

/** With `$type: 'Document'`, it is a variable that makes a document. */
export interface NewDocument {
  name: string;
  content: Uint8Array | string;
  /** How a `content` that is text spells its bytes. By default `utf8`. */
  encoding?: 'utf8' | 'base64';
  /** By default, what the name's ending suggests. */
  contentType?: string;
  folder?: string;
}

/** A document as handlers get it. Its content is read only if it is asked for. */
export interface StoredDocument extends DocumentVersion, Partial<Pick<NewDocument, 'content' | 'encoding'>> {
  $type: 'Document';
  /** What setting `content` or `name` makes. By default a `major` version. */
  versioning?: Versioning;
  read(): Promise<Buffer>;
  stream(): Promise<Readable>;
  /** Oldest first, up to this one. */
  versions(): Promise<StoredDocument[]>;
  /** Those that had been stored after this one when it was loaded, oldest first. */
  laterVersions(): Promise<StoredDocument[]>;
}

export interface DocumentStrategy extends StorageStrategy<StoredDocument> {
  /** One that is there already, by default in its latest version, to be put in a variable. */
  find(id: string, version?: string): Promise<StoredDocument | null>;
}

const NEW_FIELDS = ['$type', 'name', 'content', 'encoding', 'contentType', 'folder'];
const CHANGEABLE_FIELDS = ['name', 'content', 'encoding', 'contentType', 'versioning'];

function check(holds: boolean, message: string): asserts holds {
  if (!holds) throw new TokenwayError('invalid', message);
}

function bytesOf({ content, encoding = 'utf8' }: Partial<NewDocument>): Uint8Array {
  if (types.isUint8Array(content)) return content;
  check(typeof content === 'string', 'A document\'s "content" must be bytes or text.');
  check(['utf8', 'base64'].includes(encoding), '"encoding" must be "utf8" or "base64".');
  check(encoding === 'utf8' || /^[\w+/\s-]*[=\s]*$/.test(content), 'Its "content" is not base64.');
  return Buffer.from(content, encoding);
}

async function draftOf(
  given: Partial<NewDocument>,
  { actor, idempotencyKey }: Storing,
): Promise<DocumentDraft> {
  const { name, folder = '/' } = given;
  check(
    typeof name === 'string' && /^[^\p{Cc}\p{Cs}/\\]{1,255}$/u.test(name) && !/^\.\.?$/.test(name),
    'A document\'s "name" has 1 to 255 printable characters, and no slash.',
  );
  check(
    typeof folder === 'string' && /^\/[^\p{Cc}\\]{0,1000}$/u.test(folder) && !/\/\.\.?(\/|$)/.test(folder),
    'A document\'s "folder" is a path such as /claims/2026.',
  );
  const contentType =
    given.contentType ?? ((await import('mime-types')).lookup(name) || 'application/octet-stream');
  check(
    typeof contentType === 'string' && /^[\w.+-]{1,100}\/[\w.+-]{1,100}( *;[ -~]{1,200})?$/.test(contentType),
    'A document\'s "contentType" is a media type such as application/pdf.',
  );
  return { name, folder, contentType, content: bytesOf(given), modifiedBy: actor, idempotencyKey };
}

function keyOf({ id, version }: DocumentVersion): string {
  return JSON.stringify([id, version]);
}

/** Takes each record of the type `Document` that has a `content`. */
export function documents(store: DocumentStore, { name = 'documents' } = {}): DocumentStrategy {
  const documentOf = (info: DocumentVersion, all: readonly DocumentVersion[]): StoredDocument => {
    const stream = (): Promise<Readable> => store.open(info.id, info.version);
    const place = all.indexOf(info) + 1;
    const listing = (infos: DocumentVersion[]) => (): Promise<StoredDocument[]> =>
      Promise.resolve(infos.map((each) => withOrigin(documentOf(each, all), name, keyOf(each))));
    return Object.defineProperties(
      { $type: 'Document', ...info },
      {
        stream: { value: stream },
        read: { value: async () => buffer(await stream()) },
        versions: { value: listing(all.slice(0, place)) },
        laterVersions: { value: listing(all.slice(place)) },
      },
    ) as StoredDocument;
  };

  const strategy: DocumentStrategy = {
    name,
    secret: typeof store.secret === 'function' ? store.secret.bind(store) : store.secret,

    accepts(value) {
      const type = typeOf(value);
      return (
        typeof type === 'string' &&
        /^Document(Impl)?$/.test(simpleName(type)) &&
        'content' in (value as object)
      );
    },

    async store(value, storing) {
      const { loaded } = storing;
      const allowed = loaded ? CHANGEABLE_FIELDS : NEW_FIELDS;
      const others = (loaded?.changed ?? Object.keys(value)).filter((field) => !allowed.includes(field));
      check(others.length === 0, `${quoted(others)} cannot be set. Of a document, ${quoted(allowed)} can.`);
      if (!loaded) return keyOf(await store.create(await draftOf(value, storing)));
      const { id, version, versioning = 'major' } = { ...value, ...partsOf(loaded.key) };
      check(VERSIONINGS.includes(versioning), `"versioning" must be one of ${quoted(VERSIONINGS)}.`);
      const content = value.content ?? (await buffer(await store.open(id, version)));
      return keyOf(
        await store.update(id, version, await draftOf({ ...value, content }, storing), versioning),
      );
    },

    async load(key) {
      const { id, version } = partsOf(key);
      const all = await store.versions(id);
      const info = all.find((each) => each.version === version);
      return info ? documentOf(info, all) : null;
    },

    show: ({ id, version, name: fileName, contentType, size }) => ({
      id,
      version,
      name: fileName,
      contentType,
      size,
    }),

    async find(id, version) {
      const info = (await store.versions(id)).findLast((each) => each.version === (version ?? each.version));
      return info ? loadExisting(strategy, keyOf(info)) : null;
    },
  };
  return strategy;
}

function partsOf(key: string): Pick<DocumentVersion, 'id' | 'version'> {
  const [id, version] = JSON.parse(key) as [string, string];
  return { id, version };
}
