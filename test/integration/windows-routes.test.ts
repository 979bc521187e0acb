import { startGateway } from 'tokenway/gateway';
import { policyView } from '../../src/gateway/routes/window-shapes';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const RMS = '/rest/rmsscheduler';
const POLICY = { workflow_name: 'run', cron_expression: '0 0 0 1 1 ? 2099', duration: '10m' };
let site: Installation;
let gateway: Awaited<ReturnType<typeof startGateway>>;

beforeAll(async () => {
  site = await install();
  gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  await site.deploy(jpdl('<node name="a"><transition to="end"/></node>', 'run'));
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

async function call(method: string, route: string, given?: object | string, headers = {}) {
  const body = typeof given === 'object' ? JSON.stringify(given) : given;
  const response = await fetch(gateway.url + route, { method, body, headers });
  const text = await response.text();
  return { status: response.status, body: text === '' ? undefined : JSON.parse(text) };
}

test('with nothing there yet, lists are empty and a policy is not found', async () => {
  expect(await call('GET', '/api/v1/windows')).toEqual({ status: 200, body: { items: [], next: null } });
  expect(await call('GET', `${RMS}/dsl`)).toEqual({ status: 200, body: { data: '', error: null } });
  for (const [method, action] of [
    ['GET', ''],
    ['DELETE', ''],
    ['POST', '/pause'],
    ['POST', '/trigger'],
  ])
    expect(await call(method, `/api/v1/windows/none${action}`)).toMatchObject({ status: 404 });
});

test("a policy waits for a sentence of one's own, and a sensor's call launches it", async () => {
  const route = `/api/v1/windows/${encodeURIComponent('night/ly é')}`;
  const dsl = '[when]There is room=Last known metric "ES_Disk_Free" is >= 10000';
  expect(await call('POST', `${RMS}/dsl`, dsl)).toEqual({ status: 200, body: { data: [], error: null } });
  expect(await call('PUT', route, { ...POLICY, conditions: ['There is room'] })).toMatchObject({
    status: 200,
    body: { name: 'night/ly é', state: 'idle' },
  });
  for (let sent = 0; sent < 2; sent++) await call('POST', `${route}/trigger`, {}, { 'Idempotency-Key': 'k' });
  expect(await call('PUT', `${RMS}/events/publish/ES_Disk_Free/20000`)).toEqual({
    status: 200,
    body: undefined,
  });
  const view = await eventually(async () => {
    const { body } = await call('GET', route);
    expect(body.windows).toMatchObject([{ state: 'succeeded' }]);
    return body;
  });
  expect(policyView.parse(view)).toEqual(view);

  expect((await call('POST', `${RMS}/dsl`, '[when]Other=MetricEvent()')).body).toMatchObject({
    error: { code: 0, message: expect.stringContaining('the policy "night/ly é"') },
  });
  expect(await call('POST', `${RMS}/dsl`, `# a comment\nno entry\n${dsl}`)).toMatchObject({
    status: 200,
    body: { data: [{ level: 'ERROR', line: 2 }], error: { code: 0, message: 'Not able to parse DSL' } },
  });
  expect((await call('GET', `${RMS}/dsl`)).body.data).toBe(dsl);
  expect((await call('POST', `${route}/pause`)).body.state).toBe('paused');
  expect((await call('POST', `${route}/resume`)).body.state).toBe('idle');
  expect((await call('DELETE', route)).status).toBe(204);
});

test('a batch takes any spelling of a number, and acts once for its key', async () => {
  const batch =
    '[{"label":"a","value":5.0},{"label":"b","value":1e3},{"label":"c","value":9007199254740993}]';
  for (let sent = 0; sent < 2; sent++)
    expect(await call('POST', '/api/v1/metrics', batch, { 'Idempotency-Key': 'k' })).toEqual({
      status: 202,
      body: { published: 3 },
    });
  const { items } = (await call('GET', '/api/v1/metrics')).body;
  expect(items.slice(-3)).toMatchObject([5, 1000, 2 ** 53].map((value) => ({ value, received: 1 })));
  await call('PUT', '/api/v1/metrics/settings', { metricEventTtl: '1h' });
  expect((await call('GET', '/api/v1/metrics/settings')).body).toEqual({ metricEventTtl: '1h' });
});

test.each(['high', 'NaN', 'Infinity', '1e999', '0x10', '1,5', '%20'])(
  'the metric value %s gets 400',
  async (value) => {
    expect(await call('PUT', `${RMS}/events/publish/load/${value}`)).toMatchObject({
      status: 400,
      body: { data: null, error: { message: expect.stringContaining('is not a number') } },
    });
  },
);

test.each([
  [
    'PUT',
    '/api/v1/windows/bad',
    { ...POLICY, cron_expression: '0 2 * * *' },
    /cron_expression: .* column 1.*"0 0 2 \* \* \?"/,
  ],
  ['PUT', '/api/v1/windows/bad', { ...POLICY, only_one_runing: true }, /The nearest is "only_one_running"/],
  ['PUT', '/api/v1/windows/bad', [], /body/],
  ['PUT', `/api/v1/windows/${'n'.repeat(101)}`, POLICY, /1 to 100 printable/],
  ['POST', '/api/v1/metrics', { events: [{ label: 'a', value: '1' }] }, /events\[0\].value/],
  [
    'POST',
    '/api/v1/metrics',
    { events: [{ label: 'a', value: 1, time: 'noon' }] },
    /events\[0\]: "noon" is not a time/,
  ],
  ['PUT', '/api/v1/metrics/settings', { metricEventTtl: '5 min' }, /The nearest is "5m"/],
])('%s %s with %j gets 400', async (method, route, body, detail) => {
  expect(await call(method, route, body)).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(detail) },
  });
});

test('the OpenAPI document names the properties of a policy', async () => {
  const { components } = (await call('GET', '/api/v1/openapi.json')).body;
  expect(Object.keys(components.schemas.WindowPolicyProperties.properties)).toContain('cancel_on_timeout');
});
