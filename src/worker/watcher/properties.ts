/** The properties file of Drools' RuleAgent. */
import path from 'node:path';
import { basic } from '../../maven/download';
import { readSourceFile } from '../../readers/files';
import { parseProperties } from '../../readers/settings/properties';
import { ConfigError } from '../configuration/schema';

/** Node's timers go no further. */
const MAX_POLL_SECONDS = 2_000_000;

export interface AgentProperties {
  name: string;
  /** Files and folders. */
  paths: string[];
  urls: string[];
  /** Without it, the sources are read once. */
  pollSeconds?: number;
  cacheFolder?: string;
  authorization?: string;
}

/** Its paths are relative to the file. */
export function readAgentProperties(file: string): AgentProperties {
  const properties = parseProperties(readSourceFile(file).content);
  const text = (key: string): string | undefined => properties.get(key)?.value.trim() || undefined;
  const list = (key: string): string[] =>
    [...(text(key) ?? '').matchAll(/"([^"]+)"|\S+/g)].map(([whole, quoted]) => quoted ?? whole);
  const settled = (each: string): string => path.resolve(path.dirname(file), each);
  const fault = (key: string, message: string): ConfigError =>
    new ConfigError(`${file}:${properties.get(key)?.line ?? 1}: ${message}`);

  // As in RuleAgent, there is one "dir", which may have spaces.
  const [folder, cache, poll, username] = ['dir', 'localCacheDir', 'poll', 'username'].map(text);
  const paths = [...list('file'), ...(folder === undefined ? [] : [folder.replace(/^"(.*)"$/, '$1')])].map(
    settled,
  );
  const urls = list('url');
  if (paths.length + urls.length === 0)
    throw fault('', 'It names nothing to deploy. Give it a "file", a "dir" or a "url".');
  for (const url of urls.map((each) => URL.parse(each)))
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
      throw fault(
        'url',
        '"url" has http and https URLs, with spaces between them. Credentials go into "username" and "password".',
      );
  const pollSeconds = poll === undefined ? undefined : Number(poll);
  if (pollSeconds !== undefined && !(pollSeconds > 0 && pollSeconds <= MAX_POLL_SECONDS))
    throw fault('poll', `"poll" is a number of seconds, such as 30, and not "${String(poll)}".`);
  return {
    name: text('name') ?? path.basename(file).replace(/\.properties$/i, ''),
    paths,
    urls,
    pollSeconds,
    cacheFolder: cache && settled(cache),
    authorization:
      username && text('enableBasicAuthentication') !== 'false'
        ? basic(username, text('password') ?? '')
        : undefined,
  };
}
