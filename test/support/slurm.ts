import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { claimPort, isListening } from '../../src/worker/embedded/ports';
import { startDaemon } from './daemons';
import { eventually } from './eventually';
import { folderWith } from './files';

export type Slurm = Awaited<ReturnType<typeof startSlurm>>;

/** A cluster of one node on loopback, with a munge and an accounting database of its own. */
export async function startSlurm() {
  const folder = folderWith({ 'munge.key': randomBytes(128) });
  const at = (name: string) => path.join(folder, name);
  chmodSync(at('munge.key'), 0o600);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  const [controllerPort, nodePort, databasePort, accountingPort] = await Promise.all(
    [1, 2, 3, 4].map(() => claimPort(0, '')),
  );
  const { username } = os.userInfo();
  const env = { SLURM_CONF: at('slurm.conf') };
  writeFileSync(
    env.SLURM_CONF,
    `ClusterName=test
SlurmctldHost=${os.hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${at('munge.socket')}
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=${accountingPort}
AccountingStoragePass=${at('munge.socket')}
JobCompType=jobcomp/filetxt
JobCompLoc=${at('completions')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=5
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=32 RealMemory=8000
PartitionName=main Nodes=node Default=YES
`,
  );
  writeFileSync(
    at('slurmdbd.conf'),
    `DbdHost=localhost
DbdAddr=127.0.0.1
DbdPort=${accountingPort}
CommunicationParameters=NoInAddrAny
SlurmUser=${username}
AuthInfo=socket=${at('munge.socket')}
PidFile=${at('slurmdbd.pid')}
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=${databasePort}
StorageUser=root
`,
    { mode: 0o600 },
  );
  const run = async (command: string, ...args: string[]) =>
    (await promisify(execFile)(command, args, { env: { ...process.env, ...env } })).stdout.trim();

  const files = Object.entries({
    socket: 'socket',
    'key-file': 'key',
    'pid-file': 'pid',
    'seed-file': 'seed',
  });
  const munge = await startDaemon(
    'munged',
    ['--foreground', '--force', ...files.map(([flag, suffix]) => `--${flag}=${at(`munge.${suffix}`)}`)],
    () => existsSync(at('munge.socket')),
  );
  const options = [
    '--no-defaults',
    `--user=${username}`,
    `--datadir=${at('database')}`,
    '--innodb-log-file-size=8M',
    '--debug-no-sync',
  ];
  await run('mariadb-install-db', ...options, '--auth-root-authentication-method=normal', '--skip-test-db');
  const database = await startDaemon(
    'mariadbd',
    [...options, '--bind-address=127.0.0.1', `--port=${databasePort}`, `--socket=${at('database.socket')}`],
    () => isListening(databasePort),
  );
  const accounting = await startDaemon('slurmdbd', ['-D'], () => isListening(accountingPort), env);
  const startController = (...flags: string[]) =>
    startDaemon('slurmctld', ['-D', ...flags], () => isListening(controllerPort), env);
  let controller = await startController();
  const node = await startDaemon('slurmd', ['-D', '-N', 'node'], () => isListening(nodePort), env);
  return {
    env,
    run,
    /** The states of the jobs of a name. */
    statesOf: async (name: string) =>
      (await run('squeue', '--noheader', '--states=all', '--format=%T', `--name=${name}`))
        .split('\n')
        .filter(Boolean),
    completions: at('completions'),
    stopAccounting: () => accounting.stop(),
    /** Does `meanwhile` with the controller down. With `forgets`, that then knows no job, as it would minutes after their ends. */
    async outage(meanwhile: () => unknown, { forgets = false } = {}) {
      await controller.stop('SIGTERM');
      try {
        await meanwhile();
      } finally {
        controller = await startController(...(forgets ? ['-c'] : []));
      }
    },
    async stop() {
      try {
        await run('scancel', '--me');
        await eventually(async () => expect(await run('squeue', '--noheader')).toBe(''));
      } finally {
        await Promise.all([node, controller, accounting, database, munge].map((each) => each.stop()));
      }
    },
  };
}
