import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../model/diagnostics';
import { decodeText, positionIn } from '../../readers/encoding';
import { existingFile, readTextFile } from '../../readers/files';
import { faultInJson } from '../../readers/json-fault';
import { checkConfig, ConfigError, type Config } from './schema';

export const CONFIG_NAMES = ['tokenway.config.ts', 'tokenway.config.js', 'tokenway.config.json'];

/** What a client needs of the configuration to know who a person is. */
export const ACCESS_KEYS: (keyof Config)[] = ['identity', 'authorization'];

export interface LoadedConfig {
  config: Config;
  /** What its paths are relative to. */
  folder: string;
  /** The file and the user's modules that it imports. */
  files: string[];
}

function usualFile(): string | undefined {
  return CONFIG_NAMES.map(existingFile).find(Boolean);
}

/** Reads the given file, or else the one in the working folder if there is one. Each call reads it anew. */
export async function loadConfig(given?: string): Promise<LoadedConfig> {
  const name = given ?? usualFile();
  if (name === undefined) return { config: {}, folder: process.cwd(), files: [] };
  const file = path.resolve(name);
  if (!existsSync(file)) throw new ConfigError(`The configuration ${name} does not exist.`);
  const { exported, files } = await read(file).catch((error: unknown) => {
    throw new ConfigError(`${name} cannot be loaded: ${messageOf(error)}`, { cause: error });
  });
  return { config: checkConfig(exported, name), folder: path.dirname(file), files };
}

/** Handlers that are being mended must not keep a client from an instance, unless it needs something of that file. */
export async function loadForClient(given?: string, wanted: (keyof Config)[] = []): Promise<LoadedConfig> {
  try {
    return await loadConfig(given);
  } catch (error) {
    const name = given ?? usualFile() ?? '';
    const text = existsSync(name) ? decodeText(readFileSync(name)) : undefined;
    if (
      text === undefined ||
      ['taskQueue', 'payloadCodecs', 'storage', 'modules', ...wanted].some((key) => text.includes(key))
    )
      throw error;
    return { config: {}, folder: process.cwd(), files: [] };
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { offset, reason } = faultInJson(text, error);
    const { line, column } = positionIn(text, offset);
    throw new Error(`${reason}, in line ${line}, column ${column}.`);
  }
}

async function read(file: string): Promise<{ exported: unknown; files: string[] }> {
  const text = readTextFile(file);
  if (/\.json$/i.test(file) || /^\s*\{/.test(text)) return { exported: parseJson(text), files: [file] };
  const { createJiti } = await import('jiti');
  const compiler = createJiti(file, { interopDefault: false });
  // jiti takes each file for UTF-8, and knows TypeScript only by a suffix in lower case.
  const jiti = createJiti(file, {
    interopDefault: false,
    fsCache: false,
    transform: ({ filename = file, async }) => ({
      code: compiler.transform({
        filename,
        source: readTextFile(filename),
        async,
        ts: !/\.[cm]?jsx?$/i.test(filename),
      }),
    }),
  });
  const before = new Set(Object.keys(jiti.cache));
  const isUsers = (each: string): boolean =>
    !before.has(each) && !each.includes(`${path.sep}node_modules${path.sep}`);
  let files: string[] = [];
  // Left to itself, jiti hands a `.js` file to Node's own import(), which never forgets one.
  const evaluate = async (): Promise<{ default?: unknown }> =>
    (await jiti.evalModule(text, {
      filename: file,
      async: true,
      forceTranspile: true,
    })) as object;
  const module = await evaluate().finally(() => {
    files = Object.keys(jiti.cache).filter(isUsers);
    // Forgotten again, so that the next load sees the files as they are then.
    for (const each of files) Reflect.deleteProperty(jiti.cache, each);
  });
  return { exported: module.default ?? { ...module }, files: [...new Set([file, ...files])] };
}
