/** The repository that a workspace is in. Users' text reaches git as input, in the environment, or after `--`. */
import { execFile } from 'node:child_process';
import os from 'node:os';
import { MAX_FILE_SIZE } from '../readers/source-file';
import type { Commit } from './shapes';

export interface Author {
  name: string;
  email?: string;
}

/** A request must not run the repository's hooks, or wait for a passphrase. */
const SETTINGS = [
  `core.hooksPath=${os.devNull}`,
  'core.fsmonitor=false',
  'commit.gpgSign=false',
  'log.showSignature=false',
].flatMap((setting) => ['-c', setting]);

const PRODUCT = 'Tokenway';
const MAX_HISTORY = 200;
const TIMEOUT = 30_000;

/** Git refuses a name that is all punctuation, and the environment takes no null character. */
function plain(text: string): string {
  return text.replace(/[\p{Cc}<>]/gu, ' ').replace(/^[\s.,:;"'\\]*$/, '');
}

export class Git {
  constructor(private readonly folder: string) {}

  /** False too where git is not installed, or ignores the folder. */
  async isThere(): Promise<boolean> {
    const isInside = (await this.ask(['rev-parse', '--is-inside-work-tree'])) === 'true';
    return isInside && (await this.ask(['check-ignore', '.'], { GIT_LITERAL_PATHSPECS: '0' })) === '';
  }

  /** Commits these files, and nothing else that is changed or staged. Null if git sees no change in them. */
  async commit(paths: string[], message: string, author?: Author): Promise<string | null> {
    const among = async (files: string[], ...command: string[]): Promise<string[]> =>
      files.length === 0
        ? []
        : (await this.run([...command, '-z', '--', ...files])).toString().split('\0').filter(Boolean);
    const known = await among(paths, 'ls-files', '--cached', '--others', '--exclude-standard');
    if (known.length > 0) await this.run(['add', '--force', '--', ...known]);
    const changed = await among(known, 'diff', '--cached', '--name-only', '--relative', '--no-renames');
    if (changed.length === 0) return null;
    const name = (await this.ask(['config', 'user.name'])) || PRODUCT;
    const email = await this.ask(['config', 'user.email']);
    await this.run(['commit', '--quiet', '--only', '--cleanup=whitespace', '--file=-', '--', ...changed], {
      input: message.replaceAll('\0', ''),
      environment: {
        GIT_AUTHOR_NAME: author ? plain(author.name) || PRODUCT : name,
        GIT_AUTHOR_EMAIL: author ? plain(author.email ?? '') : email,
        GIT_COMMITTER_NAME: name,
        GIT_COMMITTER_EMAIL: email,
      },
    });
    return this.ask(['rev-parse', 'HEAD']);
  }

  /** The latest first, and through moves. Each has the path that the file then had, unless that was outside. */
  async history(path: string): Promise<(Commit & { path: string })[]> {
    if ((await this.ask(['rev-parse', '--verify', '--quiet', 'HEAD'])) === '') return [];
    const prefix = await this.ask(['rev-parse', '--show-prefix']);
    const log = await this.run([
      ...['log', '--follow', '--name-only', '--no-relative', '--diff-filter=d', '-z', `-${MAX_HISTORY}`],
      ...['--format=%H%x00%an%x00%aI%x00%s', '--', path],
    ]);
    const entries = log.toString().matchAll(/([\da-f]{40,})\0([^\0]*)\0([^\0]*)\0([^\0]*)\0\n([^\0]+)\0/g);
    return [...entries].flatMap(([, commit = '', author = '', at = '', message = '', then = '']) =>
      then.startsWith(prefix)
        ? { commit, author, at: new Date(at).toISOString(), message, path: then.slice(prefix.length) }
        : [],
    );
  }

  /** Of an entry of `history`. */
  contentAt({ commit, path }: { commit: string; path: string }): Promise<Buffer> {
    return this.run(['cat-file', 'blob', `${commit}:./${path}`]);
  }

  /** Empty where git says no. */
  private ask(command: string[], environment = {}): Promise<string> {
    return this.run(command, { environment }).then(
      (output) => output.toString().trim(),
      () => '',
    );
  }

  private run(command: string[], { input = '', environment = {} } = {}): Promise<Buffer> {
    // A gateway that was started from a hook would otherwise work on that hook's repository.
    const inherited = Object.entries(process.env).filter(([name]) => !/^GIT_(?!CONFIG_|EXEC_)/.test(name));
    const env = { ...Object.fromEntries(inherited), GIT_LITERAL_PATHSPECS: '1', ...environment };
    const options = { cwd: this.folder, env, timeout: TIMEOUT, maxBuffer: MAX_FILE_SIZE };
    return new Promise((resolve, reject) => {
      execFile('git', [...SETTINGS, ...command], { ...options, encoding: 'buffer' }, (error, output, said) =>
        error ? reject(new Error(said.toString().split('\n')[0] || 'git has failed.')) : resolve(output),
      )
        .stdin?.on('error', () => undefined)
        .end(input);
    });
  }
}
