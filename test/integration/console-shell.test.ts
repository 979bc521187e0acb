/** How the console is served, and how people get into it. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { createGateway, startGateway, type AccessConfig, type RunningGateway } from 'tokenway/gateway';
import { hashToken } from '../../src/access/api-tokens';
import { claimPort } from '../../src/worker/embedded/ports';
import { actAs, describeInBrowser, signIn } from '../support/browser';
import { folderWith, ROOT } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const BROWSER = { headers: { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' } };
const PEOPLE = { identity: { users: 'users.properties', roles: 'roles.properties' } };
const folder = folderWith({ 'users.properties': 'ann=secret\nbob=secret', 'roles.properties': 'ann=clerks' });

let site: Installation;
const gateways: RunningGateway[] = [];
beforeAll(async () => {
  site = await install();
  const task = '<task name="File it"><assignment pooled-actors="clerks,prüfer"/></task>';
  await site.deploy(jpdl(`<task-node name="a">${task}<transition to="end"/></task-node>`));
  await site.client.start('p');
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.stop()));
  await site.stop();
});

async function serve(config: AccessConfig = {}, port = 0) {
  const gateway = await startGateway({ client: site.client, config, folder, log: site.log, port });
  gateways.push(gateway);
  return gateway.url;
}

test('a browser gets the page at any address of the console, and a program gets JSON', async () => {
  const url = await serve();
  const typeOf = async (path: string, sent = {}) => {
    const { status, headers } = await send('GET', url + path, sent);
    return `${status} ${headers.get('content-type')?.split(';')[0]}`;
  };
  expect(await typeOf('/')).toBe('200 text/html');
  expect(await typeOf('/', { headers: { accept: 'application/json' } })).toBe('200 application/json');
  expect(await typeOf('/tasks/a%2Fb:1', BROWSER)).toBe('200 text/html');
  expect(await typeOf('/tasks/a:1')).toBe('404 application/problem+json');
  for (const path of ['/api/v1/none', '/api/v2', '/assets/none.js', '/assets/..%2Fmanifest.json'])
    expect(await typeOf(path, BROWSER)).toBe('404 application/problem+json');
});

test('files are compressed and kept for good, and the page is never kept', async () => {
  const url = await serve();
  const page = await send('GET', url);
  expect(page.headers.get('cache-control')).toBe('no-store');
  const [, script] = /<script type="module" src="(.+?)"/.exec(page.body)!;
  for (const encoding of ['br', 'gzip', 'identity']) {
    const { headers, body } = await send('GET', url + script, { headers: { 'accept-encoding': encoding } });
    expect(headers.get('content-encoding') ?? 'identity').toBe(encoding);
    expect(headers.get('cache-control')).toContain('immutable');
    expect(body).toBe(readFileSync(`${ROOT}/dist/console${script}`, 'utf8'));
  }
  expect(readFileSync(`${ROOT}/dist/console/LICENSES.txt`, 'utf8')).toMatch(/^react-dom .*\(MIT\)\n\nMIT/m);
});

test('only the embedded pages can be framed, and only by the origins that are configured', async () => {
  const url = await serve({ gateway: { origins: ['https://intranet.example.org'] } });
  const [usual, embedded] = await Promise.all(
    ['/tasks', '/embed/any'].map(async (path) => (await send('GET', url + path, BROWSER)).headers),
  );
  expect(usual.get('content-security-policy')).toMatch(
    /^default-src 'none';script-src 'self';.*frame-ancestors 'none'$/,
  );
  expect(usual.get('content-security-policy')).not.toContain('unsafe');
  expect(embedded.get('content-security-policy')).toMatch(
    /frame-ancestors 'self' https:\/\/intranet.example.org$/,
  );
  expect([usual.get('x-frame-options'), embedded.get('x-frame-options')]).toEqual(['DENY', null]);
});

describeInBrowser('the console', (open) => {
  test('signs in by password, shows a refusal, and leaves nothing for the next person', async () => {
    const page = await open(await serve(PEOPLE));
    const asked: string[] = [];
    page.on('request', (request) => request.method() === 'GET' && asked.push(request.url()));
    await page.getByLabel('User').fill('ann');
    await page.getByLabel('Password').fill('wrong');
    await page.keyboard.press('Enter');
    await page.getByRole('alert').getByText('The user or the password is wrong.').waitFor();
    // A refusal to say who the caller is must not be a reason to ask again.
    expect(asked.filter((url) => url.endsWith('/session')).length).toBeLessThan(3);
    await signIn(page, 'ann', 'secret');
    await page.getByText('File it').waitFor();

    await page.getByRole('button', { name: 'Sign out' }).click();
    await signIn(page, 'bob', 'secret');
    await page.getByText('Nothing to do').waitFor();
    expect(await page.getByText('File it').count()).toBe(0);
  });

  test('signs in at an OpenID provider, and comes back to the page that was asked for', async () => {
    const port = await claimPort(0, '');
    const provider = fork(
      `${__dirname}/../support/oidc-provider.mjs`,
      [`http://localhost:${port}/auth/oidc/callback`],
      { stdio: 'ignore' },
    );
    try {
      const [issuer] = await once(provider, 'message');
      const oidc = { issuer, clientId: 'tokenway', clientSecret: 'its secret', scope: 'openid profile' };
      const url = `${await serve({ authentication: { oidc } }, port)}/tasks?scope=groups`;
      const page = await open(url, { origins: [issuer] });
      // The provider's own pages ask for a web font.
      await page.route(/fonts\.googleapis\.com/, (route) => route.abort());
      await page.getByRole('button', { name: 'Continue with single sign-on' }).click();
      await page.locator('[name=login]').fill('olga');
      await page.locator('[name=password]').fill('any');
      await page.keyboard.press('Enter');
      await page.getByRole('button', { name: 'Continue' }).click();
      await page.getByText('File it').waitFor();
      expect(page.url()).toBe(url);
    } finally {
      provider.kill('SIGKILL');
    }
  });

  test('signs in inside a frame of another site, where there are no cookies', async () => {
    let url = '';
    const server = express()
      .get(
        '/',
        (_, response) =>
          void response.send(`<iframe src="${url}/embed/none" width="600" height="600"></iframe>`),
      )
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
      url = await serve({ ...PEOPLE, gateway: { origins: [origin] } });
      const frame = (await open(origin, { origins: [url] })).frameLocator('iframe');
      await frame.getByLabel('User').fill('ann');
      await frame.getByLabel('Password').fill('secret');
      await frame.getByRole('button', { name: 'Sign in' }).click();
      await frame.getByText('There is no such page').waitFor();
    } finally {
      server.close().closeAllConnections();
    }
  });

  test('takes a token where there are no passwords, and hides what the caller may not do', async () => {
    const tokens = [{ user: 'robot', hash: hashToken('its token'), groups: [] }];
    const url = await serve({
      authentication: { tokens },
      authorization: { roles: { user: { users: [] } } },
    });
    const page = await open(`${url}/tasks`);
    await page.getByLabel('Token').fill('its token');
    await page.keyboard.press('Enter');
    await page.getByText('This is not open to you').waitFor();
    expect(await page.getByRole('navigation').getByRole('link').count()).toBe(0);
  });

  test('works below the path of an application, where with no identity one acts as any user', async () => {
    const server = express()
      .use('/flow', createGateway({ client: site.client, log: site.log }))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const page = await open(`http://localhost:${(server.address() as AddressInfo).port}/flow`);
      await page.waitForURL('**/flow/tasks');
      await actAs(page, 'Иван');
      await page.getByText('Nothing to do').waitFor();
      await actAs(page, 'zoë', ['prüfer']);
      await page.getByText('File it').waitFor();
      await page.reload();
      await page.locator('.account').getByText('zoë').waitFor();
    } finally {
      server.close().closeAllConnections();
    }
  });
});
