import { hostname } from 'node:os';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { scheduledId } from '../../workflows/scheduled/contract';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const DEFINITIONS = '/scheduling/metadata/scheduleWf';
const SEARCH = '/scheduler/scheduled/workflows';
const cronExpression = '0 0 9 1/1 * ? 2090';

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install();
  gateway = await startGateway({
    client: site.client,
    log: site.log,
    port: 0,
    config: { authorization: {} },
  });
  await site.deploy(
    ...['naïve/new', 'old', 'numbers', 'other'].map((name) => jpdl('<state name="a"/>', name)),
  );
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

async function call(method: string, path: string, body?: unknown, headers = {}) {
  const response = await fetch(gateway.url + path, {
    method,
    headers,
    body: typeof body === 'object' ? JSON.stringify(body) : (body as string),
  });
  return { status: response.status, text: await response.text(), type: response.headers.get('content-type') };
}

const get = async (path: string) => JSON.parse((await call('GET', path)).text);
const EMPTY = { status: 200, text: '', type: null };

test.each([
  ['/api', 'naïve/new'],
  ['', 'old'],
])('a client of the original schedules, searches and stops under "%s"', async (api, wfName) => {
  const name = encodeURIComponent(wfName);
  const one = `${api}${DEFINITIONS}/${name}`;
  expect(await call('GET', one)).toEqual(EMPTY);
  const submitted = {
    wfName,
    status: 'RUN',
    cronExpression,
    wfInput: null,
    ownerApp: '',
    createTime: null,
    extra: 1,
  };
  expect(await call('POST', api + DEFINITIONS, submitted)).toEqual(EMPTY);
  const stored = await get(one);
  const times = { createTime: expect.any(Number), updateTime: expect.any(Number) };
  expect(stored).toEqual({
    wfName,
    wfVersion: 1,
    status: 'RUN',
    cronExpression,
    wfInput: {},
    ownerApp: '',
    ...times,
  });
  expect(await get(api + DEFINITIONS)).toContainEqual(stored);
  expect((await call('POST', api + DEFINITIONS, submitted)).status).toBe(400);

  const [manager] = await get(`${api}/scheduler/managers?nodeAddress=${hostname()}`);
  const { totalHits, results } = await get(`${api}${SEARCH}/?name=${name}&managerId=${manager.id}`);
  expect([totalHits, results]).toMatchObject([
    1,
    [{ name: wfName, state: 'RUNNING', nodeAddress: manager.nodeAddress }],
  ]);
  await site.temporal.schedule.getHandle(scheduledId('tokenway', wfName)).trigger();
  await eventually(async () =>
    expect(await get(`${api}${SEARCH}/executions?schedulerId=${results[0].id}`)).toMatchObject({
      totalHits: 1,
      results: [
        {
          wfName,
          executionStatus: 'SUCCESS',
          managerRefId: manager.id,
          nextRunAt: '01-01-2090 09:00:00:000',
        },
      ],
    }),
  );

  expect(await call('PUT', `${one}?status=DELETE`)).toEqual(EMPTY);
  expect(await get(one)).toMatchObject({ status: 'DELETE' });
  expect(await call('POST', api + DEFINITIONS, { ...stored, wfVersion: '1' })).toEqual(EMPTY);
});

test('numbers in the input come back as they were written', async () => {
  const input = String.raw`{"rate":10.0,"id":9007199254740993,"big":1e+30,"half":0.5,"text":"{\"$double\":1}"}`;
  await call(
    'POST',
    DEFINITIONS,
    `{"wfName":"numbers","status":"SHUTDOWN","cronExpression":"${cronExpression}","wfInput":${input}}`,
  );
  expect((await call('GET', `${DEFINITIONS}/numbers`)).text).toContain(input);
});

const valid = { wfName: 'other', status: 'RUN', cronExpression };

test.each([
  ['POST', DEFINITIONS, { ...valid, wfName: 'nothing' }, 'is not deployed'],
  ['POST', DEFINITIONS, { ...valid, wfVersion: 2 }, 'no version 2'],
  ['POST', DEFINITIONS, { ...valid, cronExpression: '0 0 9 * * *' }, 'column 11'],
  ['POST', DEFINITIONS, { ...valid, status: undefined }, '"status"'],
  ['POST', DEFINITIONS, '{', 'cannot be read'],
  ['PUT', `${DEFINITIONS}/nothing?status=RUN`, undefined, 'no schedule of "nothing"'],
  ['PUT', `${DEFINITIONS}/old?status=PAUSE`, undefined, '"status"'],
  ['GET', `${SEARCH}/`, undefined, '"schedulerId"'],
  ['GET', `${SEARCH}/executions?name=old&size=many`, undefined, '"size"'],
  ['GET', '/scheduler/managers', undefined, '"nodeAddress"'],
])("%s %s with %j gets 400, in Conductor's form", async (method, path, body, message) => {
  const { status, type, text } = await call(method, `/api${path}`, body);
  expect([status, type]).toEqual([400, 'application/json; charset=utf-8']);
  expect(JSON.parse(text)).toMatchObject({
    status,
    message: expect.stringContaining(message),
    instance: 'localhost',
    retryable: false,
  });
});

test('without /api, all managers can be listed', async () => {
  expect(await get('/scheduler/managers')).toMatchObject([{ status: 'RUNNING' }]);
});

test('a reader reads, and an operator changes under their own name', async () => {
  const as = (group: string) => ({ 'X-Tokenway-Actor': 'ann', 'X-Tokenway-Groups': group });
  const statuses = async (group: string) => [
    (await call('GET', DEFINITIONS, undefined, as(group))).status,
    (await call('POST', DEFINITIONS, { ...valid, createdBy: 'bob' }, as(group))).status,
    (await call('PUT', `${DEFINITIONS}/other?status=SHUTDOWN`, undefined, as(group))).status,
  ];
  expect(await statuses('staff')).toEqual([403, 403, 403]);
  expect(await statuses('reader')).toEqual([200, 403, 403]);
  expect(await statuses('operator')).toEqual([200, 200, 200]);
  expect(await get(`${DEFINITIONS}/other`)).toMatchObject({ createdBy: 'ann', updatedBy: 'ann' });
});
