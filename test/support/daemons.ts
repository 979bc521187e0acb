import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { eventually } from './eventually';
import { findProgram } from './programs';

/** A suite whose setting-up has failed half-way has no way to stop them. */
const started: ChildProcess[] = [];
afterAll(() => started.forEach((child) => child.kill('SIGKILL')));

/** Starts a server in the foreground, and waits until `isReady`. If it never is, the error has what it has said. */
export async function startDaemon(program: string, args: string[], isReady: () => unknown, env = {}) {
  const child = spawn(findProgram(program)!, args, { env: { ...process.env, ...env } });
  started.push(child);
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const stop = async (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    await exited;
  };
  await eventually(async () => {
    if (!(await isReady())) throw new Error(`${program} is not ready:\n${output}`);
  }, 60).catch(async (error) => {
    await stop();
    throw error;
  });
  return { stop };
}
