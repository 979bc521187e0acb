import { createHash } from 'node:crypto';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { TestEngine, type TestOptions } from 'tokenway/testing';
import { definitions, flows, item, mapped, rescue, started } from '../support/bpmn';
import { folderWith } from '../support/files';
import { hang, httpService, reply, soapService } from '../support/services';

type Options = TestOptions & { variables?: Record<string, unknown>; more?: string };

async function call(
  name: string,
  parameters: Record<string, string>,
  { more = '', ...options }: Options = {},
) {
  const body = item(name, parameters, name === 'WebService' ? { Result: 'result' } : { response: 'result' });
  return (await started(body + more + flows('start a end'), { callsOut: true, ...options })).instance.view;
}

const greet = (Url: string, parameters: Record<string, string> = {}, options?: Options) =>
  call(
    'WebService',
    { Url, Interface: 'Desk', Operation: 'greet', Parameter: 'Ann', ...parameters },
    options,
  );

const enveloped = (body: string, prolog = '') =>
  `${prolog}<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>${body}</e:Body></e:Envelope>`;

describe.each([
  ['document', '1.1', 'text/xml'],
  ['document', '1.2', 'application/soap+xml'],
  ['rpc', '1.1', 'text/xml'],
  ['rpc', '1.2', 'application/soap+xml'],
])('%s over SOAP %s', (style, version, type) => {
  test('Parameter is the first argument, a list of them, or an object that names them', async () => {
    const { wsdlUrl, received } = await soapService(style, version);
    const resultFor = async (p: unknown) =>
      (await greet(wsdlUrl, { Parameter: '$p' }, { variables: { p } })).variables.result;
    expect(await resultFor('Ann')).toBe('Hello Ann!');
    expect(await resultFor(['Bob', 2])).toBe('Hello Bob!!');
    expect(await resultFor({ $type: 'Greet', times: 3, name: 'Cy' })).toBe('Hello Cy!!!');
    expect(received[0].headers['content-type']).toContain(type);
    expect(received[0].headers[version === '1.1' ? 'soapaction' : 'content-type']).toContain(
      '"urn:desk:greet"',
    );
  });

  test("an object goes in, and the reply's values keep their types", async () => {
    const { wsdlUrl, received } = await soapService(style, version);
    const p = {
      $type: 'Guest',
      kind: '"v" & ip',
      name: 'Ann',
      born: new Date('1990-05-01'),
      wish: ['tea', 'quiet'],
    };
    const { variables } = await greet(wsdlUrl, { Operation: 'book', Parameter: '$p' }, { variables: { p } });
    expect(received[0].body).toContain(
      '<guest kind="&quot;v&quot; &amp; ip"><name>Ann</name><born>1990-05-01</born><wish>tea</wish><wish>quiet</wish></guest>',
    );
    expect(variables.result).toEqual({
      number: { $long: '9007199254740993' },
      price: 80,
      until: { $date: '2026-03-01T10:00:00.000Z' },
    });
  });

  test('a declared fault reaches the boundary at once, and any other is retried and then an incident', async () => {
    const { wsdlUrl, calls } = await soapService(style, version);
    expect(await greet(wsdlUrl, { Parameter: 'thief' }, { more: rescue('Unwelcome') })).toMatchObject({
      waiting: ['mend'],
      variables: { error: { $type: 'Unwelcome', message: 'Not you.', faultInfo: { since: 'May' } } },
    });
    expect(calls).toHaveLength(1);
    const { incidents } = await greet(wsdlUrl, { Parameter: 'crash' }, { more: rescue() });
    expect(incidents[0].message).toMatch(/answered with the fault (Server|Receiver): NullPointerException/);
    expect(calls).toHaveLength(7);
  });

  test.each(['</name><times>9</times><name>', '<![CDATA[]]></name><times>9</times><name><![CDATA[]]>'])(
    '%s stays text',
    async (p) => {
      const { wsdlUrl, calls } = await soapService(style, version);
      await greet(wsdlUrl, { Parameter: '$p' }, { variables: { p } });
      expect(calls).toEqual([{ name: p, times: 1 }]);
    },
  );

  test('an operation with no reply completes', async () => {
    const { wsdlUrl, calls } = await soapService(style, version);
    expect((await greet(wsdlUrl, { Operation: 'notify' })).state).toBe('completed');
    expect(calls).toEqual([{ note: 'Ann' }]);
  });
});

describe('a service task', () => {
  const serviceTask = async (
    location: string,
    parameters: Record<string, string>,
    options: TestOptions = {},
  ) => {
    const engine = new TestEngine({ callsOut: true, ...options }).deployXml(
      definitions(`<import importType="http://schemas.xmlsoap.org/wsdl/" location="${location}" namespace="urn:desk"/>
        <interface id="i" name="" implementationRef="tns:Desk">
          <operation id="o" name="hello" implementationRef="greet"><inMessageRef>m</inMessageRef><errorRef>rescued</errorRef></operation>
        </interface>
        <process id="p"><startEvent id="start"/><endEvent id="end"/>${flows('start a end')}${rescue('E42')}
          <serviceTask id="a" operationRef="o" implementation="##WebService">${mapped(parameters, { Result: 'result' })}</serviceTask>
        </process>`),
    );
    return (await engine.start('p')).view;
  };

  test.each(['SYNC', 'async'])('is found through its import, in the mode %s', async (mode) => {
    const { wsdlUrl } = await soapService();
    expect((await serviceTask(wsdlUrl, { Parameter: 'Ann', mode })).variables.result).toBe('Hello Ann!');
  });

  test("raises its operation's error for a declared fault", async () => {
    const { wsdlUrl } = await soapService();
    expect((await serviceTask(wsdlUrl, { Parameter: 'thief' })).waiting).toEqual(['mend']);
  });

  test('goes on at once if it is one-way, and a failure is still an incident', async () => {
    const { wsdlUrl, calls } = await soapService();
    expect(await serviceTask(wsdlUrl, { Parameter: 'Ann', mode: 'ONEWAY' })).toMatchObject({
      state: 'completed',
      tasks: [],
      incidents: [],
    });
    expect(calls).toHaveLength(1);
    expect(await serviceTask(wsdlUrl, { Parameter: 'crash', mode: 'ONEWAY' })).toMatchObject({
      state: 'completed',
      incidents: [{}],
    });
  });

  test("has its WSDL and its endpoint replaced by the URL's beginning, or by the service's name", async () => {
    const [one, two] = [await soapService(), await soapService()];
    const endpoints = { 'http://prod.invalid/': `${one.published.url}/` };
    await serviceTask('http://prod.invalid/desk?wsdl', { Parameter: 'one' }, { http: { endpoints } });
    await serviceTask(
      one.wsdlUrl,
      { Parameter: 'two' },
      { http: { endpoints: { Desk: `${two.url}/desk` } } },
    );
    await serviceTask(one.wsdlUrl, { Parameter: 'three', Endpoint: `${two.url}/desk` });
    expect([one.calls, two.calls]).toMatchObject([[{ name: 'one' }], [{ name: 'two' }, { name: 'three' }]]);
  });

  test("finds a WSDL file below the configuration's folder, and no other", async () => {
    const { wsdl } = await soapService();
    const folder = folderWith({ 'app/resources/desk.wsdl': wsdl, 'outside.wsdl': wsdl });
    const cwd = jest.spyOn(process, 'cwd').mockReturnValue(path.join(folder, 'app'));
    try {
      expect((await serviceTask('classpath:desk.wsdl', { Parameter: 'Ann' })).variables.result).toBe(
        'Hello Ann!',
      );
      expect((await serviceTask('../outside.wsdl', { Parameter: 'Ann' })).incidents[0].message).toMatch(
        /no file of that name/,
      );
    } finally {
      cwd.mockRestore();
    }
  });
});

test('a time-out, a 503 and a page of HTML are retried with one key, and a WSDL that is down too', async () => {
  const { wsdlUrl, received, scripts, published } = await soapService();
  published.scripts.push(reply(503));
  scripts.push(hang, reply(503), reply(200, '<html>Starting</html>'));
  expect((await greet(wsdlUrl, { ReceiveTimeout: '300' })).variables.result).toBe('Hello Ann!');
  expect(received).toHaveLength(4);
  expect(new Set(received.map(({ headers }) => headers['idempotency-key']))).toEqual(
    new Set([expect.any(String)]),
  );
  expect(published.received).toHaveLength(2);
});

test('credentials are sent as basic authentication, or as a username token', async () => {
  const { wsdlUrl, received, published } = await soapService();
  const as = (scheme: 'basic' | 'ws-security' | 'ws-security-digest') =>
    greet(
      wsdlUrl,
      { Credentials: 'desk' },
      { credentials: { desk: { username: 'ann', password: 'p<w', scheme } } },
    );
  await as('basic');
  expect([received[0], published.received[0]].map(({ headers }) => headers.authorization)).toEqual(
    Array(2).fill(`Basic ${btoa('ann:p<w')}`),
  );
  await as('ws-security');
  expect(received[1].body).toMatch(
    /<wsse:Username>ann<\/wsse:Username><wsse:Password Type="[^"]*#PasswordText">p&lt;w</,
  );
  expect(received[1].headers.authorization).toBeUndefined();
  await as('ws-security-digest');
  const [digest, nonce, created] = ['Password', 'Nonce', 'Created'].map(
    (name) => new RegExp(`:${name}\\b[^>]*>([^<]+)<`).exec(received[2].body)![1],
  );
  expect(digest).toBe(
    createHash('sha1').update(Buffer.from(nonce, 'base64')).update(`${created}p<w`).digest('base64'),
  );
});

test('no entity is expanded, in a reply or in a WSDL, and a WSDL imports no file', async () => {
  const file = pathToFileURL(path.join(folderWith({ 'secret.txt': 'top secret' }), 'secret.txt')).href;
  const listener = await httpService();
  const doctype = `<!DOCTYPE x [<!ENTITY a SYSTEM "${file}"><!ENTITY b SYSTEM "${listener.url}">]>`;
  const { wsdlUrl, wsdl, scripts, published } = await soapService();
  const failure = async () =>
    (await greet(wsdlUrl, {}, { workItems: { WebService: { attempts: 1 } } })).incidents[0].message;

  scripts.push(reply(200, enveloped('<greetResponse><greeting>&a;&b;</greeting></greetResponse>', doctype)));
  expect(await failure()).toMatch(/cannot be read: the entity &a; is not expanded/);
  published.scripts.push(
    reply(
      200,
      wsdl.replace('?>', `?>${doctype}`).replace('<types>', '<documentation>&b;</documentation><types>'),
    ),
  );
  expect(await failure()).toMatch(/WSDL .* cannot be read: the entity &b; is not expanded/);
  published.scripts.push(
    reply(
      200,
      wsdl.replace(
        '<xs:complexType',
        `<xs:import namespace="urn:x" schemaLocation="${file}"/><xs:complexType`,
      ),
    ),
  );
  expect(await failure()).toMatch(/imports "file:.*", which is not an http or https URL/);
  expect(listener.received).toEqual([]);
});

test("the allow-list holds for a WSDL's imports and for the address that it gives", async () => {
  const { wsdlUrl, wsdl, received, published } = await soapService();
  const other = await httpService();
  const http = { allowedHosts: [new URL(wsdlUrl).host] };
  expect((await greet(wsdlUrl, {}, { http })).incidents[0].message).toMatch(/not among "http.allowedHosts"/);
  published.scripts.push(
    reply(
      200,
      wsdl.replace(
        '<xs:complexType',
        `<xs:import namespace="urn:x" schemaLocation="${other.url}/x.xsd"/><xs:complexType`,
      ),
    ),
  );
  expect((await greet(wsdlUrl, {}, { http })).incidents[0].message).toContain(new URL(other.url).host);
  expect([...received, ...other.received]).toEqual([]);
});

test("a reply's ids and a parameter's keys reach nothing that they should not", async () => {
  const { wsdlUrl, scripts, received } = await soapService();
  const options = { workItems: { WebService: { attempts: 1 } } };
  scripts.push(reply(200, enveloped('<greetResponse><greeting id="__proto__">x</greeting></greetResponse>')));
  expect((await greet(wsdlUrl, {}, options)).incidents[0].message).toMatch(/an id that is reserved/);
  const { incidents } = await greet(
    wsdlUrl,
    { Operation: 'book', Parameter: '$p' },
    { variables: { p: { $xml: '<admin/>' } } },
  );
  expect(incidents[0].message).toMatch(/The field "\$xml" cannot be the name of an XML element/);
  expect(received).toHaveLength(1);
});

test.each([
  [{ Operation: 'great' }, /no operation "great". It has "greet", "book", "notify"/],
  [{ Interface: 'Disk' }, /no service "Disk". It has "Desk" \(port "DeskPort"\)/],
  [{ Mode: 'later' }, /must be SYNC, ASYNC or ONEWAY/],
  [{ Parameter: '$p' }, /has the field "nome", but the operation takes "name", "times"/],
])('%j is named in the incident', async (parameters, message) => {
  const { wsdlUrl } = await soapService();
  expect(
    (await greet(wsdlUrl, parameters, { variables: { p: { nome: 'Ann' } } })).incidents[0].message,
  ).toMatch(message);
});

describe('the dispatch client', () => {
  const soap: TestOptions['soap'] = {
    requestMappers: {
      greeting: (name, xml) => xml`<d:greet xmlns:d="urn:desk">${[xml`<name>${name}</name>`]}</d:greet>`,
    },
    responseMappers: { text: ({ greeting }) => greeting },
  };
  const dispatch = (url: string, parameters: Record<string, string>, options: Options = {}) =>
    call(
      'JAX-WS-Dispatcher-Service',
      {
        endpointAddress: `${url}/desk`,
        soapAction: 'urn:desk:greet',
        requestMapper: 'greeting',
        responseMapper: 'text',
        ...parameters,
      },
      { soap, ...options },
    );

  test.each(['1.1', '1.2'])(
    'sends what its mapper writes over SOAP %s, with a username token',
    async (soapVersion) => {
      const { url, received } = await soapService('document', soapVersion);
      const credentials = {
        desk: { urls: [url], username: 'ann', password: 'pw', scheme: 'ws-security' as const },
      };
      expect((await dispatch(url, { input: 'A<n&n', soapVersion }, { credentials })).variables.result).toBe(
        'Hello A<n&n!',
      );
      expect(received[0].body).toMatch(/<soap:Header><wsse:Security.*<wsse:Username>ann/);
      expect(received[0].body.includes('2003/05/soap-envelope')).toBe(soapVersion === '1.2');
    },
  );

  test('takes and gives XML where no mapper is named', async () => {
    const { url } = await soapService();
    const parameters = {
      input: '<d:greet xmlns:d="urn:desk"><name>#{v}</name></d:greet>',
      requestMapper: '',
      responseMapper: '',
    };
    expect((await dispatch(url, parameters, { variables: { v: '<x>' } })).variables.result).toMatch(
      /greeting>Hello &lt;x&gt;!</,
    );
  });

  test('raises a fault that has a detail, and names a mapper that is missing', async () => {
    const { url } = await soapService();
    expect((await dispatch(url, { input: 'thief' }, { more: rescue('UnwelcomeDetail') })).waiting).toEqual([
      'mend',
    ]);
    expect((await dispatch(url, { requestMapper: 'greting' })).incidents[0].message).toMatch(
      /no mapper "greting" under "soap.requestMappers".*"greeting"/,
    );
  });
});
