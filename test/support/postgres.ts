import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { Pool } from 'pg';
import { claimPort } from '../../src/worker/embedded/ports';
import { startDaemon } from './daemons';
import { folderWith } from './files';
import { findProgram } from './programs';

/** PostgreSQL refuses to run as root. */
function unprivileged(program: string, args: string[]): [string, string[]] {
  const nobody = ['--reuid=65534', '--regid=65534', '--clear-groups'];
  return process.getuid?.() === 0
    ? ['setpriv', [...nobody, findProgram(program)!, ...args]]
    : [program, args];
}

/** A PostgreSQL of its own, on loopback. */
export async function startPostgres(schema: string) {
  const cwd = folderWith();
  chmodSync(cwd, 0o777);
  const data = ['-D', `${cwd}/data`];
  const [initdb, args] = unprivileged('initdb', [
    ...data,
    '-U',
    'test',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--no-locale',
    '-N',
  ]);
  execFileSync(findProgram(initdb)!, args, { cwd, stdio: 'pipe' });
  const port = await claimPort(0, '');
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const pool = new Pool({ connectionString: url }).on('error', () => undefined);
  const start = () =>
    startDaemon(
      ...unprivileged('postgres', [...data, '-F', '-h', '127.0.0.1', '-p', String(port), '-k', '']),
      () => pool.query('SELECT 1'),
    );
  let server = await start();
  await pool.query(schema);
  return {
    url,
    query: async (sql: string, ...values: unknown[]) => (await pool.query(sql, values)).rows,
    async whileDown(work: () => Promise<unknown>) {
      await server.stop('SIGINT');
      await work().finally(async () => (server = await start()));
    },
    async stop() {
      await pool.end();
      await server.stop('SIGINT');
    },
  };
}
