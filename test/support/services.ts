import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { listen } from 'soap';

const servers: http.Server[] = [];
afterAll(() =>
  servers.forEach((server) => {
    server.close();
    server.closeAllConnections();
  }),
);

async function serve(listener?: http.RequestListener) {
  const server = http.createServer(listener);
  servers.push(server);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export interface Received {
  method: string;
  url: string;
  headers: http.IncomingHttpHeaders;
  body: string;
  at: number;
  isClosed: boolean;
}
export type Script = (response: http.ServerResponse, request: Received) => unknown;

export const reply =
  (status: number, body: string | Buffer = '', headers = {}): Script =>
  (response) =>
    response.writeHead(status, headers).end(body);
export const hang: Script = () => undefined;
export const hangUp: Script = (response) => response.destroy();

/** Answers by its scripts, one for each request, and then as `usual` does. */
export async function httpService(usual = reply(200, 'fine')) {
  const received: Received[] = [];
  const scripts: Script[] = [];
  const { url } = await serve(async (request, response) => {
    const { method, url: path, headers } = request;
    const seen = {
      method: method!,
      url: path!,
      headers,
      body: await text(request),
      at: Date.now(),
      isClosed: false,
    };
    response.on('close', () => (seen.isClosed = true));
    received.push(seen);
    await (scripts.shift() ?? usual)(response, seen);
  });
  return { url, received, scripts };
}

function wsdlOf(style: string, version: string, address: string) {
  const messages = {
    greet: { name: 'xs:string', times: 'xs:int' },
    greetResponse: { greeting: 'xs:string' },
    book: { guest: 'tns:Guest' },
    bookResponse: { number: 'xs:long', price: 'xs:double', until: 'xs:dateTime' },
    notify: { note: 'xs:string' },
  };
  const fields = (tag: string, of: object) =>
    Object.entries(of)
      .map(([name, type]) => `<${tag} name="${name}" type="${type}"/>`)
      .join('');
  const element = (name: string, of: object) =>
    `<xs:element name="${name}"><xs:complexType><xs:sequence>${fields('xs:element', of)}</xs:sequence></xs:complexType></xs:element>`;
  const body = `<s:body use="literal" namespace="urn:desk"/>`;
  return `<?xml version="1.0"?>
<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:tns="urn:desk"
    xmlns:s="http://schemas.xmlsoap.org/wsdl/${version === '1.2' ? 'soap12' : 'soap'}/" targetNamespace="urn:desk">
  <types><xs:schema targetNamespace="urn:desk">
    <xs:complexType name="Guest"><xs:sequence>
      ${fields('xs:element', { name: 'xs:string', born: 'xs:date' })}<xs:element name="wish" type="xs:string" maxOccurs="unbounded"/>
    </xs:sequence><xs:attribute name="kind" type="xs:string"/></xs:complexType>
    ${element('UnwelcomeDetail', { since: 'xs:string' })}
    ${
      style === 'rpc'
        ? ''
        : Object.entries(messages)
            .map(([name, of]) => element(name, of))
            .join('')
    }
  </xs:schema></types>
  ${Object.entries(messages)
    .map(
      ([name, of]) =>
        `<message name="${name}">${style === 'rpc' ? fields('part', of) : `<part name="parameters" element="tns:${name}"/>`}</message>`,
    )
    .join('')}
  <message name="UnwelcomeMessage"><part name="fault" element="tns:UnwelcomeDetail"/></message>
  <portType name="DeskType">
    <operation name="greet"><input message="tns:greet"/><output message="tns:greetResponse"/><fault name="Unwelcome" message="tns:UnwelcomeMessage"/></operation>
    <operation name="book"><input message="tns:book"/><output message="tns:bookResponse"/></operation>
    <operation name="notify"><input message="tns:notify"/></operation>
  </portType>
  <binding name="DeskBinding" type="tns:DeskType">
    <s:binding style="${style}" transport="http://schemas.xmlsoap.org/soap/http"/>
    ${['greet', 'book', 'notify']
      .map(
        (name) =>
          `<operation name="${name}"><s:operation soapAction="urn:desk:${name}"/><input>${body}</input>${name === 'notify' ? '' : `<output>${body}</output>`}</operation>`,
      )
      .join('')}
  </binding>
  <service name="Desk"><port name="DeskPort" binding="tns:DeskBinding"><s:address location="${address}"/></port></service>
</definitions>`;
}

/** A SOAP server of the `soap` package, behind a front that records the calls and can be scripted to fail. */
export async function soapService(style = 'document', version = '1.1') {
  const back = await serve();
  const front = await httpService(async (response, { headers, body }) => {
    const answer = await fetch(`${back.url}/desk`, {
      method: 'POST',
      body,
      headers: { 'content-type': headers['content-type']! },
    });
    response
      .writeHead(answer.status, { 'content-type': answer.headers.get('content-type') ?? 'text/xml' })
      .end(await answer.text());
  });
  const wsdl = wsdlOf(style, version, `${front.url}/desk`);
  const fault = (reason: string, detail?: object) => ({
    Fault:
      version === '1.2'
        ? { Code: { Value: 'soap:Receiver' }, Reason: { Text: reason }, Detail: detail, statusCode: 500 }
        : { faultcode: 'soap:Server', faultstring: reason, detail, statusCode: 500 },
  });
  const calls: unknown[] = [];
  const operations = {
    greet({ name, times = 1 }: { name: string; times?: number }) {
      calls.push({ name, times });
      if (name === 'thief') throw fault('Not you.', { UnwelcomeDetail: { since: 'May' } });
      if (name === 'crash') throw fault('NullPointerException');
      return { greeting: `Hello ${name}${'!'.repeat(times)}` };
    },
    book(args: unknown) {
      calls.push(args);
      return { number: '9007199254740993', price: '80', until: '2026-03-01T10:00:00' };
    },
    notify: (args: unknown) => void calls.push(args),
  };
  const options = {
    path: '/desk',
    xml: wsdl,
    services: { Desk: { DeskPort: operations } },
    forceSoap12Headers: version === '1.2',
  };
  await new Promise((callback) => listen(back.server, { ...options, callback }));
  const published = await httpService(reply(200, wsdl, { 'content-type': 'text/xml' }));
  return { ...front, calls, wsdl, published, wsdlUrl: `${published.url}/desk?wsdl` };
}
