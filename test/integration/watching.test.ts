/** Diagrams by every way in, and the console's pages that show them. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { strToU8, zipSync } from 'fflate';
import type { FrameLocator, Page } from 'playwright-core';
import { startGateway, type AccessConfig, type RunningGateway } from 'tokenway/gateway';
import { hashToken } from '../../src/access/api-tokens';
import { describeInBrowser, PHONE } from '../support/browser';
import { tokenway } from '../support/cli';
import { marksIn } from '../support/diagram';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const MARKUP = '<img src=x onerror=alert(1)>';
const FAILING = '<script>if (fails == true) throw new RuntimeException("Out of paper");</script>';
const definition = (name: string, second = 'b') =>
  jpdl(
    `<state name="a"><timer name="nudge" duedate="2 days"/><transition name="go" to="${second}"/></state>
     <state name="${second}"><event type="node-enter">${FAILING}</event><transition name="${MARKUP.replace('<', '&lt;')}" to="end"/></state>`,
    name,
  );

let site: Installation;
let url: string;
const gateways: RunningGateway[] = [];

async function serve(config: AccessConfig) {
  gateways.push(await startGateway({ client: site.client, config, log: site.log, port: 0 }));
  return gateways.at(-1)!.url;
}

beforeAll(async () => {
  site = await install();
  url = await serve({ gateway: { temporalUi: 'https://temporal.example.org/' } });
  await site.client.deploy(
    `${ROOT}/definitions/order`,
    `${ROOT}/definitions/onboarding`,
    ...['p', 'counted', 'moved'].map((name) => ({ name: `${name}.xml`, content: definition(name) })),
  );
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.stop()));
  await site.stop();
});

const get = (path: string) => send('GET', `${url}/api/v1${path}`);

test("the command and the routes give one picture, with an archive's gpd.xml", async () => {
  const places = ['start', 'a', 'b', 'end'].map(
    (name, row) => `<node name="${name}" x="0" y="${row * 90}" width="140" height="40"/>`,
  );
  const archive = zipSync({
    'processdefinition.xml': strToU8(definition('drawn')),
    'gpd.xml': strToU8(`<root-container>${places.join('')}</root-container>`),
  });
  const file = `${folderWith({ 'drawn.par': archive })}/drawn.par`;
  await site.client.deploy(file);
  await site.client.start('drawn', { id: 'drawn-1' });
  const [ofFile, ofInstance, posted, deployed] = await Promise.all([
    tokenway(['diagram', file]),
    tokenway(['diagram', '--instance', 'drawn-1'], { env: { TEMPORAL_ADDRESS: site.address } }),
    fetch(`${url}/api/v1/diagrams?filename=drawn.par`, { method: 'POST', body: archive }),
    get('/processes/drawn/diagram?version=1'),
  ]);
  expect(deployed.headers.get('content-type')).toMatch(/^image\/svg\+xml/);
  expect(deployed.body).toContain('data-layout="own"');
  expect([ofFile.stdout, await posted.text()]).toEqual([deployed.body, deployed.body]);
  expect(marksIn(ofInstance.stdout)).toEqual({ start: 'path', a: 'token' });
  expect((await get('/instances/drawn-1/diagram')).body).toBe(ofInstance.stdout);
});

test('a file with errors is drawn as far as it goes, and what cannot be drawn is refused with the reason', async () => {
  const draw = (body: string, query = '') => send('POST', `${url}/api/v1/diagrams?${query}`, { body });
  expect((await draw(jpdl('<state name="a"><transition to="nowhere"/></state>'))).body).toContain(
    'data-node="a"',
  );
  expect(await draw('<process-definition>\n<state')).toMatchObject({
    status: 422,
    body: { diagnostics: [{ code: 'malformed-xml', line: 2 }] },
  });
  expect((await draw('rule r when then end', 'filename=r.drl')).body.detail).toMatch(/Rules have no diagram/);
  expect((await draw(definition('p'), 'process=q')).body.detail).toBe(
    'There is no process "q". There is "p".',
  );
  for (const path of ['/processes/p/diagram?version=9', '/processes/none/counts', '/instances/none/diagram'])
    expect((await get(path)).status).toBe(404);
});

test('the agenda has the matches that wait for their group, and asking fires none', async () => {
  const facts = [
    { $type: 'Customer', id: 'c', tier: 'gold', region: 'north' },
    { $type: 'Order', customer: 'c', quantity: 0, total: 60 },
  ];
  const { revision } = await site.client.start('order', { id: 'order-1', facts });
  const items = [
    { rule: 'gold customer', group: 'discounts', salience: 0, facts: [2, 1] },
    { rule: 'add up, to at most 15 percent', group: 'discounts', salience: -1, facts: [2] },
  ];
  expect((await get('/instances/order-1/agenda')).body).toEqual({ items, total: 2 });
  expect(await site.client.rules.session('order-1').agenda()).toEqual({ items, total: 2 });
  expect((await site.client.get('order-1')).revision).toBe(revision);
});

const node = (page: Page | FrameLocator, id: string, mark: string) =>
  page.locator(`[data-node="${id}"][data-mark="${mark}"]`);

describeInBrowser('watching', (open) => {
  test('a token moves, meets an incident and ends, with the page left alone', async () => {
    const id = 'claim/1';
    await site.client.start('p', { id, variables: { fails: true, note: MARKUP } });
    const page = await open(`${url}/instances/claim%2F1?tab=timers`);
    await node(page, 'a', 'token').waitFor();
    await page.getByRole('cell', { name: 'nudge', exact: true }).waitFor();
    await page.getByRole('region', { name: 'Variables' }).getByText(MARKUP).waitFor();
    expect(await page.getByRole('link', { name: 'Temporal UI' }).getAttribute('href')).toBe(
      'https://temporal.example.org/namespaces/default/workflows/claim%2F1',
    );

    await site.client.signal(id);
    await node(page, 'b', 'incident').waitFor();
    await page.locator('[data-flow="a.1"][data-mark="path"]').waitFor({ state: 'attached' });
    await page.getByRole('region', { name: 'Incidents' }).getByText('Out of paper').waitFor();
    expect(await page.locator('[data-badge="token"]').getAttribute('data-on')).toBe('b');

    await site.client.skip(id);
    await site.client.signal(id);
    await node(page, 'end', 'path').waitFor();
    await page.getByText('Completed', { exact: true }).waitFor();
    await page.getByRole('tab', { name: 'Audit trail' }).click();
    await page.getByRole('cell', { name: `Took ${MARKUP} from b to end` }).waitFor();
    expect([await page.locator('[data-badge]').count(), await page.locator('main img').count()]).toEqual([
      0, 0,
    ]);
  });

  test('a process counts its instances at each node, and the keyboard leads to those at one', async () => {
    for (const id of ['c1', 'c2', 'c3'])
      await site.client.start('counted', { id, variables: { fails: true } });
    await site.client.signal('c3');
    const nodes = [
      { node: 'a', instances: 2, incidents: 0 },
      { node: 'b', instances: 1, incidents: 1 },
    ];
    await eventually(async () =>
      expect((await get('/processes/counted/counts')).body).toEqual({
        versions: [{ version: 1, instances: 3, withIncidents: 1, nodes }],
        isPartial: false,
      }),
    );
    const page = await open(`${url}/processes`, { colorScheme: 'dark' });
    await page.getByRole('link', { name: 'counted' }).click();
    expect(await page.locator('[data-badge="count"][data-on="a"]').textContent()).toBe('2');
    const body = page.locator('[data-node="a"] .tw-body');
    expect(await body.evaluate((element) => getComputedStyle(element).fill)).not.toBe('rgb(255, 255, 255)');

    const width = async () => Math.round((await body.boundingBox())!.width);
    const fitted = await width();
    await page.getByRole('application').press('+');
    expect(await width()).toBeGreaterThan(fitted);
    await page.keyboard.press('0');
    expect(await width()).toBe(fitted);
    for (const key of ['Enter', 'ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
    await page.getByRole('button', { name: 'Only at b' }).waitFor();
    await eventually(async () =>
      expect(await page.getByRole('table').getByRole('link').allTextContents()).toEqual(['c3']),
    );
  });

  test('the diagram follows a migration, and dragging it selects nothing', async () => {
    await site.client.start('moved', { id: 'moved-1' });
    const page = await open(`${url}/instances/moved-1`);
    await page.locator('[data-node="b"]').waitFor();
    await site.deploy(definition('moved', 'c'));
    await site.client.migrate('moved-1');
    await page.locator('[data-node="c"]').waitFor();

    const before = (await node(page, 'a', 'token').boundingBox())!;
    await page.mouse.move(before.x + 40, before.y + 40);
    await page.mouse.down();
    await page.mouse.move(before.x + 140, before.y + 40, { steps: 2 });
    await page.mouse.up();
    expect((await node(page, 'a', 'token').boundingBox())!.x).toBeCloseTo(before.x + 100, 0);
    expect(page.url()).not.toContain('node=');
    await node(page, 'a', 'token').click();
    await page.getByRole('region', { name: 'Selected node' }).getByText('1 token here').waitFor();
  });

  test('on a phone, a called instance and its caller link to each other, and the page is no wider than the screen', async () => {
    const { children } = await site.client.start('onboarding', {
      id: 'hire-1',
      variables: { employee: 'Zed' },
    });
    const page = await open(`${url}/instances/hire-1`, PHONE);
    await node(page, 'order equipment', 'token').waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
    await page
      .getByRole('region', { name: 'Called instances' })
      .getByRole('link', { name: children[0] })
      .click();
    await node(page, 'set up', 'token').waitFor();
    await page.getByRole('region', { name: 'Details' }).getByRole('link', { name: 'hire-1' }).waitFor();
  });

  test('an application of an allowed origin frames the live diagram, hands it a token, and hears what is selected', async () => {
    let framed = '';
    const host = createServer((_, response) =>
      response.setHeader('Content-Type', 'text/html').end(`<script>
        addEventListener('message', ({ data, source, origin }) => {
          if (data.type === 'tokenway:ready') source.postMessage({ type: 'tokenway:token', token: 'secret' }, origin);
          if (data.type === 'tokenway:selected') document.title = data.node;
        });</script><iframe width="900" height="400" src="${framed}/embed/instances/framed-1"></iframe>`),
    );
    await once(host.listen(0, '127.0.0.1'), 'listening');
    try {
      const origin = `http://127.0.0.1:${(host.address() as AddressInfo).port}`;
      const authentication = { tokens: [{ user: 'portal', hash: hashToken('secret'), groups: ['reader'] }] };
      framed = await serve({ authentication, gateway: { frameAncestors: [origin] } });
      await site.client.start('p', { id: 'framed-1', variables: { fails: false } });
      const page = await open(origin, { origins: [framed] });
      const frame = page.frameLocator('iframe');
      await node(frame, 'a', 'token').waitFor();
      await site.client.signal('framed-1');
      await node(frame, 'b', 'token').click();
      await eventually(async () => expect(await page.title()).toBe('b'));
      // To frame the gateway is not to call it.
      expect((await send('GET', `${framed}/api/v1/session/methods`, { headers: { origin } })).status).toBe(
        403,
      );
    } finally {
      host.close().closeAllConnections();
    }
  });
});
