/** Paths and simulations from the shell, over HTTP and in the console. */
import { readFileSync } from 'node:fs';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { SERVED } from '../../src/simulation/limits';
import type { Request } from '../../src/simulation/serving/requests';
import { Threads } from '../../src/simulation/serving/threads';
import { bpmn, flows, user } from '../support/bpmn';
import { describeInBrowser } from '../support/browser';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith, ROOT } from '../support/files';
import { send } from '../support/http';
import { install, type Installation } from '../support/installation';

const EXAMPLE = `${ROOT}/definitions/returns/returns.bpmn`;
const THIRD = { name: 'third inspector', resources: { inspectors: { staff: 3 } } };
/** Each instance has thousands of tasks, so that it runs for as long as it is let. */
const LONG = {
  source: bpmn(`${user('a')}<exclusiveGateway id="g"/>${flows('start a g end', 'g a')}`),
  parameters: {
    instances: 100_000,
    arrivals: '1d',
    nodes: { a: { duration: '1s' }, g: { branches: { a: 0.995 } } },
  },
};

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install();
  await site.client.deploy(EXAMPLE);
  gateway = await startGateway({ client: site.client, config: {}, log: site.log, port: 0 });
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

const call = (method: string, path: string, body?: unknown) =>
  send(method, `${gateway.url}/api/v1${path}`, { body });

describe('the command line', () => {
  test('paths prints one array, and says beside it that it has stopped', async () => {
    const { status, stdout, stderr } = await tokenway(['paths', '--json', '--limit', '3', EXAMPLE]);
    expect([status, stderr]).toEqual([0, expect.stringContaining('stops at the limit of 3 paths')]);
    expect(JSON.parse(stdout)).toMatchObject(Array(3).fill({ process: 'returns', outcome: 'completed' }));
  });

  test('the manual shows what the example prints', async () => {
    const manual = readFileSync(`${ROOT}/docs/simulation.md`, 'utf8');
    const { stdout } = await tokenway(['simulate', EXAMPLE]);
    expect(manual).toContain(stdout.slice(0, stdout.indexOf('\n\nNode')));
  });

  test('a fault in a parameter file is given with its place', async () => {
    const cwd = folderWith({ 'more.yaml': 'resources:\n  inspector: { staff: 3 }' });
    expect(await tokenway(['simulate', EXAMPLE, '--compare', 'more.yaml'], { cwd })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(
        /^more.yaml:2:3: error: No node is done by "inspector".*\n {2}Use "inspectors"/,
      ),
    });
  });
});

describe('the gateway', () => {
  test('a deployed version, its posted source and the command line give one result', async () => {
    const compare = `${ROOT}/definitions/returns/third-inspector.yaml`;
    const printed = JSON.parse(
      (await tokenway(['simulate', '--json', EXAMPLE, '--compare', compare])).stdout,
    );
    const source = readFileSync(EXAMPLE, 'utf8');
    expect((await call('POST', '/processes/returns/simulations', { compare: THIRD })).body).toEqual(printed);
    expect((await call('POST', '/simulations', { source, compare: THIRD })).body).toEqual(printed);
    expect(printed.reports).toMatchObject(
      ['inspectors', 'technicians'].map((resource) => ({ bottleneck: { resource } })),
    );
    expect((await call('POST', '/paths', { source })).body).toEqual(
      (await call('GET', '/processes/returns/paths')).body,
    );
  });

  test.each([
    [
      '/processes/returns/simulations',
      { compare: { nodes: { Inspect: {} } } },
      400,
      '"compare.nodes.Inspect" in the body: The process has no node',
    ],
    ['/processes/returns/simulations', { parameters: { instances: 100_001 } }, 400, 'from 1 to 100,000'],
    [
      '/processes/returns/simulations',
      '{"parameters":{"nodes":{"overdue":{"probability":2.0}}}}',
      400,
      'from 0 to 1',
    ],
    ['/processes/returns/simulations', { scenario: 'tomorrow' }, 400, 'no BPSim scenario "tomorrow"'],
    ['/processes/returns/simulations', { version: 9 }, 404, 'no version 9'],
    ['/paths', { source: '<definitions>', filename: 'a.bpmn' }, 422, 'a.bpmn:1:'],
  ])('%s refuses %j', async (path, body, status, detail) => {
    expect((await call('POST', path, body)).body).toMatchObject({
      status,
      detail: expect.stringContaining(detail),
    });
  });

  test('it answers while simulations run, and stops those that nobody waits for', async () => {
    const leaving = new AbortController();
    const run = () =>
      fetch(`${gateway.url}/api/v1/simulations`, {
        method: 'POST',
        body: JSON.stringify(LONG),
        signal: leaving.signal,
      });
    const runs = Array.from({ length: SERVED.threads + SERVED.waiting + 1 }, run);
    expect((await Promise.any(runs)).status).toBe(429);
    expect((await call('GET', '/processes')).status).toBe(200);
    leaving.abort();
    await eventually(async () => expect((await call('GET', '/processes/returns/paths')).status).toBe(200));
  });

  test('a run that takes too long is stopped', async () => {
    const origin = { source: { name: 'p.bpmn', content: LONG.source } };
    const request: Request = { kind: 'simulation', origin, parameters: LONG.parameters };
    const asked = new Threads({ ...SERVED, seconds: 0.3 }).ask(request, new AbortController().signal);
    await expect(asked).rejects.toThrow("longer than the gateway's limit of 0.3 s");
  });
});

describeInBrowser('the console', (open) => {
  test('an analyst follows a path, adds an inspector, and sees both scenarios', async () => {
    const page = await open(`${gateway.url}/simulate`);
    await page.getByRole('link', { name: 'returns' }).click();
    const marked = (id: string) => page.locator(`[data-node="${id}"][data-mark="path"]`);
    await marked('refused').waitFor();
    await page.getByText('Verdict: broken · Verdict: sound', { exact: true }).click();
    await marked('repair').waitFor();
    expect([
      await marked('refused').count(),
      await page.locator('[data-flow="repaired"][data-mark]').count(),
    ]).toEqual([0, 1]);

    await page.getByRole('tab', { name: 'Parameters' }).click();
    await page.getByRole('button', { name: 'Compare with a second scenario' }).click();
    await page.getByLabel('Name', { exact: true }).fill('<b>three</b>');
    await page.getByLabel('Staff, of inspectors').fill('3');
    const share = page.getByLabel('broken, of Verdict');
    await share.fill('many');
    await page.keyboard.press('Enter');
    await page.locator('.field-error', { hasText: 'a share such as 30%' }).waitFor();
    expect(await share.getAttribute('aria-invalid')).toBe('true');
    await share.fill('15');
    await page.keyboard.press('Enter');

    await page.getByText('which is more than chance explains').waitFor();
    expect(await page.getByRole('region', { name: 'today' }).innerText()).toContain(
      'is for "inspectors", which is 88% busy',
    );
    expect(await page.getByRole('region', { name: '<b>three</b>' }).innerText()).toContain(
      'is for "technicians"',
    );
    const heat = page.locator('[data-node="inspect"][data-heat]');
    await heat.nth(1).waitFor();
    const [before, after] = await heat.evaluateAll((all) =>
      all.map((each) => parseFloat(each.style.getPropertyValue('--heat'))),
    );
    expect(after).toBeLessThan(before / 2);

    await page.getByRole('application', { name: 'Instances by cycle time, in today' }).press('ArrowRight');
    expect(await page.locator('.chart-reading').innerText()).toMatch(/^0 to \d+ min\s+today\s+\d+$/);
  });
});
