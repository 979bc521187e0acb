import http from 'node:http';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install();
  gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

async function call(method: string, route: string, body?: unknown, headers = {}) {
  const response = await fetch(`${gateway.url}/api/v1${route}`, {
    method,
    headers,
    body: typeof body === 'object' ? JSON.stringify(body) : (body as string),
  });
  return { status: response.status, type: response.headers.get('content-type'), body: await response.json() };
}

const REVIEW = jpdl(
  `<state name="a"><transition name="submit" to="b"/></state>
   <task-node name="b"><task name="review"><assignment pooled-actors="经理"/></task><transition name="accept" to="end"/></task-node>`,
  'review',
);
const as = (actor: string, groups = '') => ({
  'X-Tokenway-Actor': actor,
  'X-Tokenway-Groups': Buffer.from(groups).toString('latin1'),
});

test('it is alive and ready', async () => {
  await eventually(async () =>
    expect(
      await Promise.all(
        ['healthz', 'readyz'].map(async (route) => (await fetch(`${gateway.url}/${route}`)).status),
      ),
    ).toEqual([200, 200]),
  );
});

test('a process goes from its deployment to its end', async () => {
  expect(await call('POST', '/deployments?filename=review.xml', REVIEW)).toMatchObject({
    status: 201,
    body: { processes: [{ process: 'review', version: 1 }] },
  });
  const id = 'r/1 ä';
  const route = `/instances/${encodeURIComponent(id)}`;
  expect(await call('POST', '/instances', { process: 'review', id, variables: { n: 1 } })).toMatchObject({
    status: 201,
    body: { id, state: 'active', waiting: ['a'], variables: { n: 1 } },
  });
  expect((await call('POST', `${route}/signal`, { transition: 'nope', variables: { n: 2 } })).status).toBe(
    422,
  );
  expect(await call('POST', `${route}/signal`, { node: 'a', transition: 'submit' })).toMatchObject({
    status: 200,
    body: { waiting: ['b'], variables: { n: 1 } },
  });

  const task = await eventually(async () => {
    const { body } = await call('GET', `/tasks?actor=&group=${encodeURIComponent('经理')}&instance=`);
    expect(body).toMatchObject({ items: [{ name: 'review', transitions: ['accept'] }], next: null });
    return body.items[0];
  });
  expect((await call('GET', '/tasks', undefined, as('ann', '经理'))).body.items).toEqual([task]);
  expect((await call('GET', '/tasks', undefined, as('bob'))).body.items).toEqual([]);

  const complete = (headers: object) =>
    call(
      'POST',
      `/tasks/${encodeURIComponent(task.id)}/complete`,
      { transition: 'accept', results: { n: 3 } },
      headers,
    );
  expect((await complete(as('bob', 'sales'))).status).toBe(403);
  expect((await complete(as(''))).status).toBe(400);
  expect((await complete(as('ann', 'sales, 经理'))).status).toBe(200);
  expect((await complete({})).status).toBe(409);
  expect((await call('GET', route)).body).toMatchObject({
    state: 'completed',
    tasks: [],
    timers: [],
    incidents: [],
    variables: { n: 3 },
  });
  await eventually(async () =>
    expect((await call('GET', '/instances?process=review&state=completed')).body).toMatchObject({
      items: [{ id }],
    }),
  );
});

test('a bad file gets its diagnostics', async () => {
  expect(await call('POST', '/deployments?filename=bad.xml', jpdl(''))).toMatchObject({
    status: 422,
    body: { diagnostics: [{ file: 'bad.xml', line: 2, code: 'unknown-target' }] },
  });
});

test.each([
  ['POST', '/instances', '{"process":', 400, /cannot be read/],
  ['POST', '/instances', { variables: [] }, 400, /"process" in the body.*"variables" in the body/],
  ['POST', '/instances', { process: 'review', variables: { d: { $date: 'soon' } } }, 400, /"d" has a \$date/],
  ['POST', '/instances', { process: 'review', id: 'x'.repeat(300) }, 400, /1 to 128/],
  [
    'POST',
    '/instances',
    { process: 'review', variables: { big: 'x'.repeat(2_000_000) } },
    413,
    /larger than/,
  ],
  ['POST', '/instances', { process: 'nothing' }, 404, /not deployed/],
  ['POST', '/deployments', undefined, 422, /no XML/],
  ['GET', '/instances/nobody', undefined, 404, /no instance nobody/],
  ['GET', '/instances/%zz', undefined, 400, /cannot be read/],
  ['GET', '/instances?state=asleep', undefined, 400, /"state" in the query/],
  ['GET', '/instances?cursor=0.AAAA.0', undefined, 400, /an earlier page/],
  ['GET', '/instances?process=%00', undefined, 400, /U\+0000/],
  ['GET', '/nowhere', undefined, 404, /no route/],
])('%s %s is a problem document (%#)', async (method, route, body, status, detail) => {
  expect(await call(method, route, body)).toMatchObject({
    status,
    type: expect.stringContaining('application/problem+json'),
    body: { status, detail: expect.stringMatching(detail) },
  });
});

test.each([{ origin: 'https://elsewhere.example' }, { host: 'elsewhere.example' }])(
  'a request with %j is refused',
  async (headers) => {
    const status = await new Promise((resolve) =>
      http.get(`${gateway.url}/api/v1/instances`, { headers }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
    expect(status).toBe(403);
  },
);
