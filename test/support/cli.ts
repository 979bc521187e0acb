import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { eventually } from './eventually';
import { ROOT } from './files';

const BIN = path.join(ROOT, 'bin/tokenway.js');

interface Where {
  cwd?: string;
  env?: Record<string, string>;
}

export function tokenway(args: string[], { cwd = ROOT, env }: Where = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [BIN, ...args],
      { cwd, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ status: error ? Number(error.code) : 0, stdout, stderr }),
    );
  });
}

/** Starts a command that keeps running, and waits for it to print that it is ready. */
export async function launch(args: string[], ready: RegExp, { cwd = ROOT, env }: Where = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const running = {
    output: () => output,
    async end(signal: NodeJS.Signals = 'SIGINT') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
  await eventually(() => expect(output).toMatch(ready), 60).catch(async (error) => {
    await running.end('SIGKILL');
    throw error;
  });
  return running;
}
