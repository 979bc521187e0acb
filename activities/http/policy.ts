/** Where a definition's call may go, and with whose credentials. */
import { WorkFailure } from '../../src/handlers/attempt';
import { quoted } from '../../src/model/diagnostics';
import { own } from '../../src/model/json';
import type { Credentials, HttpConfig } from './settings';

const MAX_REPLY_BYTES = 500_000;

/** Without what may be secret: a password, or a key in the query. */
export function shown({ origin, pathname }: URL): string {
  return `${origin}${pathname}`.slice(0, 300);
}

/** `https://a.example` must not pass for the beginning of `https://a.example.org`. */
function beginsWith(text: string, prefix: string): boolean {
  return text.startsWith(prefix) && (/[/?=]$/.test(prefix) || /^($|[/?#])/.test(text.slice(prefix.length)));
}

function isHost(pattern: string, url: URL): boolean {
  const [, name = '', port] = /^(.*?)(?::(\d+))?$/.exec(pattern.toLowerCase()) ?? [];
  const hostname = url.hostname.replace(/\.$/, '');
  return (
    (name.startsWith('*.') ? hostname.endsWith(name.slice(1)) : hostname === name) &&
    (port === undefined || port === (url.port || (url.protocol === 'https:' ? '443' : '80')))
  );
}

/** The length of the longest of its URLs that fits, or 0. */
function fit({ urls = [] }: Credentials, url: URL): number {
  const target = `${url.origin}${url.pathname}`;
  return Math.max(
    0,
    ...urls.map((each) => new URL(each).href).map((each) => (beginsWith(target, each) ? each.length : 0)),
  );
}

export function mayGoTo(credentials: Credentials, url: URL): boolean {
  return !credentials.urls || fit(credentials, url) > 0;
}

export function headersOf({
  username,
  password = '',
  scheme = 'basic',
  token,
  headers,
}: Credentials): Record<string, string> {
  const basic =
    username !== undefined && scheme === 'basic' && Buffer.from(`${username}:${password}`).toString('base64');
  const authorization = token === undefined ? basic && `Basic ${basic}` : `Bearer ${token}`;
  return { ...(authorization && { Authorization: authorization }), ...headers };
}

export class Policy {
  constructor(
    private readonly config: HttpConfig = {},
    private readonly credentials: Readonly<Record<string, Credentials>> = {},
  ) {}

  get maxReplyBytes(): number {
    return this.config.maxReplyBytes ?? MAX_REPLY_BYTES;
  }

  endpointOf(service: string): string | undefined {
    return own(this.config.endpoints, service);
  }

  /** The address as it is in this environment. */
  relocated(address: string): string {
    const [from, to] =
      Object.entries(this.config.endpoints ?? {})
        .filter(([prefix]) => beginsWith(address, prefix))
        .sort(([a], [b]) => b.length - a.length)[0] ?? [];
    return from === undefined ? address : `${to ?? ''}${address.slice(from.length)}`;
  }

  /** Throws unless it may be called. */
  urlOf(address: string, base?: URL): URL {
    const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
    if (!url || !/^https?:$/.test(url.protocol))
      throw new WorkFailure(
        `"${address
          .replace(/\/\/[^/]*@/, '//')
          .replace(/\?.*/s, '')
          .slice(0, 300)}" is not an http or https URL.`,
      );
    if (this.config.allowedHosts?.some((pattern) => isHost(pattern, url)) === false)
      throw new WorkFailure(
        `${base ? `${shown(base)} leads to ${url.host}, which` : url.host} is not among "http.allowedHosts" in the configuration.`,
      );
    return url;
  }

  named(name: string): Credentials {
    const found = own(this.credentials, name);
    if (found) return found;
    throw new WorkFailure(
      `The configuration has no credentials "${name}". It has ${quoted(Object.keys(this.credentials)) || 'none'}.`,
    );
  }

  /** Those that are configured for the URL. */
  credentialsAt(url: URL): Credentials | undefined {
    return Object.values(this.credentials)
      .filter((each) => fit(each, url) > 0)
      .sort((a, b) => fit(b, url) - fit(a, url))[0];
  }
}

/** As it is, or with any of its signs escaped for JSON, XML or a URL. */
function patternOf(secret: string): RegExp {
  const escaped = (sign: string): string =>
    String.raw`(?:\\u[\da-f]{4}|&#?\w+;|(?:%[\da-f]{2}){${Buffer.byteLength(sign)}}|\\?\u{${(sign.codePointAt(0) ?? 0).toString(16)}})`;
  return new RegExp(secret.replace(/[^a-z\d]/giu, escaped), 'giu');
}

/** Servers quote a request in their errors, and those go into histories and logs. */
export function withoutSecrets(text: string, credentials: Credentials | undefined): string {
  const { password, token, headers = {} } = credentials ?? {};
  const sent = headersOf(credentials ?? {}).Authorization?.replace(/^\w+ /, '');
  return [sent, password, token, ...Object.values(headers)].reduce<string>(
    (rest, secret) => (secret ? rest.replace(patternOf(secret), '***') : rest),
    text,
  );
}
