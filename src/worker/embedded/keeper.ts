/**
 * A process of its own that runs the program in its arguments, and stops it when standard input closes.
 * That happens however the parent ends, `kill -9` included, so no server is ever left holding the data.
 */
import { spawn } from 'node:child_process';

const GRACE = 1_000;

const [program = '', ...args] = process.argv.slice(2);
const server = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'] });

function stop(): void {
  server.kill('SIGTERM');
  // Temporal loses nothing that it has acknowledged, even to this.
  setTimeout(() => server.kill('SIGKILL'), GRACE);
}

server.once('spawn', () => process.stdout.write(`${String(server.pid)}\n`));
server.once('exit', (code) => process.exit(code ?? 1));
process.stdin.once('close', stop).resume();
process.on('SIGTERM', stop);
