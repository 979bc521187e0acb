/** Sends an envelope, and tells a reply from a fault. Both clients go through here. */
import type { Element } from '@xmldom/xmldom';
import { WSSecurity } from 'soap';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import { exchange, HTTP_ATTEMPTS, isSuccess, retryOf, statusOf, type Reply } from '../http/exchange';
import { shown, withoutSecrets } from '../http/policy';
import type { Credentials } from '../http/settings';
import { HANDLER_EXCEPTION, type Web, type Work } from '../work/built-in';
import { childrenOf, fieldsOf, localPart, parseElement } from '../xml';

export interface Post {
  url: URL;
  headers: Record<string, string>;
  envelope: string;
  credentials: Credentials | undefined;
  /** The names of the fault whose detail has this element, if that is one that the service declares. */
  declared(element: string): string[] | undefined;
}

export function securityOf({ scheme = 'basic', username = '', password = '' }: Credentials = {}):
  WSSecurity | undefined {
  if (scheme === 'basic') return undefined;
  const passwordType = scheme === 'ws-security' ? 'PasswordText' : 'PasswordDigest';
  return new WSSecurity(username, password, { passwordType, hasNonce: true, hasTimeStamp: false });
}

/** `body` is absent if the service has only acknowledged the request. */
export async function post(
  { policy }: Web,
  work: Work,
  message: Post,
): Promise<{ reply: Reply; body?: Element }> {
  const { url, headers, envelope, credentials } = message;
  const { key, signal, deadline, parameters } = work;
  const reply = await exchange(policy, {
    url,
    method: 'POST',
    headers: { ...headers, 'Idempotency-Key': encodeURI(key) },
    body: Buffer.from(envelope),
    credentials,
    signal,
    deadline,
    connectTimeout: parameters.milliseconds('ConnectionTimeout', 'ConnectTimeout'),
    readTimeout: parameters.milliseconds('ReceiveTimeout', 'ReadTimeout'),
  });
  if (isSuccess(reply)) {
    const body = reply.text.trim() === '' ? undefined : bodyOf(reply, envelopeIn(reply));
    if (childrenOf(body, 'Fault').length === 0) return { reply, body };
  }
  throw failureIn({ ...reply, text: withoutSecrets(reply.text, credentials) }, message, work);
}

/** CXF answers in MTOM's wrapping even where there is no attachment. */
export function envelopeIn({ text, headers }: Reply): string {
  if (!/^multipart\//i.test(headers['content-type'] ?? '')) return text;
  return /<([\w.-]+:|)Envelope[\s>][^]*<\/\1Envelope\s*>/.exec(text)?.[0] ?? text;
}

export function unreadable({ url }: Reply, reason: string): WorkFailure {
  return new WorkFailure(`The reply of ${shown(url)} cannot be read: ${reason}.`, {
    attempts: HTTP_ATTEMPTS,
  });
}

function bodyOf(reply: Reply, text: string): Element {
  try {
    const root = parseElement(text);
    const [body] = root.localName === 'Envelope' ? childrenOf(root, 'Body') : [];
    if (body) return body;
    throw new Error(`it is <${root.tagName}>, and no SOAP envelope with a body`);
  } catch (error) {
    throw unreadable(reply, messageOf(error).slice(0, 300));
  }
}

function faultIn(reply: Reply): Element | undefined {
  try {
    return childrenOf(bodyOf(reply, envelopeIn(reply)), 'Fault')[0];
  } catch {
    return undefined;
  }
}

/** Only a fault that the WSDL or the operation's errors declare has an exception, and so can be caught. */
function failureIn(reply: Reply, message: Post, { webService }: Work): WorkFailure {
  const fault = faultIn(reply);
  const retry = isSuccess(reply) ? { attempts: HTTP_ATTEMPTS } : retryOf(reply);
  if (!fault) return new WorkFailure(`${statusOf(reply)}.`, retry);

  const at = (...names: string[]): Element | undefined =>
    names.reduce<Element | undefined>((element, name) => childrenOf(element, name)[0], fault);
  const code = localPart(
    (at('faultcode') ?? at('Code', 'Subcode', 'Value') ?? at('Code', 'Value'))?.textContent,
  );
  const reason = (at('faultstring') ?? at('Reason', 'Text'))?.textContent?.trim().slice(0, 1_000) ?? '';
  const details = childrenOf(at('detail') ?? at('Detail'));
  const detail = details.find(({ tagName }) => message.declared(localPart(tagName)));
  const names = (detail && message.declared(localPart(detail.tagName))) ?? [];

  const errors = webService?.errors ?? [];
  const isNamed = (name: string): boolean =>
    [...names, code].some((each) => [name, name.replace(/^.*[.:]|_Exception$/g, '')].includes(each));
  const error =
    errors.find((each) => each.some(isNamed)) ?? (detail && errors.length === 1 ? errors[0] : undefined);
  const [type, ...aliases] = new Set([...(error?.slice(0, 1) ?? []), ...names]);
  if (type === undefined)
    return new WorkFailure(`${shown(reply.url)} answered with the fault ${code}: ${reason}`, retry);
  return new WorkFailure(`${shown(reply.url)} answered with the declared fault ${type}: ${reason}`, {
    exception: {
      type,
      message: reason,
      particulars: { faultCode: code, faultInfo: detail ? fieldsOf(detail) : null },
    },
    aliases: [...aliases, code, HANDLER_EXCEPTION],
  });
}
