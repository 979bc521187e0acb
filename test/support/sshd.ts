import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { claimPort, isListening } from '../../src/worker/embedded/ports';
import { startDaemon } from './daemons';
import { folderWith } from './files';

/** An OpenSSH on loopback with keys of its own, which lets this user in, with `home` for a home. */
export async function startSshd(home: string) {
  const folder = folderWith({ ssh_config: 'GlobalKnownHostsFile none\nIdentityAgent none\n' });
  const at = (name: string) => path.join(folder, name);
  for (const key of ['host', 'user', 'stranger'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', at(key)]);
  const port = await claimPort(0, '');
  const knowing = (key: string) => {
    writeFileSync(at(`${key}.known`), `[127.0.0.1]:${port} ${readFileSync(at(`${key}.pub`), 'utf8')}`);
    return at(`${key}.known`);
  };
  writeFileSync(
    at('sshd_config'),
    `ListenAddress 127.0.0.1:${port}
HostKey ${at('host')}
AuthorizedKeysFile ${at('user.pub')}
AuthenticationMethods publickey
KexAlgorithms curve25519-sha256
PidFile none
StrictModes no
PermitUserRC no
MaxStartups 100
SetEnv HOME=${home}
`,
  );
  // As root, it needs the empty folder that its service would have made.
  if (os.userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const { stop } = await startDaemon('sshd', ['-D', '-e', '-f', at('sshd_config')], () => isListening(port));
  const ssh = {
    host: '127.0.0.1',
    port,
    identityFile: at('user'),
    knownHostsFile: knowing('host'),
    configFile: at('ssh_config'),
  };
  return { ssh, strangersKey: at('stranger'), wrongHostKey: knowing('stranger'), stop };
}
