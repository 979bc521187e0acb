/** The console's scripts, styles and fonts, as the build has left them. */
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { TokenwayError } from '../../client';
import { packageFolder } from '../../worker/bundle';
import type { Call } from '../route';

export const ASSETS = '/assets';
export const ASSET_PATH = `${ASSETS}/:file`;

/** The files that every page begins with. */
export interface Manifest {
  script: string;
  preloads: string[];
  style: string;
  icon: string;
}

const FOLDER = path.join(packageFolder(), 'dist', 'console');

const ENCODERS = {
  br: (content: Buffer) =>
    promisify(zlib.brotliCompress)(content, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 7 } }),
  gzip: (content: Buffer) => promisify(zlib.gzip)(content),
  identity: (content: Buffer) => content,
};
type Encoding = keyof typeof ENCODERS;

/** A file's name has its hash, so what is kept here cannot go stale. */
const encoded = new Map<string, Promise<Buffer>>();

export async function readManifest(): Promise<Manifest> {
  const text = await readFile(path.join(FOLDER, 'manifest.json'), 'utf8').catch(() => {
    throw new TokenwayError('not-found', 'The console has not been built. Run "npm run build".');
  });
  return JSON.parse(text) as Manifest;
}

function contentOf(file: string, encoding: Encoding): Promise<Buffer> {
  const key = `${encoding} ${file}`;
  const content = encoded.get(key) ?? readFile(path.join(FOLDER, 'assets', file)).then(ENCODERS[encoding]);
  encoded.set(key, content);
  content.catch(() => encoded.delete(key));
  return content;
}

export async function serveAsset({ request, response }: Call): Promise<void> {
  const file = String(request.params.file);
  const isText = /\.(js|css|svg)$/.test(file);
  const accepted = (['br', 'gzip'] as const).find((each) => request.acceptsEncodings(each));
  const encoding = (isText ? accepted : undefined) ?? 'identity';
  const content = /^\w[\w.-]*$/.test(file) ? await contentOf(file, encoding).catch(() => null) : null;
  if (!content) throw new TokenwayError('not-found', `The console has no file ${file}.`);
  if (encoding !== 'identity') response.set('Content-Encoding', encoding);
  response
    .type(path.extname(file))
    .vary('Accept-Encoding')
    .set('Cache-Control', 'public, max-age=31536000, immutable')
    .send(content);
}
