/** The dispatch client: a call with no WSDL, whose XML the application's mappers write and read. */
import { XMLSerializer } from '@xmldom/xmldom';
import type { Answer } from '../../src/engine/messages';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf, quoted } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import { fromJavaScript, toJavaScript, withoutTags } from '../../src/model/plain';
import type { Credentials } from '../http/settings';
import { completed, credentialsFor, type Web, type Work } from '../work/built-in';
import type { Parameters } from '../work/parameters';
import { childrenOf, escapeXml, fieldsOf, parseElement } from '../xml';
import { isOneWay } from './call';
import { post, securityOf } from './envelope';
import type { XmlTag } from './mappers';

const SOAP_11 = 'http://schemas.xmlsoap.org/soap/envelope/';
const SOAP_12 = 'http://www.w3.org/2003/05/soap-envelope';

class Markup {
  constructor(private readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

function markupOf(value: unknown): string {
  if (value instanceof Markup) return value.toString();
  if (Array.isArray(value)) return value.map(markupOf).join('');
  const json = withoutTags(fromJavaScript(value)) ?? '';
  return escapeXml(typeof json === 'string' ? json : JSON.stringify(json));
}

const xml: XmlTag = (written, ...values) =>
  new Markup(written.reduce((text, part, index) => text + markupOf(values[index - 1]) + part));

/** With no mapper named, the XML is the input, or the response, as it is. */
function mapperIn<T>(
  table: Readonly<Record<string, T>> | undefined,
  parameters: Parameters,
  parameter: string,
): T | undefined {
  const name = parameters.text(parameter)?.trim();
  const mapper = name === undefined ? undefined : own(table, name);
  if (name === undefined || mapper) return mapper;
  throw new WorkFailure(
    `There is no mapper "${name}" under "soap.${parameter}s" in the configuration. It has ${quoted(Object.keys(table ?? {})) || 'none'}.`,
  );
}

export async function dispatch(web: Web, work: Work): Promise<Answer> {
  const { parameters } = work;
  const { policy } = web;
  if (isOneWay(parameters) && !work.isDetached) return { detaches: true };
  const write = mapperIn(web.requestMappers, parameters, 'requestMapper');
  const read = mapperIn(web.responseMappers, parameters, 'responseMapper');
  const url = policy.urlOf(
    policy.endpointOf(parameters.text('serviceName')?.trim() ?? '') ??
      policy.relocated(parameters.url('endpointAddress')),
  );
  const credentials = credentialsFor(policy, parameters, url);
  const payload = write
    ? (await write(toJavaScript(parameters.value('input')), xml)).toString()
    : parameters.escaped('input', escapeXml);
  const { envelope, namespace } = wrap(
    payload,
    parameters.text('soapVersion')?.trim() === '1.2' ? SOAP_12 : SOAP_11,
    credentials,
  );
  const action = JSON.stringify(parameters.text('soapAction')?.trim() ?? '');
  const headers: Record<string, string> =
    namespace === SOAP_12
      ? { 'Content-Type': `application/soap+xml; charset=utf-8; action=${action}` }
      : { 'Content-Type': 'text/xml; charset=utf-8', SOAPAction: action };
  // With no WSDL to ask, a fault counts as declared if it has a detail, as those of JAX-WS do.
  const { body } = await post(web, work, {
    url,
    headers,
    envelope,
    credentials,
    declared: (element) => [element],
  });
  const [element] = childrenOf(body);
  if (!element) return completed({ response: null });
  const text = new XMLSerializer().serializeToString(element);
  return completed({ response: read ? fromJavaScript(await read(fieldsOf(element), text)) : text });
}

function wrap(
  payload: string,
  usual: string,
  credentials: Credentials | undefined,
): { envelope: string; namespace: string } {
  const serializer = new XMLSerializer();
  let given;
  try {
    given = parseElement(payload);
  } catch (error) {
    throw new WorkFailure(`The request is not XML: ${messageOf(error)}.`);
  }
  const isWhole = given.localName === 'Envelope' && [SOAP_11, SOAP_12].includes(given.namespaceURI ?? '');
  const namespace = isWhole ? (given.namespaceURI ?? usual) : usual;
  const root = isWhole
    ? given
    : parseElement(
        `<soap:Envelope xmlns:soap="${namespace}"><soap:Body>${serializer.serializeToString(given)}</soap:Body></soap:Envelope>`,
      );
  const security = securityOf(credentials);
  const document = root.ownerDocument;
  if (security && document) {
    const header =
      childrenOf(root, 'Header')[0] ?? document.createElementNS(namespace, `${root.prefix ?? 'soap'}:Header`);
    header.appendChild(document.importNode(parseElement(security.toXML()), true));
    if (!header.parentNode) root.insertBefore(header, root.firstChild);
  }
  return { envelope: serializer.serializeToString(root), namespace };
}
