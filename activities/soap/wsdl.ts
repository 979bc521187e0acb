/** Reads a WSDL, with all that it imports, through the policy. The `soap` package is never left to fetch anything itself. */
import path from 'node:path';
import type { Element } from '@xmldom/xmldom';
import { createClientAsync, type IHttpClient, type IOptions, type WSDL } from 'soap';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import { decode } from '../../src/readers/encoding';
import { findFiles, readSourceFile } from '../../src/readers/files';
import { exchange, HTTP_ATTEMPTS, isSuccess, retryOf, statusOf } from '../http/exchange';
import { mayGoTo, shown } from '../http/policy';
import { credentialsFor, type Web, type Work } from '../work/built-in';
import { childrenOf, localPart, parseElement } from '../xml';
import { ATTRIBUTES, DESERIALIZERS, type Shape } from './values';

const MAX_AGE = 5 * 60_000;
const MAX_BYTES = 5_000_000;
const MAX_DOCUMENTS = 100;
const MAX_CACHED = 100;
/** The package reads from disk whatever is no URL, so local files are given one. */
const LOCAL = 'http://local.invalid/';
const SOAP_VERSIONS = new Map<string | null, Port['version']>([
  ['http://schemas.xmlsoap.org/wsdl/soap/', '1.1'],
  ['http://schemas.xmlsoap.org/wsdl/soap12/', '1.2'],
]);

export const CLIENT_OPTIONS: IOptions = {
  disableCache: true,
  attributesKey: ATTRIBUTES,
  preserveWhitespace: true,
  handleNilAsNull: true,
  customDeserializer: DESERIALIZERS,
};

export interface Port {
  service: string;
  name: string;
  portType: string;
  version: '1.1' | '1.2';
  address: string;
  operations: Map<string, Operation>;
}

export interface Operation {
  input: Shape;
  /** `null` for one that gives no reply. */
  output: Shape;
  /** For each, its name and then those of its element and its message. */
  faults: string[][];
}

export interface Description {
  wsdl: WSDL;
  ports: Port[];
}

const cache = new WeakMap<Web, Map<string, { at: number; description: Promise<Description> }>>();

export function describe(web: Web, location: string, work: Work): Promise<Description> {
  const known = cache.get(web) ?? new Map<string, { at: number; description: Promise<Description> }>();
  cache.set(web, known);
  const found = known.get(location);
  if (found && Date.now() - found.at < MAX_AGE) return found.description;
  if (known.size >= MAX_CACHED) known.clear();
  const description = load(web, location, work);
  known.set(location, { at: Date.now(), description });
  description.catch(() => known.delete(location));
  return description;
}

/** As on a class path, the file may lie anywhere below the folder, and nowhere else. */
function localUrl({ folder }: Web, location: string): string {
  const ending = path.normalize(`/${location.replace(/^(classpath|file):/, '')}`);
  const found = findFiles([folder], (file) => /\.wsdl$/i.test(file) && file.endsWith(ending));
  const exact = found.find((file) => file === path.join(folder, ending));
  const [file, other] = exact ? [exact] : found;
  if (file !== undefined && other === undefined)
    return LOCAL + encodeURI(path.relative(folder, file).replaceAll(path.sep, '/'));
  throw new WorkFailure(
    `The WSDL "${location}" is no URL, and ${file ? 'several files' : 'no file'} of that name ${file ? 'lie' : 'lies'} below the configuration's folder.`,
  );
}

async function load(web: Web, location: string, { parameters, deadline }: Work): Promise<Description> {
  const { policy, folder } = web;
  const relocated = policy.relocated(location);
  const home = /^https?:/i.test(relocated) ? policy.urlOf(relocated) : undefined;
  const documents: Element[] = [];

  const download = async (address: string): Promise<string> => {
    const url = address === home?.href ? home : policy.urlOf(policy.relocated(address));
    const name = parameters.text('Credentials')?.trim();
    const isForIt = url.origin === home?.origin && (name === undefined || mayGoTo(policy.named(name), url));
    const credentials = isForIt ? credentialsFor(policy, parameters, url) : policy.credentialsAt(url);
    const reply = await exchange(policy, {
      url,
      method: 'GET',
      headers: {},
      credentials,
      deadline,
      maxBytes: MAX_BYTES,
    });
    if (isSuccess(reply)) return reply.text;
    throw new WorkFailure(`The WSDL could not be fetched: ${statusOf(reply)}.`, retryOf(reply));
  };
  const fetch = async (address: string): Promise<string> => {
    const { pathname } = new URL(address);
    const isLocal = !home && address.startsWith(LOCAL) && /^[^%]*\.(wsdl|xsd)$/i.test(decodeURI(pathname));
    const saved = isLocal
      ? localText(path.join(folder, path.normalize(decodeURI(pathname))))
      : await download(address);
    const text = saved.trimStart();
    if (documents.push(vetted(text, address)) > MAX_DOCUMENTS)
      throw new Error(`it imports more than ${MAX_DOCUMENTS} documents`);
    return text;
  };

  const root = home?.href ?? localUrl(web, relocated);
  try {
    const client = await new Promise<Awaited<ReturnType<typeof createClientAsync>>>((resolve, reject) => {
      const request = (
        address: string,
        _: unknown,
        done: (error: null, response: object, text: string) => void,
      ): void =>
        void fetch(address)
          .then((text) => done(null, { status: 200 }, text))
          .catch(reject);
      createClientAsync(root, { ...CLIENT_OPTIONS, httpClient: { request } as unknown as IHttpClient }).then(
        resolve,
        reject,
      );
    });
    const { wsdl } = client as unknown as { wsdl: WSDL };
    describeParts(wsdl);
    return { wsdl, ports: portsIn(documents, client.describe() as Shapes, home) };
  } catch (error) {
    if (error instanceof WorkFailure) throw error;
    // A server that is starting often gives a page of HTML.
    throw new WorkFailure(
      `The WSDL ${home ? shown(home) : location} cannot be read: ${messageOf(error).slice(0, 300)}.`,
      {
        attempts: home && HTTP_ATTEMPTS,
      },
    );
  }
}

interface ComplexPart {
  schemaXmlns: unknown;
  description(definitions: unknown, xmlns: unknown): unknown;
}

/** The package leaves the complex parts of an RPC message undescribed, and would then read all in them as text. */
function describeParts({ definitions }: WSDL): void {
  for (const message of Object.values(definitions.messages)) {
    const { element, parts = {} } = message as {
      element?: unknown;
      parts?: Record<string, ComplexPart | string | undefined>;
    };
    if (element !== undefined) continue;
    for (const [name, part] of Object.entries(parts))
      if (typeof part === 'object')
        Object.assign(parts, { [name]: part.description(definitions, part.schemaXmlns) });
  }
}

function vetted(text: string, address: string): Element {
  const root = parseElement(text);
  if (!/^(definitions|schema)$/.test(root.localName ?? ''))
    throw new Error(`its root element is <${root.tagName}>`);
  for (const element of root.getElementsByTagName('*')) {
    if (!/^(import|include)$/.test(element.localName ?? '')) continue;
    const location = element.getAttribute('schemaLocation') ?? element.getAttribute('location') ?? '';
    if (!/^https?:$/.test(new URL(location, address).protocol))
      throw new WorkFailure(`The WSDL imports "${location}", which is not an http or https URL.`);
  }
  return root;
}

function localText(file: string): string {
  const { text, doubt } = decode(readSourceFile(file).content);
  if (!doubt || doubt.kind === 'stale') return text;
  throw new WorkFailure(
    `${path.basename(file)}:${doubt.at.line}:${doubt.at.column}: ${doubt.message} ${doubt.hint}`,
  );
}

type Shapes = Record<
  string,
  Record<string, Record<string, Pick<Operation, 'input' | 'output'> | undefined> | undefined> | undefined
>;

/** The package keeps neither a port's version nor an operation's faults, so those are read from the documents. */
function portsIn(documents: Element[], shapes: Shapes, home: URL | undefined): Port[] {
  const nameOf = (element: Element | undefined): string => element?.getAttribute('name') ?? '';
  const all = (kind: string): Element[] => documents.flatMap((root) => childrenOf(root, kind));
  const referred = (from: Element | undefined, attribute: string, kind: string): Element | undefined =>
    all(kind).find((each) => nameOf(each) === localPart(from?.getAttribute(attribute)));
  const namesOfFault = (fault: Element): string[] => {
    const message = referred(fault, 'message', 'message');
    const [part] = childrenOf(message, 'part');
    const inDetail = part?.hasAttribute('element') ? localPart(part.getAttribute('element')) : nameOf(part);
    return [nameOf(fault), inDetail, nameOf(message)];
  };

  return all('service').flatMap((service) =>
    childrenOf(service, 'port').flatMap((port): Port[] => {
      const [address] = childrenOf(port, 'address');
      const version = SOAP_VERSIONS.get(address?.namespaceURI ?? null);
      const portType = referred(referred(port, 'binding', 'binding'), 'type', 'portType');
      const operations = childrenOf(portType, 'operation').flatMap((operation): [string, Operation][] => {
        const shape = shapes[nameOf(service)]?.[nameOf(port)]?.[nameOf(operation)];
        return shape
          ? [[nameOf(operation), { ...shape, faults: childrenOf(operation, 'fault').map(namesOfFault) }]]
          : [];
      });
      const location = address?.getAttribute('location') ?? '';
      if (!version) return [];
      return [
        {
          service: nameOf(service),
          name: nameOf(port),
          portType: nameOf(portType),
          version,
          address: home && location.startsWith('/') ? new URL(location, home).href : location,
          operations: new Map(operations),
        },
      ];
    }),
  );
}
