import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { claimPort } from '../../src/worker/embedded/ports';
import { eventually } from './eventually';
import { folderWith } from './files';
import { findProgram } from './programs';

const CONFIGURATION = `${['core', 'cosine', 'inetorgperson'].map((name) => `include /etc/ldap/schema/${name}.schema`).join('\n')}
modulepath /usr/lib/ldap
moduleload back_mdb
# As Active Directory does, it takes a name with no password for an anonymous bind.
allow bind_anon_dn
TLSCertificateFile cert.pem
TLSCertificateKeyFile key.pem
database mdb
suffix "dc=example,dc=org"
rootdn "cn=admin,dc=example,dc=org"
rootpw admin-secret
directory .
access to attrs=userPassword by anonymous auth
access to * by users read by anonymous auth
`;

/** An OpenLDAP on loopback, with entries below `dc=example,dc=org`. */
export async function startSlapd(entries: Record<string, Record<string, string | string[]>>) {
  const line = (name: string, value: string) => `${name}:: ${Buffer.from(value).toString('base64')}\n`;
  const ldif = Object.entries({
    '': { objectClass: ['dcObject', 'organization'], dc: 'example', o: 'Example' },
    ...entries,
  }).map(
    ([dn, attributes]) =>
      line('dn', `${dn && `${dn},`}dc=example,dc=org`) +
      Object.entries(attributes)
        .flatMap(([name, values]) => [values].flat().map((value) => line(name, value)))
        .join(''),
  );
  const cwd = folderWith({ 'slapd.conf': CONFIGURATION, 'data.ldif': ldif.join('\n') });
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync(
    'openssl',
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', 'key.pem', '-out', 'cert.pem', ...subject],
    { cwd, stdio: 'ignore' },
  );
  const slapd = findProgram('slapd')!;
  execFileSync(slapd, ['-T', 'add', '-f', 'slapd.conf', '-l', 'data.ldif'], { cwd, stdio: 'pipe' });

  const ports = [await claimPort(0, ''), await claimPort(0, '')];
  const [url, secureUrl] = [`ldap://127.0.0.1:${ports[0]}`, `ldaps://127.0.0.1:${ports[1]}`];
  const server = spawn(slapd, ['-d', '0', '-f', 'slapd.conf', '-h', `${url} ${secureUrl}`], {
    cwd,
    stdio: 'ignore',
  });
  await eventually(async () => {
    const socket = net.connect(ports[0], '127.0.0.1');
    await once(socket, 'connect').finally(() => socket.destroy());
  });
  return { url, secureUrl, certificate: path.join(cwd, 'cert.pem'), server };
}
