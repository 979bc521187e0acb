import { brotliCompressSync, deflateRawSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import type { TestOptions } from 'tokenway/testing';
import { withoutSecrets } from '../../activities/http/policy';
import { Parameters } from '../../activities/work/parameters';
import { contentOf } from '../../activities/work/rest-request';
import { escapeXml } from '../../activities/xml';
import { flows, item, rescue, started } from '../support/bpmn';
import { hang, hangUp, httpService, reply } from '../support/services';

type Options = TestOptions & {
  variables?: Record<string, unknown>;
  more?: string;
  results?: Record<string, string>;
};

async function rest(
  parameters: Record<string, string>,
  { more = '', results = { Result: 'result' }, ...options }: Options = {},
) {
  const { instance } = await started(item('Rest', parameters, results) + more + flows('start a end'), {
    callsOut: true,
    ...options,
  });
  return instance.view;
}

test("a call gives jBPM's results, as text unless a class is named", async () => {
  const { url, received } = await httpService(
    reply(201, '{"price": 2.0, "tags": ["a"]}', { 'content-type': 'application/json' }),
  );
  const results = { Result: 'result', Status: 'status', StatusMsg: 'message' };
  const parameters = {
    Url: `${url}/x`,
    Method: 'post',
    ContentData: '$order',
    Headers: 'X-One=1; X-Two=a=b',
    Username: 'ann',
    Password: 'pw',
  };
  const variables = { order: { $type: 'Order', due: new Date(0) } };
  expect((await rest(parameters, { results, variables })).variables).toMatchObject({
    result: '{"price": 2.0, "tags": ["a"]}',
    status: 201,
    message: `request to endpoint ${url}/x successfully completed Created`,
  });
  expect(received[0]).toMatchObject({
    method: 'POST',
    body: '{"due":"1970-01-01T00:00:00.000Z"}',
    headers: {
      'content-type': 'application/json',
      'x-one': '1',
      'x-two': 'a=b',
      authorization: `Basic ${btoa('ann:pw')}`,
    },
  });
  expect((await rest({ Url: url, ResultClass: 'com.acme.Quote' })).variables.result).toEqual({
    $type: 'com.acme.Quote',
    price: 2,
    tags: ['a'],
  });
});

test('XML goes out from an object, and comes back as one, in its charset', async () => {
  const answer = Buffer.from('<city id="1"><name>Köln</name><zip>1</zip><zip>2</zip></city>', 'latin1');
  const { url, received } = await httpService(
    reply(200, answer, { 'content-type': 'text/xml; charset=ISO-8859-1' }),
  );
  const { variables } = await rest(
    { Url: url, Method: 'PUT', ContentType: 'application/xml', Content: '$p', ResultClass: 'City' },
    { variables: { p: { $type: 'com.acme.Person', name: 'A & <B>' } } },
  );
  expect(received[0].body).toBe('<person><name>A &amp; &lt;B&gt;</name></person>');
  expect(variables.result).toEqual({ $type: 'City', id: '1', name: 'Köln', zip: ['1', '2'] });
});

test('5xx, 429 and a broken connection are retried with one idempotency key, and another item has another', async () => {
  const { url, received, scripts } = await httpService();
  scripts.push(reply(503), reply(429), hangUp);
  const { variables } = await rest(
    { Url: url },
    { more: item('Rest', { Url: url }).replace('id="a"', 'id="b"') + flows('start b') },
  );
  expect(variables.result).toBe('fine');
  const keys = received.map(({ headers }) => headers['idempotency-key']);
  expect([...new Set(keys)].map((key) => keys.filter((each) => each === key).length).sort()).toEqual([1, 4]);
});

test('another 4xx is tried once: a task that maps the status goes on, and any other stops', async () => {
  const { url, received } = await httpService(reply(404, 'No such order'));
  expect(await rest({ Url: url }, { results: { Status: 'status' } })).toMatchObject({
    state: 'completed',
    variables: { status: 404 },
  });
  expect((await rest({ Url: `${url}/o?key=secret` })).incidents).toMatchObject([
    {
      code: 'handler-failed',
      node: 'a',
      message: `The handler of Rest failed: ${url}/o answered 404 Not Found: No such order`,
    },
  ]);
  expect(received).toHaveLength(2);
});

test.each([
  '404',
  'org.jbpm.process.workitem.rest.RESTServiceException',
  'org.jbpm.bpmn2.handler.WorkItemHandlerRuntimeException',
])('with HandleResponseErrors, a boundary for %s gets the reply', async (code) => {
  const { url } = await httpService(reply(404, 'gone'));
  expect(
    await rest({ Url: url, HandleResponseErrors: 'true' }, { more: rescue(code), results: { Status: 's' } }),
  ).toMatchObject({
    waiting: ['mend'],
    variables: { error: { status: 404, response: 'gone' } },
  });
});

test('a service that stays down is an incident after the attempts, unless errors are not to be handled', async () => {
  const { url, received } = await httpService(reply(500));
  expect((await rest({ Url: url }, { results: { Status: 's' } })).incidents).toHaveLength(1);
  expect(received).toHaveLength(6);
  const options = { results: { Status: 's' }, workItems: { Rest: { attempts: 2 } } };
  expect((await rest({ Url: url, HandleResponseErrors: 'false' }, options)).variables.s).toBe(500);
  expect(received).toHaveLength(8);
});

test("silence ends by ReadTimeout, and a trickle by the handler's time", async () => {
  const { url, received, scripts } = await httpService(hang);
  const workItems = { Rest: { attempts: 2, timeoutSeconds: 1 } };
  expect((await rest({ Url: url, ReadTimeout: '50' }, { workItems })).incidents[0].message).toMatch(
    /nothing came for 50 ms/,
  );
  expect(received).toHaveLength(2);
  scripts.push(
    (response) => response.write('so far'),
    (response) => response.write('so far'),
  );
  expect((await rest({ Url: url }, { workItems })).incidents[0].message).toMatch(
    /did not answer: its time was up/,
  );
  expect(received).toHaveLength(4);
});

test.each([
  ['plain', reply(200, 'x'.repeat(1001))],
  ['compressed', reply(200, gzipSync('x'.repeat(100_000)), { 'content-encoding': 'gzip' })],
])('a %s reply above the limit fails, and is not tried again', async (_, script) => {
  const { url, received } = await httpService(script);
  expect((await rest({ Url: url }, { http: { maxReplyBytes: 1000 } })).incidents[0].message).toMatch(
    /larger than the limit of 1,000 bytes/,
  );
  expect(received).toHaveLength(1);
});

test('the allow-list holds for the first URL and for a redirect, which never takes credentials to another host', async () => {
  const other = await httpService();
  const { url, received } = await httpService(reply(307, '', { location: `${other.url}/there` }));
  const hostOf = (address: string) => new URL(address).host;
  const parameters = {
    Url: url,
    Method: 'POST',
    ContentData: 'text',
    Credentials: 'shop',
    Headers: 'X-Key=k',
  };
  const credentials = { shop: { token: 't0ken' } };
  const call = async (allowedHosts: string[]) =>
    (await rest(parameters, { credentials, http: { allowedHosts } })).incidents[0]?.message;

  expect(await call(['*.example.com'])).toContain(`${hostOf(url)} is not among "http.allowedHosts"`);
  expect(received).toEqual([]);
  expect(await call([hostOf(url)])).toContain(`leads to ${hostOf(other.url)}, which is not among`);
  expect(other.received).toEqual([]);
  expect(await call(['127.0.0.1'])).toBeUndefined();
  expect(received[1].headers).toMatchObject({ authorization: 'Bearer t0ken', 'x-key': 'k' });
  expect(other.received[0]).toMatchObject({ method: 'POST', url: '/there', body: 'text' });
  expect(Object.keys(other.received[0].headers)).toEqual(expect.not.arrayContaining(['authorization']));
  expect(other.received[0].headers['x-key']).toBeUndefined();
});

test('credentials go by themselves to their URLs, to no others, and are kept out of errors', async () => {
  const { url, received } = await httpService((response, { headers }) =>
    response.writeHead(401).end(`Bad key ${headers['x-api-key']}`),
  );
  const credentials = { shop: { urls: [`${url}/shop`], headers: { 'X-Api-Key': 's3cret' } } };
  expect((await rest({ Url: `${url}/shop/1` }, { credentials })).incidents[0].message).toMatch(
    /Bad key \*\*\*$/,
  );
  await rest({ Url: `${url}/shopping` }, { credentials });
  expect(received.map(({ headers }) => headers['x-api-key'])).toEqual(['s3cret', undefined]);
  expect(
    (await rest({ Url: `${url}/other`, Credentials: 'shop' }, { credentials })).incidents[0].message,
  ).toMatch(/are not for/);
  expect((await rest({ Url: url, Credentials: 'shoe' }, { credentials })).incidents[0].message).toMatch(
    /no credentials "shoe". It has "shop"/,
  );
});

test.each([
  ['gzip', '', null],
  ['deflate', deflateRawSync('raw'), 'raw'],
  ['br', brotliCompressSync('brotli'), 'brotli'],
  ['gzip', 'broken', undefined],
])('a success in %s is never sent again: %#', async (encoding, body, result) => {
  const { url, received } = await httpService(reply(200, body, { 'content-encoding': encoding }));
  expect([(await rest({ Url: url, Method: 'POST' })).variables.result, received.length]).toEqual([result, 1]);
});

test('a secret is masked however the server has escaped it', () => {
  const quote = fc.constantFrom(
    (text: string) => text,
    (text: string) => JSON.stringify(text).slice(1, -1).replaceAll('/', '\\/'),
    encodeURIComponent,
    escapeXml,
  );
  const secret = fc.string({ unit: fc.constantFrom(...'aZ9/+=&<"\\.é😀'), minLength: 1 });
  fc.assert(
    fc.property(
      secret,
      quote,
      (token, quoted) => withoutSecrets(`[${quoted(token)}]`, { token }).replace(/\*+/, '') === '[]',
    ),
  );
});

test.each([
  [reply(403), /The login failed: .* 403/],
  [reply(200), /has not taken the login/],
])('a form login that is refused is an incident: %#', async (refusal, message) => {
  const { url, scripts } = await httpService(reply(200, '<form action="j_security_check">'));
  scripts.push(reply(200), refusal);
  const { incidents } = await rest({ Url: url, AuthType: 'form_based', AuthUrl: url, Username: 'ann' });
  expect(incidents[0].message).toMatch(message);
});

test('a form login signs the session in', async () => {
  const { url, received, scripts } = await httpService();
  scripts.push(
    reply(200, 'login', { 'set-cookie': 'S=1; Path=/' }),
    reply(302, '', { location: '/', 'set-cookie': 'S=2' }),
  );
  await rest({
    Url: url,
    AuthType: 'FORM_BASED',
    AuthUrl: `${url}/j_security_check`,
    Username: 'ann',
    Password: 'a&b',
  });
  expect(received.slice(1)).toMatchObject([
    { url: '/j_security_check', body: 'j_username=ann&j_password=a%26b', headers: { cookie: 'S=1' } },
    { url: '/', headers: { cookie: 'S=2' } },
  ]);
});

test('an endpoint is replaced for the environment', async () => {
  const { url, received } = await httpService();
  await rest(
    { Url: 'https://shop.invalid/api/orders?a=1' },
    { http: { endpoints: { 'https://shop.invalid/api': `${url}/test` } } },
  );
  expect(received[0].url).toBe('/test/orders?a=1');
});

test('variables stay text in the URL, the headers and the content', async () => {
  const { url, received } = await httpService();
  const v = '../a?b=c&d#e";X-Admin=é';
  const parameters = {
    Url: '#{base}/o/#{v}?q=#{v}',
    Method: 'POST',
    Headers: 'X-V=#{v}',
    ContentData: '{"v": "#{v}", "n": #{n}}',
  };
  await rest(parameters, { variables: { base: url, v, n: 5 } });
  expect(received[0].url).toBe(`/o/${encodeURIComponent(v)}?q=${encodeURIComponent(v)}`);
  expect(Buffer.from(received[0].headers['x-v'] as string, 'latin1').toString()).toBe(v);
  expect(JSON.parse(received[0].body)).toEqual({ v, n: 5 });

  const refusal = async (given: Record<string, string>, value: string) =>
    (await rest(given, { variables: { v: value } })).incidents[0].message;
  expect(await refusal({ Url: url, Headers: 'X-V=#{v}' }, 'a\r\nX-Admin: 1')).toMatch(
    /"X-V" has a line break/,
  );
  expect(await refusal({ Url: `${url}/a/#{v}/b` }, '..')).toMatch(/cannot stand at its place in Url/);
  expect(await refusal({ Url: `${url}#{v}` }, '@localhost')).toMatch(/cannot stand at its place in Url/);
  expect(await refusal({ Url: `${url}/orders/#{v}` }, '')).toMatch(/"" cannot stand/);
  expect(await refusal({ Url: `${url}/orders/#{w}` }, '')).toMatch(/"#\{w\}" cannot stand/);
  expect(received).toHaveLength(1);
});

test('any value comes out of a query and of JSON as it went in', () => {
  const around = (name: string, before: string, value: string, after: string) =>
    new Parameters({
      parameters: { [name]: before + value + after },
      insertions: [[name, before.length, before.length + value.length]],
    });
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (value) => {
      const url = new URL(around('Url', 'http://a.invalid/p?q=', value, '&r=1').url('Url'));
      expect([url.host, ...url.searchParams]).toEqual(['a.invalid', ['q', value], ['r', '1']]);
      expect(JSON.parse(contentOf(around('Content', '{"a\\"": "', value, '"}'), undefined)!.text)).toEqual({
        'a"': value,
      });
    }),
  );
});

test.each([
  [{}, /The parameter Url is missing/],
  [{ Url: 'ftp://a.invalid/x' }, /is not an http or https URL/],
  [{ Url: 'http://a.invalid', Method: 'FETCH' }, /"FETCH" is not a method/],
  [{ Url: 'http://a.invalid', ReadTimeout: 'long' }, /ReadTimeout must be a number of milliseconds/],
])('%j is an incident that no boundary takes', async (parameters, message) => {
  expect((await rest(parameters, { more: rescue() })).incidents[0].message).toMatch(message);
});

test('a test calls nothing unless it is told to', async () => {
  const { url, received } = await httpService();
  expect((await rest({ Url: url }, { callsOut: false })).waiting).toEqual(['a']);
  expect(received).toEqual([]);
});
