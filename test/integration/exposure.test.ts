/** What a gateway needs before it faces a network. */
import { once } from 'node:events';
import http from 'node:http';
import net, { type AddressInfo } from 'node:net';
import express from 'express';
import { connect } from 'tokenway/client';
import { createGateway, startGateway, type AccessConfig, type RunningGateway } from 'tokenway/gateway';
import { hashToken } from '../../src/access/api-tokens';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { bearer, send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
const gateways: RunningGateway[] = [];
beforeAll(async () => {
  site = await install();
  await site.deploy(
    jpdl(
      '<state name="a"><transition to="a"><script>n = n + 1;<variable name="n" access="read,write"/></script></transition></state>',
    ),
  );
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.stop()));
  await site.stop();
});

const TOKENS = { tokens: ['ann', 'bob'].map((user) => ({ user, hash: hashToken(user), groups: ['admin'] })) };

async function open(config: AccessConfig = {}, more = {}) {
  gateways.push(await startGateway({ client: site.client, config, log: site.log, port: 0, ...more }));
  return gateways.at(-1)!;
}

/** `fetch` would not send another Host. */
const statusOf = (url: string, headers: object) =>
  new Promise((resolve) =>
    http.get(url, { headers: { ...headers } }, (response) => resolve(response.resume().statusCode)),
  );

test('with no authentication it serves no other machine, even through a proxy', async () => {
  await expect(open({}, { host: '0.0.0.0' })).rejects.toThrow(
    /will not listen on "0.0.0.0" without authentication/,
  );
  for (const command of ['gateway', 'dev'])
    expect(
      await tokenway([command, '--host', '0.0.0.0', '--port', '0'], { cwd: folderWith() }),
    ).toMatchObject({ status: 1, stderr: expect.stringContaining('without authentication') });
  const { url } = await open();
  expect(await statusOf(`${url}/api/v1/instances`, { 'X-Forwarded-For': '192.0.2.1' })).toBe(403);
  expect(
    (await send('POST', `${url}/api/v1/deployments`, { headers: { 'X-Tokenway-Actor': 'ann' } })).status,
  ).toBe(403);
});

test('it answers to its own names and to the origins that it is told of', async () => {
  const { url } = await open({
    authentication: TOKENS,
    gateway: { url: 'https://work.example/flow', hosts: ['inner'], origins: ['https://portal.example'] },
  });
  const cases: [object, number][] = [
    [{ host: 'WORK.example', origin: 'https://work.example' }, 200],
    [{ host: 'inner:3000' }, 200],
    [{ origin: 'https://portal.example' }, 200],
    [{ host: 'work.example', origin: 'http://work.example' }, 403],
    [{ host: 'work.example.elsewhere.example' }, 403],
    [{ host: 'localhost@elsewhere.example' }, 403],
    [{ host: '192.0.2.1' }, 403],
    [{ host: 'localhost:99999' }, 403],
    [{ origin: 'http://localhost:1' }, 403],
    [{ origin: 'null' }, 403],
  ];
  for (const [headers, status] of cases)
    expect([headers, await statusOf(`${url}/api/v1/processes`, { ...headers, ...bearer('ann') })]).toEqual([
      headers,
      status,
    ]);
  expect([
    await statusOf(`${url}/healthz`, { host: '192.0.2.1' }),
    await statusOf(`${url}/healthz`, { host: 'elsewhere.example' }),
  ]).toEqual([200, 403]);

  const preflight = await send('OPTIONS', `${url}/api/v1/instances`, {
    headers: { origin: 'https://portal.example', 'Access-Control-Request-Headers': 'authorization' },
  });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    'access-control-allow-origin': 'https://portal.example',
    'access-control-allow-methods': 'POST, GET',
    'access-control-allow-headers': 'authorization',
  });
});

test('each answer has security headers and a request id, which the log has too', async () => {
  const lines: object[] = [];
  const { url } = await open(
    { authentication: TOKENS, gateway: { maxBodyBytes: 50 } },
    { log: { ...site.log, info: (line: object) => lines.push(line) } },
  );
  const { body, headers } = await send('POST', `${url}/api/v1/instances?secret`, {
    body: { proces: 'p' },
    headers: { ...bearer('ann'), 'X-Request-Id': 'r-1' },
  });
  expect(body).toMatchObject({
    status: 400,
    requestId: 'r-1',
    errors: [{ in: 'body', field: 'process' }, { field: 'proces' }],
  });
  expect(Object.fromEntries(headers)).toMatchObject({
    'x-request-id': 'r-1',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
    'content-security-policy': "default-src 'none';frame-ancestors 'none'",
  });
  expect(lines).toEqual([
    {
      requestId: 'r-1',
      method: 'POST',
      path: '/api/v1/instances',
      status: 400,
      actor: 'ann',
      address: '127.0.0.1',
      ms: expect.any(Number),
    },
  ]);
  expect(
    (await send('POST', `${url}/api/v1/instances`, { body: 'x'.repeat(51), headers: bearer('ann') })).status,
  ).toBe(413);
  expect((await send('PUT', `${url}/api/v1/instances`)).headers.get('allow')).toBe('POST, GET');
});

test("a request that is repeated with its key acts once, and a key is its caller's own", async () => {
  const { url } = await open({ authentication: TOKENS });
  const post = async (user: string, route: string, body: object) =>
    (
      await send('POST', `${url}/api/v1/instances${route}`, {
        body,
        headers: { ...bearer(user), 'Idempotency-Key': 'k' },
      })
    ).body;
  const [first, again, bobs] = await Promise.all(
    ['ann', 'ann', 'bob'].map((user) => post(user, '', { process: 'p', variables: { n: 0 } })),
  );
  expect([again.id === first.id, bobs.id === first.id]).toEqual([true, false]);
  for (const user of ['ann', 'ann', 'bob']) await post(user, `/${first.id}/signal`, {});
  expect(await post('ann', `/${first.id}/signal`, { variables: { n: 7 } })).toMatchObject({
    status: 409,
    detail: expect.stringContaining('different request'),
  });
  expect(await site.client.getVariables(first.id)).toEqual({ n: 2 });
});

test.each(['/flow', ''])(
  'it mounts at "%s" in an application, and leaves that its own routes',
  async (base) => {
    const app = express()
      .use(express.json())
      .use(base || '/', createGateway({ client: site.client, log: site.log }))
      .get(['/', '/own'], (_, response) => void response.send('own'));
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const url = `http://localhost:${(server.address() as AddressInfo).port}`;
      const started = await send('POST', `${url}${base}/api/v1/instances`, {
        body: { process: 'p' },
        headers: { 'content-type': 'application/json' },
      });
      expect((await send('GET', url + started.headers.get('location'))).body.id).toBe(started.body.id);
      expect((await send('GET', `${url}${base}/api/v1/openapi.json`)).body).toMatchObject({
        openapi: '3.1.0',
        servers: [{ url: base || '/' }],
      });
      expect((await send('GET', `${url}${base}/api/v1/none`)).body.code).toBe('not-found');
      for (const path of ['/', '/own'])
        expect(
          (await send('GET', url + path, { headers: { origin: 'https://elsewhere.example' } })).body,
        ).toBe('own');
    } finally {
      server.close().closeAllConnections();
    }
  },
);

test('a stop answers the requests under way, and takes no more', async () => {
  let admit: ((person: { actor: string }) => void) | undefined;
  const gateway = await startGateway({
    client: site.client,
    log: site.log,
    port: 0,
    config: { authentication: { custom: () => new Promise((resolve) => (admit = resolve)) } },
  });
  const underWay = send('GET', `${gateway.url}/api/v1/session`);
  await eventually(() => expect(admit).toBeDefined());
  const stopped = gateway.stop();
  await expect(send('GET', `${gateway.url}/healthz`)).rejects.toThrow();
  admit!({ actor: 'ann' });
  expect((await underWay).body.actor).toBe('ann');
  await stopped;
});

test.each(['hangs', 'is gone'])(
  'while Temporal %s the answer is 503, long before a call would give up',
  async (fault) => {
    const sockets: net.Socket[] = [];
    let isCut = false;
    const relay = net.createServer((near) => {
      sockets.push(near.on('error', () => undefined));
      if (isCut) return void (fault === 'is gone' && near.destroy());
      const far = net.connect(Number(site.address.split(':')[1]), '127.0.0.1');
      sockets.push(far.on('error', () => undefined));
      near.pipe(far).pipe(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const client = await connect({
      address: `127.0.0.1:${(relay.address() as AddressInfo).port}`,
      timeoutSeconds: 3_600,
    });
    try {
      const { url } = await open({}, { client });
      const start = (id: string) =>
        send('POST', `${url}/api/v1/instances`, { body: { process: 'p', id: `${id} ${fault}` } });
      expect((await start('before')).status).toBe(201);
      isCut = true;
      for (const socket of sockets) socket[fault === 'hangs' ? 'unpipe' : 'destroy']();
      expect(
        await Promise.all([
          start('during'),
          send('GET', `${url}/api/v1/tasks`),
          send('GET', `${url}/readyz`),
        ]),
      ).toMatchObject(Array(3).fill({ status: 503 }));
      isCut = false;
      for (const socket of sockets) socket.destroy();
      await eventually(async () => expect((await start('after')).status).toBe(201));
      await expect(site.client.get(`during ${fault}`)).rejects.toMatchObject({ code: 'not-found' });
    } finally {
      await client.close();
      relay.close();
      for (const socket of sockets) socket.destroy();
    }
  },
);
