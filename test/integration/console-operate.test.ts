/** An operator's work in the console, in a real browser. */
import { readFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { connect, type TokenwayClient } from 'tokenway/client';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { describeInBrowser, PHONE, signIn } from '../support/browser';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';
import { kjar, laidOut, serveFiles } from '../support/maven';

const MARKUP = '<img src=x onerror=alert(1)>';
const BOOKING = `${__dirname}/../../definitions/booking/booking.bpmn`;
const PRICING = `<script>
  if (amount.signum() == 0) throw new RuntimeException("No amount from " + customer);
  executionContext.setVariable("typed", "" + amount + " " + rate + " " + line.price + " " + line.count);
</script>`;
const invoice = (name: string, second = 'check') =>
  jpdl(
    `<node name="a"><event type="node-enter">${PRICING}</event><transition to="${second}"/><transition name="waive" to="filed"/></node>
     <state name="${second}"><timer name="reminder" duedate="2 days" transition="late"/><transition name="late" to="filed"/></state>
     <state name="filed"><transition to="end"/></state>`,
    name,
  );
const FORK = jpdl(
  `<fork name="a"><transition name="l" to="left"/><transition name="r" to="right"/></fork>
   <state name="left"><transition to="join"/></state><state name="right"><transition to="join"/></state>
   <state name="spare"><transition to="join"/></state><join name="join"><transition to="end"/></join>`,
  'fork',
);
const LATE = jpdl(
  '<task-node name="a"><task duedate="1 millisecond"><assignment actor-id="ann"/></task><transition to="end"/></task-node>',
  'late',
);

let site: Installation;
let repository: Awaited<ReturnType<typeof serveFiles>>;
let fetching: TokenwayClient;
let url: string;
let guarded: string;
const gateways: RunningGateway[] = [];

const start = (process: string, id: string, amount: string, key?: string) =>
  site.client.start(process, {
    id,
    key,
    variables: {
      amount: { $decimal: amount },
      rate: { $double: 1 },
      customer: MARKUP,
      line: { $type: 'Line', price: { $double: 5 }, count: 1 },
    },
  });

beforeAll(async () => {
  const book = async ({ data }: { data: Record<string, unknown> }) => {
    if (data.account === 'none') throw new Error('No such account');
    return { booked: data.account };
  };
  site = await install({ commands: { book } });
  const { client, log } = site;
  const packed = { 'packed.jpdl.xml': jpdl('<state name="a"><transition to="end"/></state>', 'packed') };
  repository = await serveFiles(laidOut(kjar('com.acme:packed:1.0', packed)));
  fetching = await connect({ address: site.address, maven: { repositories: [repository.url] } });
  const folder = folderWith({
    'users.properties': 'rea=secret\nsol=secret',
    'roles.properties': 'rea=reader\nsol=solo',
  });
  const config = {
    identity: { users: 'users.properties', roles: 'roles.properties' },
    authorization: { roles: { solo: { permissions: ['read:stuck'] } } },
  };
  gateways.push(
    await startGateway({ client: fetching, config: {}, log, port: 0 }),
    await startGateway({ client, config, folder, log, port: 0 }),
  );
  [url, guarded] = gateways.map((gateway) => gateway.url);
  await site.deploy(
    ...['one', 'many', 'stuck'].map((name) => invoice(name)),
    FORK,
    LATE,
    jpdl('<node name="a"><transition to="end"/></node>', 'quick'),
  );
  await Promise.all([
    start('one', 'one-1', '0.00'),
    ...[1, 2, 3, 4].map((number) => start('many', `many-${number}`, '0.00', `=key${number}`)),
    start('stuck', 'stuck-1', '0.00'),
    start('stuck', 'stuck-2', '0.00'),
    client.start('late'),
    client.start('quick'),
    client.executor.create('book', { id: 'job-1', data: { account: 'none' }, retries: 0 }),
    client.windows.put('nightly', {
      workflow_name: 'quick',
      cron_expression: '0 0 2 1 1 ? 2099',
      duration: '1h',
      conditions: ['Last known metric "load" is < 4'],
    }),
  ]);
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.stop()));
  await fetching.close();
  await repository.stop();
  await site.stop();
});

const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
const dialog = (page: Page) => page.getByRole('dialog');
const sees = (within: Page | Locator, text: string | RegExp) => within.getByText(text).first().waitFor();
const go = (page: Page, section: string) =>
  page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name: section }).click();
const listed = (filter: object, count: number) =>
  eventually(async () => expect((await site.client.listInstances(filter)).items).toHaveLength(count));

async function confirm(page: Page, name: string) {
  await button(dialog(page), name).click();
  await dialog(page).waitFor({ state: 'detached' });
}

describeInBrowser('operating', (open) => {
  test('an incident is repaired by an edit that keeps the types, and the instance is migrated, steered and cancelled', async () => {
    const { client } = site;
    const page = await open(`${url}/instances`);
    await page.getByLabel('Id or business key').fill('one-1');
    await page.keyboard.press('Enter');
    await sees(page.getByRole('region', { name: 'Incidents' }), `No amount from ${MARKUP}`);
    await button(page, 'Retry').click();
    await sees(page, 'It has failed again.');

    await button(page, 'Edit the variables').click();
    await page.getByLabel('amount', { exact: true }).fill('12,5');
    await page.keyboard.press('Enter');
    await sees(dialog(page), 'Enter a number');
    await page.getByLabel('amount', { exact: true }).fill('12.5');
    await page.getByLabel('rate', { exact: true }).fill('2');
    await page.getByLabel('line', { exact: true }).fill('{ "$type": "Line", "price": 7, "count": 3 }');
    await confirm(page, 'Save');
    await button(page, 'Retry').click();
    await sees(page, 'The incident is resolved.');
    expect(await client.get('one-1')).toMatchObject({
      waiting: ['check'],
      variables: { typed: '12.50 2.0 7.0 3' },
    });

    await site.deploy(invoice('one', 'review'));
    await button(page, 'Suspend').click();
    await button(page, 'Migrate').click();
    await sees(dialog(page), 'has no such node');
    await page.getByLabel('“check” becomes').selectOption('review');
    await sees(dialog(page), 'It fits version 2.');
    await confirm(page, 'Migrate');
    expect(await client.get('one-1')).toMatchObject({
      version: 2,
      waiting: ['review'],
      suspendedAt: expect.any(String),
    });
    await button(page, 'Resume').click();

    await page.getByRole('tab', { name: 'Timers' }).click();
    await button(page, 'Move the timer “reminder”').click();
    await page.getByLabel('Due').fill('soon');
    await page.keyboard.press('Enter');
    await sees(dialog(page), '"due" must be a time');
    await page.getByLabel('Due').fill('2099-01-05T09:00:00Z');
    await confirm(page, 'Move');
    expect((await client.get('one-1')).timers).toEqual(['2099-01-05T09:00:00.000Z']);
    await button(page, 'Fire now: the timer “reminder”').click();
    await confirm(page, 'Fire');
    await eventually(async () => expect((await client.get('one-1')).waiting).toEqual(['filed']));

    await button(page, 'Cancel this instance').click();
    await confirm(page, 'Keep it');
    expect((await client.get('one-1')).state).toBe('active');
    await button(page, 'Cancel this instance').click();
    await confirm(page, 'Cancel the instance');
    await button(page, 'Migrate').waitFor({ state: 'detached' });
    expect((await client.get('one-1')).state).toBe('aborted');
  });

  test('on a phone, tokens are added, moved and cancelled, and an incident is skipped by a transition', async () => {
    const waiting = async (id: string) => (await site.client.get(id)).waiting.toSorted();
    await site.client.start('fork', { id: 'fork-1' });
    const page = await open(`${url}/instances/fork-1?tab=tokens&node=spare`, PHONE);
    await button(page, 'Add a token').click();
    await confirm(page, 'Add');
    expect(await waiting('fork-1')).toEqual(['left', 'right', 'spare']);
    await button(page, 'Cancel the token /l').click();
    await confirm(page, 'Cancel the token');
    await button(page, 'Move the token /r').click();
    await dialog(page).getByRole('combobox', { name: 'To the node' }).selectOption('left');
    await confirm(page, 'Move');
    expect(await waiting('fork-1')).toEqual(['left', 'spare']);

    await page.goto(`${url}/instances/stuck-2`);
    await button(page, 'Skip').click();
    await page.getByLabel('Go on').selectOption('waive');
    await confirm(page, 'Skip');
    expect(await waiting('stuck-2')).toEqual(['filed']);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
  });

  test('an instance is sent the message or the signal that it waits for', async () => {
    const { client } = site;
    await client.deploy({ name: 'booking.bpmn', content: readFileSync(BOOKING, 'utf8') });
    await client.start('booking', { id: 'booking-1', variables: { seats: [] } });
    await client.start('fork', { id: 'fork-2' });
    await listed({ process: 'booking', node: 'lapsed' }, 1);
    const page = await open(`${url}/instances`);
    await page.getByRole('row', { name: 'booking-1' }).getByText('Paid, Two days').click();
    await button(page, 'Send').click();
    await dialog(page).getByLabel('Data').fill('card 4711');
    await confirm(page, 'Send');
    await eventually(async () =>
      expect(await client.get('booking-1')).toMatchObject({
        state: 'completed',
        variables: { receipt: 'card 4711' },
      }),
    );

    await page.goto(`${url}/instances/fork-2`);
    await button(page, 'Send').click();
    await dialog(page).getByRole('combobox').selectOption('A signal to leave right (/r)');
    await confirm(page, 'Send');
    expect((await client.get('fork-2')).waiting).toEqual(['left']);
  });

  test('instances are found, exported and repaired in bulk, each time after a dry run', async () => {
    const views = () => Promise.all([1, 2, 3, 4].map((number) => site.client.get(`many-${number}`)));
    await listed({ process: 'many', incidents: true }, 4);
    const page = await open(`${url}/instances?process=many`);
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
    const csv = readFileSync(await download.path(), 'utf8');
    expect(csv.trim().split('\r\n')).toHaveLength(5);
    expect(csv).toContain(`"many-1","many",1,"'=key1","active",false,1`);

    await page.getByLabel('Select all on this page').check();
    await page.getByLabel('Select many-4').uncheck();
    await button(page, 'Act on 3 selected').click();
    await dialog(page).getByLabel('Action').selectOption('setVariables');
    await button(page, 'Add a variable').click();
    await page.keyboard.type('amount');
    await page.getByLabel('Value').fill('3');
    await button(page, 'Dry run').click();
    await sees(dialog(page), '3 would be done');
    expect((await views()).map(({ variables }) => variables.amount)).toEqual([0, 0, 0, 0]);
    await button(page, 'Set variables in 3 instances').click();
    await sees(dialog(page), 'Finished with 3 instances');
    await confirm(page, 'Close');

    await go(page, 'Incidents');
    await button(page.getByRole('listitem', { name: 'a in many' }), 'Retry all').click();
    await button(page, 'Dry run').click();
    await button(page, 'Retry 4 instances').click();
    await sees(dialog(page), 'Finished with 4 instances');
    expect((await views()).map(({ variables, incidents }) => variables.typed ?? incidents.length)).toEqual([
      ...Array(3).fill('3.00 1.0 5.0 1'),
      1,
    ]);
    await confirm(page, 'Close');

    await site.deploy(invoice('many', 'review'));
    await listed({ process: 'many', node: 'check' }, 3);
    await page.goto(`${url}/instances?process=many`);
    await button(page, 'Act on all that match').click();
    await dialog(page).getByLabel('Action').selectOption('migrate');
    await button(page, 'Dry run').click();
    await sees(dialog(page), '3 would refuse');
    await sees(page.getByRole('list', { name: 'Findings' }), 'has no such node');
    await button(page, 'Back').click();
    await page.getByLabel('“check” becomes').selectOption('review');
    await button(page, 'Dry run').click();
    await button(page, 'Migrate 4 instances').click();
    await page.getByRole('link', { name: 'Details' }).click();
    await sees(page.getByRole('region', { name: 'Progress' }), 'Finished with 4 instances');
    expect((await views()).map(({ version }) => version)).toEqual([2, 2, 2, 2]);
    await go(page, 'Bulk operations');
    await sees(page.getByRole('table'), '3 selected instances of many');

    await go(page, 'Instances');
    await page.getByLabel('Id or business key').fill('=key2');
    await page.keyboard.press('Enter');
    await eventually(async () =>
      expect(await page.getByRole('table').getByRole('link').allTextContents()).toEqual(['many-2=key2']),
    );
  });

  test('a file is deployed, read, deactivated and undeployed, and a faulty one is refused with its places', async () => {
    const page = await open(`${url}/deployments`);
    const upload = async (text: string) => {
      await page
        .getByLabel('File', { exact: true })
        .setInputFiles({ name: 'new.xml', mimeType: 'text/xml', buffer: Buffer.from(text) });
      await button(dialog(page), 'Deploy').click();
    };
    await button(page, 'Deploy').click();
    await upload(jpdl('<state name="a"><transition to="nowhere"/></state>', 'new'));
    await sees(dialog(page).getByRole('alert'), /new\.xml:3:\d+/);
    await upload(jpdl('<state name="a"><transition to="end"/></state>', 'new'));
    await sees(dialog(page), 'new, version 1 (new)');
    await page.getByRole('link', { name: 'Show it' }).click();
    await button(page, 'new.xml').click();
    await sees(dialog(page), '<process-definition name="new">');
    await page.keyboard.press('Escape');

    await button(page, 'Deactivate').click();
    await sees(page, 'It takes no new starts.');
    await expect(site.client.start('new')).rejects.toThrow('deactivated');
    await button(page, 'Activate').click();
    await sees(page, 'It takes new starts again.');
    await site.client.start('new');
    await listed({ process: 'new' }, 1);
    await button(page, 'Undeploy').click();
    await button(dialog(page), 'Undeploy').click();
    await dialog(page).getByRole('checkbox').check();
    await confirm(page, 'Undeploy');
    await page.getByRole('table', { name: 'Deployments' }).waitFor();
    await expect(site.client.start('new')).rejects.toMatchObject({ code: 'not-found' });
  });

  test('a kjar is deployed by its coordinates', async () => {
    const page = await open(`${url}/deployments`);
    await button(page, 'Deploy').click();
    await page.getByRole('tab', { name: 'By coordinates' }).click();
    const coordinates = page.getByRole('textbox', { name: 'Coordinates' });
    await coordinates.fill('com.acme:packed:9.9');
    await coordinates.press('Enter');
    await sees(dialog(page).getByRole('alert'), 'com.acme:packed:9.9');
    await coordinates.fill('com.acme:packed:1.0');
    await coordinates.press('Enter');
    await sees(dialog(page), 'packed, version 1 (new)');
  });

  test('a job is cancelled and requeued with other data', async () => {
    const page = await open(`${url}/jobs?state=error`);
    await page.getByRole('link', { name: 'job-1' }).click();
    await sees(page.getByRole('table', { name: 'Attempts' }), 'No such account');
    await button(page, 'Cancel').click();
    await confirm(page, 'Cancel the job');
    expect((await site.client.executor.get('job-1')).state).toBe('cancelled');
    await button(page, 'Requeue').click();
    await page.getByLabel('Due').fill('1ms');
    await page.getByLabel('account', { exact: true }).fill('4711');
    await confirm(page, 'Requeue');
    await sees(page.getByRole('region', { name: 'Results' }), '4711');
  });

  test('a window shows why it waits and then its run, and the DSL editor its errors', async () => {
    await site.client.metrics.publish('load', 9);
    const page = await open(`${url}/windows`);
    await page.getByRole('link', { name: 'nightly' }).click();
    await button(page, 'Trigger').click();
    await confirm(page, 'Open it');
    const timeline = page.getByRole('region', { name: 'Timeline' });
    await sees(timeline, /Waits\..*load.*9/);
    await sees(page.getByRole('application', { name: 'The metric load' }), '< 4');
    await site.client.metrics.publish('load', 1);
    await sees(timeline, 'Succeeded:');
    await button(page, 'Pause').click();
    await sees(page, 'No window opens until it is resumed.');
    await button(page, 'Resume').click();
    await button(page, 'Pause').waitFor();

    await go(page, 'Schedule windows');
    await page.getByRole('tab', { name: 'Metrics' }).click();
    await sees(page.getByRole('table', { name: 'Metrics' }), 'load');
    await page.getByRole('tab', { name: 'DSL' }).click();
    const sentence = '[when]It is quiet=Last known metric "load" is < 2';
    await page.getByRole('textbox', { name: 'DSL' }).fill(`${sentence}\n[when]no meaning`);
    await button(page, 'Save').click();
    await sees(page.getByRole('list', { name: 'Problems' }), 'Line 2');
    await go(page, 'Jobs');
    await confirm(page, 'Stay');
    await page.getByRole('textbox', { name: 'DSL' }).fill(sentence);
    await button(page, 'Save').click();
    await sees(page, 'The sentences are in force.');
    expect(await site.client.windows.getDsl()).toBe(sentence);
  });

  test('a reader sees the figures and no repair, and a reader of one process only that', async () => {
    const sections = (page: Page) =>
      page.getByRole('group', { name: 'Operate' }).getByRole('link').allTextContents();
    const page = await open(`${guarded}/dashboard`);
    await signIn(page, 'rea', 'secret');
    await page.getByRole('application', { name: 'Throughput' }).waitFor();
    await sees(page.getByRole('group', { name: 'Time to complete' }), 'quick');
    expect(await page.getByRole('row', { name: /^late/ }).getByRole('cell').allTextContents()).toEqual([
      'late',
      '1',
      '0',
      '0',
      '–',
      '1',
      '0',
      '1',
    ]);
    expect(await sections(page)).not.toContain('Bulk operations');
    for (const [path, text] of [
      ['instances/stuck-1?tab=tokens&node=a', 'its incident to be resolved'],
      ['instances?process=stuck', 'stuck-1'],
      ['incidents', 'No amount'],
      ['windows/nightly', 'Conditions'],
      ['deployments/1', 'Contents'],
    ]) {
      await page.goto(`${guarded}/${path}`);
      await sees(page, text);
      const names =
        /^(Retry|Skip$|Skip all|Suspend|Migrate|Cancel|Edit|Move|Add|Act on|Pause|Trigger|Deactivate|Undeploy)/;
      expect(await page.getByRole('button', { name: names }).or(page.getByLabel('Select all')).count()).toBe(
        0,
      );
    }

    const narrow = await open(`${guarded}/incidents`);
    await signIn(narrow, 'sol', 'secret');
    await narrow.getByRole('listitem', { name: 'a in stuck' }).waitFor();
    expect(await sections(narrow)).toEqual(['Dashboard', 'Processes', 'Instances', 'Incidents']);
    await go(narrow, 'Instances');
    await narrow.getByRole('link', { name: 'stuck-1' }).waitFor();
  });
});
