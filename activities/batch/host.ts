/** Runs a program for bash on the worker's machine, or on another over SSH. */
import { spawn } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { quoted } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import { Refused, saying, Trouble } from './backend';
import { bash, lines, type Bash } from './bash';
import type { HostLocation, SshConfig } from './locations';

/** The rest of the worker's environment has its secrets. */
const INHERITED = /^(PATH|HOME|USER|LOGNAME|LANG|LC_\w+|TZ|TMPDIR|SLURM_CONF)$/;
const MAX_OUTPUT = 100_000_000;
/** The program comes on standard input, so no value passes the login shell, whichever that is. */
const SHELL = ['bash', '--norc', '-s'] as const;

/** Answers are marked and encoded, since a login script may print too, and a log can hold anything. */
const PRELUDE = bash`
say() { printf '\n@%s ' "$1"; base64 | tr -d '\n'; echo; }
tell() { printf %s "$2" | say "$1"; }
finish() { tell end "$1"; exit 0; }
refuse() { tell refused "$1"; finish; }`;

/** What a program has answered, by name. */
export class Answers {
  constructor(private readonly values: ReadonlyMap<string, Buffer>) {}

  has(name: string): boolean {
    return this.values.has(name);
  }

  bytes(name: string): Buffer {
    return this.values.get(name) ?? Buffer.alloc(0);
  }

  text(name: string): string {
    return this.bytes(name).toString();
  }
}

export function fileIn(folder: string, file: string): string {
  return path.resolve(
    folder,
    file.replace(/^~(?=\/|$)/, () => os.homedir()),
  );
}

function sshArguments(ssh: SshConfig, folder: string, wanted = ssh.user): string[] {
  const login = wanted === ssh.user ? ssh : own(ssh.users, wanted ?? '');
  if (!login) {
    const known = quoted([ssh.user ?? [], Object.keys(ssh.users ?? {})].flat());
    throw new Refused(
      `The location has no user "${wanted ?? ''}" under "ssh.users". It has ${known || 'none'}.`,
    );
  }
  const { host, port, knownHostsFile, configFile } = ssh;
  const { identityFile = ssh.identityFile } = login;
  const pathOption = (name: string, file: string): string =>
    `${name}="${fileIn(folder, file).replaceAll('%', '%%')}"`;
  const options = [
    'BatchMode=yes',
    'StrictHostKeyChecking=yes',
    'ConnectTimeout=20',
    'ServerAliveInterval=15',
    'LogLevel=ERROR',
    ...(identityFile === undefined ? [] : [pathOption('IdentityFile', identityFile), 'IdentitiesOnly=yes']),
    ...(knownHostsFile === undefined ? [] : [pathOption('UserKnownHostsFile', knownHostsFile)]),
  ];
  return [
    '-T',
    ...(configFile === undefined ? [] : ['-F', fileIn(folder, configFile)]),
    ...options.flatMap((option) => ['-o', option]),
    ...(port === undefined ? [] : ['-p', String(port)]),
    ...(wanted === undefined ? [] : ['-l', wanted]),
    '--',
    host,
    ...SHELL,
  ];
}

export class Host {
  constructor(
    private readonly location: HostLocation,
    private readonly folder: string,
    private readonly signal: AbortSignal,
    private readonly user?: string,
  ) {}

  /** A program that does not come to its end, or to `finish`, is trouble. */
  async run(program: Bash): Promise<Answers> {
    const { ssh, env = {} } = this.location;
    const exports = Object.entries(env).map(([name, value]) => bash`export ${`${name}=${value}`}`);
    // Bash reads all of a group before it runs any, so a connection that breaks leaves nothing half done.
    const group = lines([
      bash`{`,
      PRELUDE,
      ...exports,
      ssh && bash`cd`,
      program,
      bash`finish`,
      bash`} < /dev/null`,
    ]);
    const { stdout, stderr } = await this.exchange(`${group.text}\n`);
    const answers = new Answers(
      new Map(
        stdout.split('\n').flatMap((line) => {
          const space = line.indexOf(' ');
          return line.startsWith('@')
            ? [[line.slice(1, space), Buffer.from(line.slice(space), 'base64')]]
            : [];
        }),
      ),
    );
    if (answers.has('refused')) throw new Refused(answers.text('refused'));
    if (answers.has('end')) return answers;
    throw new Trouble(
      `A command ${ssh ? `over SSH to ${ssh.host}` : 'on the worker'} failed${saying(stderr)}`,
    );
  }

  private exchange(input: string): Promise<{ stdout: string; stderr: string }> {
    const { location, folder, signal, user } = this;
    const { ssh } = location;
    if (!ssh && user !== undefined && user !== os.userInfo().username)
      throw new Refused(`The job is for the user "${user}", which needs a location with "ssh".`);
    signal.throwIfAborted();
    const [command, ...args] = ssh ? (['ssh', ...sshArguments(ssh, folder, user)] as const) : SHELL;
    const inherited = Object.entries(process.env).filter(
      ([name]) => INHERITED.test(name) || (ssh && /^(SSH_AUTH_SOCK|KRB5\w+)$/.test(name)),
    );
    // In a session of its own, what it has submitted outlives the worker, and Ctrl-C.
    const child = spawn(command, args, {
      cwd: folder,
      env: { HOME: os.homedir(), ...Object.fromEntries(inherited) },
      detached: true,
    });
    const stop = (): void => {
      try {
        if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has just ended.
      }
    };
    signal.addEventListener('abort', stop);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (chunk: string) => {
        output[stream] += chunk;
        if (output[stream].length > MAX_OUTPUT) stop();
      });
    // One that does not read it says why on standard error.
    child.stdin.on('error', () => undefined).end(input);
    return new Promise<typeof output>((resolve, reject) => {
      child.on('error', (error) => reject(new Trouble(`${command} cannot be run: ${error.message}.`)));
      child.on('close', () => resolve(output));
    }).finally(() => signal.removeEventListener('abort', stop));
  }
}
