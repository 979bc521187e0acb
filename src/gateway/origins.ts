/** A page from elsewhere can make a browser call the gateway, directly or through a name that it controls. */
import { isIP } from 'node:net';
import type { Request, Response } from 'express';
import { LOOPBACK_NAME } from '../access/schemas';
import type { GatewayConfig } from '../access/settings';
import { TokenwayError } from '../client';

const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-real-ip'];

function bare(address = ''): string {
  return address.replace(/^::ffff:|^\[|\]$/g, '');
}

function forbidden(message: string): TokenwayError {
  return new TokenwayError('forbidden', message);
}

/** A gateway with no authentication, whatever its application listens on. */
export function checkIsLocal({ socket, headers }: Request): void {
  if (!LOOPBACK_NAME.test(bare(socket.remoteAddress)) || PROXY_HEADERS.some((header) => header in headers))
    throw forbidden('The gateway has no authentication, and so serves only the machine that it runs on.');
}

export class Origins {
  private readonly hosts: Set<string>;
  private readonly own: string | undefined;
  private readonly others: readonly string[];

  constructor({ url, hosts = [], origins = [] }: GatewayConfig) {
    const address = url === undefined ? undefined : new URL(url);
    this.hosts = new Set(
      [...hosts, ...(address ? [address.hostname] : [])].map((host) => host.toLowerCase()),
    );
    this.own = address?.origin;
    this.others = origins;
  }

  /** A probe calls by whatever address leads here, and an address is no name that a page could control. */
  checkHost({ headers, socket }: Request, isProbe: boolean): void {
    const [, host = ''] = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/.exec(headers.host?.toLowerCase() ?? '') ?? [];
    const isAddress = isIP(bare(host)) !== 0 && (isProbe || bare(host) === bare(socket.localAddress));
    const isOurs = isAddress || LOOPBACK_NAME.test(host) || this.hosts.has(host);
    if (!isOurs || !URL.canParse(`http://${headers.host ?? ''}`))
      throw forbidden(
        `The gateway does not answer to the Host "${host}". Its names are "gateway.url" and "gateway.hosts" in its configuration.`,
      );
  }

  /** Lets the browser show the answer to a page of another origin, if that is allowed. */
  checkOrigin({ headers: { origin, host } }: Request, response: Response): void {
    response.vary('Origin');
    if (origin === undefined || origin === this.own) return;
    if (this.others.includes(origin))
      return void response.set({
        'Access-Control-Allow-Origin': origin,
        'Access-Control-Allow-Credentials': 'true',
        'Access-Control-Expose-Headers': 'Location, Retry-After, X-Request-Id',
      });
    // The same name without TLS is open to whoever is on the network.
    const isDowngrade = this.own?.replace(/^https:/, 'http:') === origin;
    if (isDowngrade || origin.replace(/^https?:\/\//, '') !== host)
      throw forbidden(
        'The gateway does not answer pages of this Origin. Others than its own are "gateway.origins" in its configuration.',
      );
  }
}
