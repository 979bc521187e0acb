/** The work item `WebService`, and service tasks: a call by a WSDL. */
import type { Element } from '@xmldom/xmldom';
import { Client, type IHttpClient } from 'soap';
import type { Answer } from '../../src/engine/messages';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf, quoted } from '../../src/model/diagnostics';
import type { Reply } from '../http/exchange';
import type { Credentials } from '../http/settings';
import { completed, credentialsFor, type Web, type Work } from '../work/built-in';
import type { Parameters } from '../work/parameters';
import { localPart } from '../xml';
import { envelopeIn, post, securityOf, unreadable } from './envelope';
import { argumentsOf, resultOf } from './values';
import { CLIENT_OPTIONS, describe, type Description, type Operation, type Port } from './wsdl';

interface Target extends Pick<Description, 'wsdl'> {
  port: Port;
  name: string;
  operation: Operation;
}

type Method = (args: unknown, done: (error: unknown, result: unknown) => void) => void;

export function isOneWay(parameters: Parameters): boolean {
  const mode = parameters.text('Mode', 'mode')?.trim() ?? 'SYNC';
  if (/^(a?sync|one[-_ ]?way)$/i.test(mode)) return /way$/i.test(mode);
  throw new WorkFailure(`The mode is "${mode}", and must be SYNC, ASYNC or ONEWAY.`);
}

export async function callWebService(web: Web, work: Work): Promise<Answer> {
  const { parameters } = work;
  const { policy } = web;
  const hasNoResult = isOneWay(parameters);
  if (hasNoResult && !work.isDetached) return { detaches: true };

  const target = await findTarget(web, work);
  const { port, operation } = target;
  const given = parameters.nameOf('Endpoint', 'endpointAddress');
  const url = policy.urlOf(
    policy.endpointOf(port.service) ??
      policy.relocated(given === undefined ? port.address : parameters.url(given)),
  );
  const credentials = credentialsFor(policy, parameters, url);
  const { envelope, headers, read } = prepare(
    target,
    argumentsOf(parameters.value('Parameter'), operation.input, isRpc(target)),
    credentials,
  );
  const declared = (element: string): string[] | undefined =>
    operation.faults.find(([, name]) => name === element);
  const { reply, body } = await post(web, work, { url, headers, envelope, credentials, declared });
  if (hasNoResult || !operation.output) return completed();
  if (!body) throw unreadable(reply, 'it is empty');
  checkReferences(body, reply);
  return completed({ Result: resultOf(read(reply), operation.output) });
}

/** Of several imports, one may be down while another has the service. */
async function findTarget(web: Web, work: Work): Promise<Target> {
  const { parameters, webService } = work;
  const locations = parameters.nameOf('Url')
    ? [parameters.url('Url')]
    : (webService?.imports.map(({ location }) => location) ?? []);
  const namesOf = (...names: string[]): string[] =>
    names.flatMap((name) => localPart(parameters.text(name)) || []);
  const services = namesOf('interfaceImplementationRef', 'Interface');
  const operations = namesOf('operationImplementationRef', 'Operation');
  const portName = parameters.text('Port')?.trim();
  if (locations.length === 0)
    throw new WorkFailure('The parameter Url is missing, and the file imports no WSDL.');
  if (operations.length === 0) throw new WorkFailure('The parameter Operation is missing.');

  const failures: unknown[] = [];
  const seen: Port[] = [];
  const isMeant = ({ service, portType, name }: Port): boolean =>
    (services.length === 0 || [service, portType, name].some((each) => services.includes(each))) &&
    (portName ?? name) === name;
  for (const location of locations) {
    const description = await describe(web, location, work).catch(
      (error: unknown) => void failures.push(error),
    );
    seen.push(...(description?.ports ?? []));
    for (const name of operations) {
      const port = description?.ports.find((each) => isMeant(each) && each.operations.has(name));
      const operation = port?.operations.get(name);
      if (description && port && operation) return { wsdl: description.wsdl, port, name, operation };
    }
  }
  if (failures.length > 0) throw failures[0];
  const meant = seen.filter(isMeant);
  throw new WorkFailure(
    meant.length > 0
      ? `The service has no operation "${operations[0] ?? ''}". It has ${quoted(new Set(meant.flatMap((port) => [...port.operations.keys()])))}.`
      : `The WSDL has no service "${services[0] ?? ''}"${portName ? ` with the port "${portName}"` : ''}. It has ${seen.map(({ service, name }) => `"${service}" (port "${name}")`).join(', ') || 'no SOAP port'}.`,
  );
}

function isRpc({ wsdl, port, name }: Target): boolean {
  return wsdl.definitions.services[port.service]?.ports[port.name]?.binding.methods[name]?.style === 'rpc';
}

/** The package writes the request and reads the reply, both at once when asked. The sending in between is ours. */
function prepare(
  { wsdl, port, name }: Target,
  args: unknown,
  credentials: Credentials | undefined,
): { envelope: string; headers: Record<string, string>; read: (reply: Reply) => unknown } {
  let prepared: ReturnType<typeof prepare> | undefined;
  let outcome: { error: unknown; result: unknown } | undefined;
  const request = (
    _: string,
    envelope: string,
    answer: (error: null, response: object, text: string) => void,
    headers: Record<string, string>,
  ): void => {
    const read = (reply: Reply): unknown => {
      answer(null, { status: reply.status, headers: reply.headers }, envelopeIn(reply));
      if (outcome?.error)
        throw unreadable(reply, `it does not fit the WSDL (${messageOf(outcome.error).slice(0, 200)})`);
      return outcome?.result;
    };
    prepared = { envelope, headers, read };
  };
  const client = new Client(wsdl, undefined, {
    ...CLIENT_OPTIONS,
    forceSoap12Headers: port.version === '1.2',
    httpClient: { request } as unknown as IHttpClient,
  });
  const security = securityOf(credentials);
  if (security) client.setSecurity(security);
  const ports = client[port.service] as Record<string, Record<string, Method>>;
  ports[port.name]?.[name]?.(args, (error, result) => (outcome = { error, result }));
  if (!prepared) throw new WorkFailure(`The WSDL does not say how to call "${name}".`);
  return prepared;
}

/** The package keeps ids as the keys of a plain object, where `__proto__` would reach every object of the worker. */
function checkReferences(body: Element, reply: Reply): void {
  for (const element of body.ownerDocument?.getElementsByTagName('*') ?? [])
    if (
      [element.getAttribute('id'), element.getAttribute('href')?.slice(1)].some(
        (id) => id && id in Object.prototype,
      )
    )
      throw unreadable(reply, `<${element.tagName}> has an id that is reserved`);
}
