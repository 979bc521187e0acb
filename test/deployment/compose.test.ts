import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { ROOT } from '../support/files';

const text = readFileSync(`${ROOT}/docker-compose.yml`, 'utf8');
const { services, configs } = parse(text, { merge: true });
const all: { ports?: string[]; environment?: object }[] = Object.values(services);

test('docker-compose.yml publishes its ports on loopback only', () => {
  const addresses = all.flatMap(({ ports = [] }) => ports.map((port) => port.split(':')[0]));
  expect(new Set(addresses)).toEqual(new Set(['127.0.0.1']));
});

test('docker-compose.yml has no default for a secret', () => {
  const secrets = all
    .flatMap(({ environment = {} }) => Object.entries(environment))
    .flatMap(([name, value]) => (/PASSWORD|PWD|SECRET/.test(name) ? value : []));
  expect(secrets.length).toBeGreaterThan(0);
  for (const value of [...secrets, configs.users.content])
    expect(value).toMatch(/^(admin=)?\$\{\w+:\?[^}]*\}$/);
});
