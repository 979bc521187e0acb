/** People's daily work in the console, in a real browser. */
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { connect, type TokenwayClient } from 'tokenway/client';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { documents, folderStore } from 'tokenway/storage';
import { describeInBrowser, PHONE, signIn } from '../support/browser';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { formFile, LEAVE, LOAN } from '../support/forms';
import { basic, send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const folder = folderWith({
  'users.properties': ['ann', 'bob', 'dev', 'eve', 'mia', 'pat'].map((user) => `${user}=secret`).join('\n'),
  'roles.properties': 'ann=clerks,starter\nbob=clerks\ndev=developer\nmia=managers\npat=packers',
});
const workspace = folderWith({
  'trip.jpdl.xml': LEAVE.replace('"leave"', '"trip"').replace('clerks', 'developer'),
  'review.form.json': formFile({ process: 'trip', task: 'Review leave', owner: 'HR' }).content,
});
const config = {
  workspace: { folder: workspace },
  identity: { users: 'users.properties', roles: 'roles.properties' },
  authorization: { roles: { starter: { permissions: ['start:loan'] } } },
};

let site: Installation;
let client: TokenwayClient;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install();
  client = await connect({ address: site.address, storage: [documents(folderStore(`${folder}/documents`))] });
  gateway = await startGateway({ client, config, folder, log: site.log, port: 0 });
  await client.deploy(
    { name: 'leave.xml', content: LEAVE },
    { name: 'loan.bpmn', content: LOAN },
    `${ROOT}/definitions/expense`,
  );
});
afterAll(async () => {
  await gateway.stop();
  await client.close();
  await site.stop();
});

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const taskPath = (id: string) => `/tasks/${encodeURIComponent(id)}`;
const formOf = (id: string, user: string) =>
  send('GET', `${gateway.url}/api/v1${taskPath(id)}/form`, { headers: basic(user, 'secret') });

test('a changed form reaches open tasks with no new version, a faulty one is refused, and a stranger gets none', async () => {
  const process = {
    name: 'p.xml',
    content: jpdl(
      '<task-node name="a"><task><assignment actor-id="eve"/></task><transition to="end"/></task-node>',
    ),
  };
  await client.deploy(process);
  const [{ id }] = (await client.start('p', { variables: { city: 'Oslo', salary: 5 } })).tasks;
  expect((await formOf(id, 'eve')).body).toEqual(
    expect.objectContaining({ file: null, fields: [], values: {} }),
  );

  const form = { process: 'p', task: 'a', fields: [{ name: 'city' }] };
  expect((await client.deploy(process, formFile(form))).processes).toEqual([
    { process: 'p', version: 1, isNew: false },
  ]);
  await expect(client.deploy(process, formFile({ ...form, task: 'b' }))).rejects.toThrow('a.form.json:');
  expect((await formOf(id, 'eve')).body).toEqual(
    expect.objectContaining({ file: 'a.form.json', values: { city: 'Oslo' } }),
  );
  expect((await formOf(id, 'bob')).status).toBe(403);
});

describeInBrowser('the console', (open) => {
  async function visit(path: string, user: string, options = {}) {
    const page = await open(gateway.url + path, options);
    await signIn(page, user, 'secret');
    return page;
  }

  async function tabTo(page: Page, target: ReturnType<Page['locator']>) {
    await target.waitFor();
    for (let presses = 0; presses < 30; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press('Tab');
    }
    throw new Error(`Tab does not lead to ${target}.`);
  }

  test('lets a person sign in, find a task and complete it by keyboard alone, in under 250 kB of script', async () => {
    const { id } = await client.start('leave', { variables: { who: 'Zoe', reason: 'rest', days: 3 } });
    const page = await open(gateway.url);
    await page.getByLabel('User').waitFor();
    await page.keyboard.type('ann');
    await page.keyboard.press('Tab');
    await page.keyboard.type('secret\n');
    await tabTo(page, page.getByRole('link', { name: id }));
    const scripts = await page.evaluate(() =>
      (performance.getEntriesByType('resource') as PerformanceResourceTiming[]).flatMap(
        ({ name, encodedBodySize }) => (name.endsWith('.js') ? encodedBodySize : []),
      ),
    );
    expect(Math.min(...scripts)).toBeGreaterThan(0);
    expect(scripts.reduce((sum, size) => sum + size)).toBeLessThan(250_000);

    await page.keyboard.press('Enter');
    await tabTo(page, page.getByLabel('Days'));
    // Enter in a field chooses none of several buttons.
    await page.keyboard.type('two\n');
    await tabTo(page, button(page, 'Refuse'));
    await page.keyboard.press('Enter');
    await page.getByText('Fill this in.').waitFor();
    expect(await page.locator(':focus').getAttribute('aria-invalid')).toBe('true');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type('2');
    await page.keyboard.press('Tab');
    await page.keyboard.type('Too long\n');
    await tabTo(page, button(page, 'Refuse'));
    await page.keyboard.press('Enter');
    await page.getByText('“Review leave” is completed.').waitFor();
    await page.getByText('Nothing to do').waitFor();
    expect(await client.get(id)).toMatchObject({
      waiting: ['refused'],
      variables: { days: 2, verdict: 'Too long' },
    });
  });

  test('starts a process with a file, and hands its task on with its draft and comments', async () => {
    const page = await visit('/start', 'ann');
    await page.getByRole('link', { name: 'loan' }).waitFor();
    expect(await page.getByRole('link', { name: 'leave' }).count()).toBe(0);
    await page.getByRole('link', { name: 'loan' }).click();
    await page.getByLabel('Amount').fill('1000');
    await page
      .getByLabel('Payslip')
      .setInputFiles({ name: 'März.html', mimeType: 'text/html', buffer: Buffer.from('<b>paid</b>') });
    await button(page, 'Remove the file').waitFor();
    await button(page, 'Start').click();
    await page.getByRole('link', { name: 'Open “Assess the loan”' }).click();

    for (const [action, state] of [
      ['Claim', 'Reserved'],
      ['Start work', 'In progress'],
      ['Release', 'Ready'],
    ]) {
      await button(page, action).click();
      await page.locator('.page-header').getByText(state).waitFor();
    }
    await page.getByLabel('Months').fill('24');
    await button(page, 'Save draft').click();
    await page.getByText('The draft is saved.').waitFor();
    await page.getByLabel('Your comment').fill('Over to you');
    await button(page, 'Comment').click();
    await page.getByRole('article').waitFor();
    const task = page.url();
    await button(page, 'Delegate').click();
    await page.keyboard.type('bobb\n');
    await page.getByText('There is no user "bobb".').waitFor();
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Enter');
    await page.getByText('It is with bob now.').waitFor();
    await page.goBack();
    await page.getByText('This task is with bob.').waitFor();
    expect(await button(page, 'Complete').count()).toBe(0);

    const bobs = await visit(new URL(task).pathname, 'bob');
    await bobs.getByText('Over to you').waitFor();
    expect(await bobs.getByLabel('Months').inputValue()).toBe('24');
    const [download] = await Promise.all([
      bobs.waitForEvent('download'),
      button(bobs, 'Download März.html').click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toBe('<b>paid</b>');
    await bobs.getByRole('checkbox', { name: 'Approved' }).check();
    await button(bobs, 'Complete').click();
    await bobs.getByText('is completed.').waitFor();
    const instance = decodeURIComponent(task).replace(/.*\/|:\d+$/g, '');
    expect(await client.get(instance)).toMatchObject({
      state: 'completed',
      variables: { amount: 1000, months: 24, approved: true },
    });
  });

  test('shows a deployed form on a phone, and loses nothing when the session ends meanwhile', async () => {
    const { id, tasks } = await client.start('expense', { variables: { amount: 900 } });
    const page = await visit(taskPath(tasks[0].id), 'mia', { ...PHONE, colorScheme: 'dark' });
    await button(page, 'Reject').click();
    await page.getByText('Fill this in.').waitFor();
    await page.getByLabel('Note to the claimant').fill('No receipt');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);

    await page.context().clearCookies();
    await button(page, 'Reject').dispatchEvent('click');
    await page.getByText('Your session has ended.').waitFor();
    await signIn(page, 'mia', 'secret');
    await button(page, 'Reject').click();
    await page.getByText('is completed.').waitFor();
    expect((await client.get(id)).variables.note).toBe('No receipt');
  });

  test('pages, sorts, filters and claims in the inbox', async () => {
    const tasks = Array.from(
      { length: 27 },
      (_, n) =>
        `<task name="Box ${n}" ${n === 7 ? 'priority="1"' : ''}><assignment pooled-actors="packers"/></task>`,
    );
    await client.deploy({
      name: 'boxes.xml',
      content: jpdl(`<task-node name="a">${tasks.join('')}<transition to="end"/></task-node>`, 'boxes'),
    });
    await client.start('boxes');
    const page = await visit('/tasks', 'pat');
    const rows = page.locator('tbody tr');
    await button(page, 'Next').click();
    await eventually(async () => expect(await rows.count()).toBe(2));
    await page.getByLabel('Order').selectOption('priority');
    await rows.first().getByText('Box 7').waitFor();
    await button(page, 'Claim Box 7').click();
    await page.getByRole('tab', { name: 'Mine 1' }).click();
    await eventually(async () =>
      expect(await rows.allInnerTexts()).toEqual([expect.stringContaining('Box 7')]),
    );
    await rows.getByRole('link').click();
    await page.getByRole('main').getByRole('link', { name: 'Tasks' }).click();
    await page.getByRole('tab', { name: 'Mine 1', selected: true }).waitFor();
    await page.getByLabel('State').selectOption('ready');
    await page.reload();
    await page.getByText('No task matches').waitFor();
  });

  test('edits a form beside its preview, and an open task gets it once it is deployed', async () => {
    await client.deploy(`${workspace}/trip.jpdl.xml`);
    const { tasks } = await client.start('trip');
    const page = await visit('/design/edit?path=review.form.json', 'dev');
    await button(page, 'Generate from a process').click();
    await page.getByRole('option', { name: 'Review leave' }).waitFor({ state: 'attached' });
    await button(page, 'Generate').click();
    const days = page.getByRole('group', { name: 'Days' });
    await button(page, 'Days').click();
    await days.getByLabel('Type').selectOption('choice');
    await days.getByLabel('Options').pressSequentially('1 = One day\n5 = A week');
    await days.getByRole('button', { name: 'Move this field up' }).click();

    const preview = page.getByRole('region', { name: 'Preview' });
    await preview.getByLabel('Days').selectOption({ label: 'A week' });
    await preview.getByLabel('Manager note').fill('Fine');
    await preview.getByRole('button', { name: 'Grant' }).click();
    expect(JSON.parse(await preview.getByRole('status').innerText())).toEqual({
      transition: 'grant',
      results: { days: 5, managerNote: 'Fine' },
    });

    await button(page, 'Deploy').click();
    await page.getByText('Deployed: trip').waitFor();
    expect(JSON.parse(readFileSync(`${workspace}/review.form.json`, 'utf8')).owner).toBe('HR');
    expect((await formOf(tasks[0].id, 'dev')).body).toMatchObject({
      version: 1,
      fields: [
        {
          name: 'days',
          options: [
            { value: 1, label: 'One day' },
            { value: 5, label: 'A week' },
          ],
        },
        { name: 'reason' },
        { name: 'managerNote' },
      ],
    });
  });

  test('keeps hostile text as text, on its pages and in its export', async () => {
    const hostile = `=1+1<img src=x onerror="alert(1)"></script>`;
    const xml = hostile.replaceAll('<', '&lt;').replaceAll('"', '&quot;');
    const task = `<task name="${xml}" description="${xml}"><assignment actor-id="eve"/><controller><variable name="shown" mapped-name="${xml}" access="read"/><variable name="typed"/></controller></task>`;
    await client.deploy({
      name: 'odd.xml',
      content: jpdl(`<task-node name="a">${task}<transition name="${xml}" to="end"/></task-node>`, 'odd'),
    });
    const id = `100% a/b?c#d <i>`;
    const { tasks } = await client.start('odd', {
      id,
      variables: { shown: { [hostile]: [hostile] }, typed: hostile },
    });
    await client.commentOnTask(tasks[0].id, hostile);

    const page = await visit('/tasks?process=odd', 'eve');
    const link = page.getByRole('link', { name: hostile });
    await link.waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toContain(
      `,"'=1+1<img src=x onerror=""alert(1)""></script>",`,
    );
    await link.click();
    // The title, the description, a label, a key, a value, the button and the comment.
    await eventually(async () => expect(await page.getByText(hostile, { exact: true }).count()).toBe(7));
    expect(await page.getByLabel('Typed').inputValue()).toBe(hostile);
    expect(await page.locator('#root :is(img, script, i)').count()).toBe(0);

    await client.cancel(id);
    await page.evaluate(() => dispatchEvent(new Event('visibilitychange')));
    await page.getByText('This task is no longer open.').waitFor();
  });
});
