/** The console's Design section, in a real browser. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { hashToken } from '../../src/access/api-tokens';
import { bpmn } from '../support/bpmn';
import { describeInBrowser, PHONE } from '../support/browser';
import { ODD } from '../support/designer';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { bearer } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const folder = folderWith({
  'odd.bpmn': ODD.replaceAll('\n', '\r\n'),
  'twice.bpmn': bpmn('<task id="start"/>'),
  'leave.jpdl.xml': jpdl('<state name="a"><transition to="end"/></state>'),
  'rules/prices.drl': 'package shop\nrule "<img src=x>" ruleflow-group "prices" when String() then end',
  'work.wid':
    '[ [ "name" : "Ship", "displayName" : "Ship it", "parameters" : [ "To" : new StringDataType() ] ] ]',
});
const git = (...args: string[]) =>
  execFileSync('git', args, { cwd: folder, env: { PATH: process.env.PATH } }).toString();
const saved = (path: string) => readFileSync(`${folder}/${path}`, 'utf8');

const host = createServer((_, response) =>
  response.setHeader('Content-Type', 'text/html').end(`<script>
    heard = [];
    addEventListener('message', ({ source, origin, data }) => {
      heard.push(data);
      if (data.type === 'tokenway:ready') source.postMessage({ type: 'tokenway:token', token: 'ann' }, origin);
    });
  </script><iframe width="1200" height="700" src="${gateway.url}/embed/design?path=leave.jpdl.xml"></iframe>`),
);
const hostUrl = () => `http://127.0.0.1:${(host.address() as AddressInfo).port}`;

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  git('init', '--quiet');
  await once(host.listen(0, '127.0.0.1'), 'listening');
  site = await install();
  const config = {
    workspace: { folder },
    authentication: { tokens: [{ user: 'ann', hash: hashToken('ann'), groups: ['developer'] }] },
    gateway: { frameAncestors: [hostUrl()] },
  };
  gateway = await startGateway({ client: site.client, config, log: site.log, port: 0 });
});
afterAll(async () => {
  host.close();
  await gateway.stop();
  await site.stop();
});

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const shape = (page: Page, id: string) => page.locator(`.djs-shape[data-element-id="${id}"]`);
const section = (page: Page, title: string) => page.locator('summary', { hasText: title });

describeInBrowser('the designer', (open) => {
  const visit = (path: string, options = {}) =>
    open(gateway.url + path, { extraHTTPHeaders: bearer('ann'), ...options });

  test('a process is drawn, mended, deployed and run', async () => {
    const page = await visit('/design');
    await button(page, 'New file').click();
    await page.getByRole('dialog').getByLabel('Name').fill('parcel');
    await page.keyboard.press('Enter');
    await section(page, 'Variables').click();
    await button(page, 'Add a variable').click();
    await page.getByRole('group', { name: 'Variables' }).getByLabel('Name').fill('city');

    // With the mouse: a shape from the toolbar, and a flow to it.
    const start = (await shape(page, 'StartEvent_1').boundingBox())!;
    const there = [start.x + 170, start.y + start.height / 2] as const;
    await button(page, 'Script task').click();
    await page.mouse.move(...there, { steps: 3 });
    await page.mouse.click(...there);
    await page.keyboard.type('Address');
    await page.keyboard.press('Enter');
    await page.getByRole('textbox', { name: 'Script' }).fill('kcontext.setVariable("city", ');
    await page.locator('.design-mark[data-tone=danger]').waitFor();
    await shape(page, 'StartEvent_1').click();
    await page.locator('.djs-context-pad [data-action=connect]').click();
    await page.mouse.move(...there, { steps: 3 });
    await page.mouse.click(...there);
    await button(page, 'Deploy').click();
    await page.getByText('Nothing was deployed').waitFor();
    await page.getByRole('list', { name: 'Problems' }).getByText('does not parse').click();
    await page.getByRole('textbox', { name: 'Script' }).fill('kcontext.setVariable("city", "Oslo");');

    // With the keyboard: each follows the one that is selected.
    await button(page, 'Work items').press('Enter');
    await button(page, 'Ship it').press('Enter');
    await field(page, 'To: source').selectOption('Variable');
    await field(page, 'To: value').fill('city');
    await button(page, 'End event').press('Enter');
    await page.getByText('No problems').waitFor();
    await button(page, 'Deploy').click();
    await page.getByText('Deployed: parcel is version 1.').waitFor();
    expect(git('log', '--format=%an: %s', 'parcel.bpmn')).toMatch(
      /^(ann: Change parcel.bpmn\n){2}ann: Add parcel.bpmn\n$/,
    );

    await page.getByRole('link', { name: 'Run' }).click();
    await button(page, 'Start').click();
    const [{ id }] = await eventually(async () => {
      const { items } = await site.client.listInstances({ process: 'parcel' });
      expect(items).toHaveLength(1);
      return items;
    });
    const { tasks } = await site.client.idle(id);
    expect(tasks).toMatchObject([{ name: 'Ship', inputs: { To: 'Oslo' } }]);
    expect(await site.client.completeTask(tasks[0].id)).toMatchObject({ state: 'completed' });
  });

  test("a file keeps all else through edits and their undoing, and someone else's change is not overwritten", async () => {
    const page = await visit('/design/edit?path=odd.bpmn');
    const original = saved('odd.bpmn');
    await shape(page, '2').click();
    await page.keyboard.press('Delete');
    await shape(page, '2').waitFor({ state: 'detached' });
    await page.keyboard.press('Control+z');
    await shape(page, '2').click();
    await page.locator('.djs-context-pad [data-action=replace]').click();
    await page.locator('.djs-popup').getByText('Manual task').click();
    await field(page, 'Name').first().fill('<b>Pack</b>');
    await shape(page, '2').getByText('<b>Pack</b>').waitFor();
    await page.keyboard.press('Control+s');
    await page.getByText('Saved, and committed.').waitFor();
    const edited = original
      .replaceAll('b:task', 'b:manualTask')
      .replace('"Work" j:taskName="Log"', '"&lt;b&gt;Pack&lt;/b&gt;"');
    expect(saved('odd.bpmn')).toBe(edited);

    writeFileSync(`${folder}/odd.bpmn`, original);
    await field(page, 'Name').first().fill('Mine');
    await button(page, 'Save').click();
    await button(page, 'Open theirs').click();
    await shape(page, '2').getByText('Work').waitFor();
    expect(saved('odd.bpmn')).toBe(original);
  });

  test('files are previewed, copied, moved and deleted, and one that cannot be drawn opens as text', async () => {
    const page = await visit('/design?folder=rules', PHONE);
    await page.getByRole('link', { name: 'prices.drl' }).click();
    await page.getByRole('region', { name: 'Rules' }).getByText('<img src=x>').waitFor();
    await button(page, 'Copy the file').click();
    await button(page, 'Copy').click();
    await page.getByRole('heading', { name: 'prices-copy.drl' }).waitFor();
    await button(page, 'Move or rename the file').click();
    await page.getByLabel('New path').fill('../out.drl');
    await button(page, 'Move').click();
    await page.getByText('is no path of the workspace').waitFor();
    await page.getByLabel('New path').fill('old/prices.drl');
    await button(page, 'Move').click();
    await page.getByRole('link', { name: 'old', exact: true }).waitFor();
    expect(saved('old/prices.drl')).toBe(saved('rules/prices.drl'));
    await button(page, 'Delete the folder').click();
    await button(page, 'Delete').click();
    await page.getByRole('link', { name: 'twice.bpmn' }).click();
    expect(existsSync(`${folder}/old`)).toBe(false);

    await page.getByRole('link', { name: 'Edit' }).click();
    await page.getByText('Two of its elements have the id "start"').waitFor();
    await page.getByRole('textbox', { name: 'twice.bpmn' }).pressSequentially(' ');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
    await page.getByRole('link', { name: 'Files' }).click();
    await page.getByRole('dialog', { name: 'Leave without saving?' }).waitFor();
  });

  test('an allowed application frames the editor, with its diagnostics and its preview, and talks to it', async () => {
    const page = await open(hostUrl(), { origins: [gateway.url] });
    const frame = page.frameLocator('iframe');
    const send = (type: string) => page.evaluate(`frames[0].postMessage({ type: 'tokenway:${type}' }, '*')`);
    const heard = async (type: string) =>
      (await page.waitForFunction(`heard.find(({ type }) => type === 'tokenway:${type}')`)).jsonValue();
    const write = async (text: string) => {
      await frame.getByRole('textbox', { name: 'leave.jpdl.xml' }).press('Control+a');
      await page.keyboard.insertText(text);
    };
    await write(jpdl('<state name="a"><transition to="rest"/></state>'));
    await frame.locator('.cm-lintRange-error', { hasText: 'to="rest"' }).waitFor();
    const mended = jpdl(
      '<state name="a"><transition to="rest"/></state><state name="rest"><transition to="end"/></state>',
    );
    await write(mended);
    await frame.locator('[data-node=rest]').waitFor();
    expect(await heard('changed')).toMatchObject({ path: 'leave.jpdl.xml', isSaved: false });

    await send('read');
    expect(await heard('content')).toMatchObject({ text: mended, svg: expect.stringContaining('<svg') });
    await send('deploy');
    expect(await heard('deployed')).toMatchObject({
      deployment: { processes: [{ process: 'p', version: 1 }] },
    });
    expect(await heard('saved')).toMatchObject({ commit: git('rev-parse', 'HEAD').trim() });
    expect(saved('leave.jpdl.xml')).toBe(mended);
  });
});
