/** The work item `Rest`. */
import iconv from 'iconv-lite';
import type { Answer } from '../../src/engine/messages';
import { WorkFailure } from '../../src/handlers/attempt';
import { messageOf } from '../../src/model/diagnostics';
import { isJsonObject, parseValues, type Json } from '../../src/model/json';
import { exchange, isSuccess, retryOf, statusOf, type Reply, type Request } from '../http/exchange';
import { shown, withoutSecrets, type Policy } from '../http/policy';
import { fieldsOf, parseElement } from '../xml';
import { completed, credentialsFor, HANDLER_EXCEPTION, type Web, type Work } from './built-in';
import type { Parameters } from './parameters';
import { contentOf, headersIn } from './rest-request';

const REST_EXCEPTION = 'org.jbpm.process.workitem.rest.RESTServiceException';
const METHODS = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/;

export async function callRest({ policy }: Web, work: Work): Promise<Answer> {
  const request = requestOf(policy, work);
  const reply = await signedIn(policy, request, work.parameters)
    .then((signed) => exchange(policy, signed))
    .catch((error: unknown) => {
      if (!(error instanceof WorkFailure) || error.details.attempts === undefined) throw error;
      const { message, details } = error;
      const exception = { type: 'java.io.IOException', message };
      throw new WorkFailure(message, { ...details, exception, aliases: [HANDLER_EXCEPTION] });
    });
  const { status, statusText } = reply;
  const endpoint = shown(request.url);
  // A container that has refused the login answers the call itself with its form, and with 200.
  if (authTypeOf(work.parameters) === 'FORM_BASED' && /<form\b[^>]*j_security_check/i.test(reply.text))
    throw new WorkFailure(`${endpoint} has not taken the login, and asks for it again.`);
  if (isSuccess(reply))
    return completed({
      Result: resultOf(reply, work.parameters.text('ResultClass')?.trim()),
      Status: status,
      StatusMsg: `request to endpoint ${endpoint} successfully completed ${statusText}`,
    });

  const response = withoutSecrets(reply.text, request.credentials).slice(0, 20_000);
  const retry = retryOf(reply);
  const looksAtStatus =
    status < 500 && status !== 429 && (work.wanted?.some((name) => /^Status/.test(name)) ?? false);
  const isError = work.parameters.flag('HandleResponseErrors') ?? !looksAtStatus;
  if (!isError && work.isLastOf(retry.attempts))
    return completed({ Status: status, StatusMsg: `endpoint ${endpoint} could not be reached: ${response}` });
  const message = `${statusOf(reply)}${response.trim() ? `: ${response.trim().slice(0, 300)}` : '.'}`;
  throw new WorkFailure(message, {
    ...retry,
    exception: { type: REST_EXCEPTION, message, particulars: { status, response, endpoint } },
    aliases: [String(status), HANDLER_EXCEPTION],
  });
}

function authTypeOf(parameters: Parameters): string {
  const type = parameters.text('AuthType')?.trim().toUpperCase() ?? 'BASIC';
  if (/^(BASIC|FORM_BASED|NONE)$/.test(type)) return type;
  throw new WorkFailure(`AuthType is "${type}", and must be BASIC, FORM_BASED or NONE.`);
}

function requestOf(policy: Policy, { parameters, key, signal, deadline }: Work): Request {
  const url = policy.urlOf(policy.relocated(parameters.url('Url')));
  const method = parameters.text('Method')?.trim().toUpperCase() ?? 'GET';
  if (!METHODS.test(method)) throw new WorkFailure(`"${method}" is not a method such as GET or POST.`);
  const given = headersIn(parameters);
  const written = Object.entries(given).find(([name]) => name.toLowerCase() === 'content-type')?.[1];
  const content = /^(GET|HEAD)$/.test(method)
    ? undefined
    : contentOf(parameters, parameters.text('ContentType') ?? written);
  const charset = /charset=([\w-]+)/i.exec(content?.type ?? '')?.[1] ?? 'utf-8';
  const isKnown: boolean = iconv.encodingExists(charset);
  if (!isKnown) throw new WorkFailure(`The charset "${charset}" is not known.`);
  const usual = Object.entries({
    Accept: parameters.text('AcceptHeader'),
    'Accept-Charset': parameters.text('AcceptCharset'),
    'Idempotency-Key': encodeURI(key),
  }).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return {
    url,
    method,
    headers: { ...Object.fromEntries(usual), ...given, ...(content && { 'Content-Type': content.type }) },
    body: content && iconv.encode(content.text, charset),
    credentials: authTypeOf(parameters) === 'NONE' ? undefined : credentialsFor(policy, parameters, url),
    signal,
    deadline,
    connectTimeout: parameters.milliseconds('ConnectTimeout'),
    readTimeout: parameters.milliseconds('ReadTimeout'),
  };
}

/** A servlet container's form login: the first request opens a session, and the form signs that in. */
async function signedIn(policy: Policy, request: Request, parameters: Parameters): Promise<Request> {
  if (authTypeOf(parameters) !== 'FORM_BASED') return request;
  const url = policy.urlOf(policy.relocated(parameters.url('AuthUrl')));
  const { username = '', password = '' } = credentialsFor(policy, parameters, url) ?? {};
  const cookies = new Map<string, string>();
  const withCookies = (headers: Request['headers']): Request['headers'] =>
    cookies.size > 0 ? { ...headers, Cookie: [...cookies.values()].join('; ') } : headers;
  const visit = async (changes: Partial<Request>): Promise<Reply> => {
    const reply = await exchange(policy, {
      ...request,
      credentials: undefined,
      staysPut: true,
      ...changes,
    });
    for (const [cookie = ''] of (reply.headers['set-cookie'] ?? []).map((each) => each.split(';')))
      cookies.set(cookie.split('=')[0] ?? '', cookie);
    return reply;
  };
  await visit({ method: 'GET', headers: {}, body: undefined });
  const login = await visit({
    url,
    method: 'POST',
    headers: withCookies({ 'Content-Type': 'application/x-www-form-urlencoded' }),
    body: Buffer.from(new URLSearchParams({ j_username: username, j_password: password }).toString()),
  });
  if (login.status >= 400) throw new WorkFailure(`The login failed: ${statusOf(login)}.`, retryOf(login));
  return { ...request, credentials: undefined, headers: withCookies(request.headers) };
}

/** As in jBPM, it is text unless a class is named. */
function resultOf({ text, headers, url }: Reply, resultClass: string | undefined): Json {
  if (text === '') return null;
  if (resultClass === undefined || /^(java\.lang\.)?String$/.test(resultClass)) return text;
  const isXml = /\bxml\b/.test(headers['content-type'] ?? '');
  try {
    const value = isXml ? fieldsOf(parseElement(text)) : parseValues(text);
    const isOwnClass = !/^(java\.|(Object|Map|List)$)/.test(resultClass);
    return isOwnClass && isJsonObject(value) ? { ...value, $type: resultClass } : value;
  } catch (error) {
    throw new WorkFailure(
      `The reply of ${shown(url)} is not ${isXml ? 'XML' : 'JSON'}: ${messageOf(error)}.`,
    );
  }
}
