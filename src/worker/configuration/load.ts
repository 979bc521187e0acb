import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../model/diagnostics';
import { decodeText } from '../../readers/encoding';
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

/** Reads the given file, or else the one in the working folder if there is one. Each call reads it anew. */
export async function loadConfig(given?: string): Promise<LoadedConfig> {
  const name = given ?? CONFIG_NAMES.find((each) => existsSync(each));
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
    const name = given ?? CONFIG_NAMES.find((each) => existsSync(each)) ?? '';
    const text = existsSync(name) ? readFileSync(name, 'utf8') : undefined;
    if (
      text === undefined ||
      ['taskQueue', 'payloadCodecs', 'storage', 'modules', ...wanted].some((key) => text.includes(key))
    )
      throw error;
    return { config: {}, folder: process.cwd(), files: [] };
  }
}

async function read(file: string): Promise<{ exported: unknown; files: string[] }> {
  if (file.endsWith('.json')) return { exported: JSON.parse(decodeText(readFileSync(file))), files: [file] };
  const { createJiti } = await import('jiti');
  const jiti = createJiti(file, { interopDefault: false });
  const before = new Set(Object.keys(jiti.cache));
  const isUsers = (each: string): boolean =>
    !before.has(each) && !each.includes(`${path.sep}node_modules${path.sep}`);
  let files: string[] = [];
  // Left to itself, jiti hands a `.js` file to Node's own import(), which never forgets one.
  const evaluate = async (): Promise<{ default?: unknown }> =>
    (await jiti.evalModule(readFileSync(file, 'utf8'), {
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
