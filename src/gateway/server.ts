import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import type { Express } from 'express';
import { pino } from 'pino';
import { LOOPBACK_NAME } from '../access/schemas';
import type { AccessConfig } from '../access/settings';
import { TokenwayError } from '../client';
import type { User } from '../identity/identity';
import { messageOf } from '../model/diagnostics';
import { hasAuthentication } from './authentication';
import { Attempts } from './authentication/attempts';
import { buildGateway, type GatewayOptions } from './gateway';

export interface StartGatewayOptions extends GatewayOptions {
  /** By default 3000. With 0, any that is free. */
  port?: number;
  /** The address to listen on. By default loopback, and any other needs authentication. */
  host?: string;
}

export interface RunningGateway {
  url: string;
  /** Takes new users, roles and ways of signing in without a restart. */
  reconfigure(config: AccessConfig): void;
  /** Takes no more requests, and resolves once those under way are answered, or after 25 seconds. */
  stop(): Promise<void>;
}

/** Within the 30 seconds that Kubernetes gives a pod. */
const DRAIN = 25_000;

export function checkMayListen(host: string, config: AccessConfig = {}): void {
  if (!LOOPBACK_NAME.test(host) && !hasAuthentication(config))
    throw new TokenwayError(
      'invalid',
      `The gateway will not listen on "${host}" without authentication. Give the configuration an "identity" or an "authentication".`,
    );
}

/** Runs the gateway alone. It resolves once that is listening. */
export async function startGateway({
  port = 3000,
  host = '127.0.0.1',
  log = pino(),
  ...options
}: StartGatewayOptions): Promise<RunningGateway> {
  const attempts = new Attempts<User>();
  let isGuarded = false;
  const configure = (config: AccessConfig = {}): Express => {
    // An editor can leave a file empty for a moment, and a branch can lack it.
    if (isGuarded && !hasAuthentication(config))
      throw new TokenwayError(
        'invalid',
        'The new configuration has no authentication. Restart the gateway if that is meant.',
      );
    checkMayListen(host, config);
    const built = buildGateway({ ...options, config, log }, attempts);
    isGuarded = hasAuthentication(config);
    return built;
  };
  let app = configure(options.config);
  const underWay = new Set<ServerResponse>();
  const server = createServer((request, response) => {
    underWay.add(response.once('close', () => underWay.delete(response)));
    if (!server.listening) response.setHeader('Connection', 'close');
    void app(request, response);
  });
  // Longer than a load balancer keeps its idle connections, so that it never picks one that is being closed.
  server.keepAliveTimeout = 65_000;
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new TokenwayError(
      'unavailable',
      `The gateway cannot listen on port ${port} of ${host}: ${messageOf(error)}.`,
    );
  });

  const name = ['127.0.0.1', '0.0.0.0', '::'].includes(host)
    ? 'localhost'
    : isIPv6(host)
      ? `[${host}]`
      : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    reconfigure: (config) => void (app = configure(config)),
    async stop(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const response of underWay) if (!response.headersSent) response.setHeader('Connection', 'close');
      const timer = setTimeout(() => server.closeAllConnections(), DRAIN);
      // A browser opens connections in advance, which Node does not count as idle.
      await Promise.all([...underWay].map((response) => once(response, 'close')));
      if (underWay.size === 0) server.closeAllConnections();
      await closed;
      clearTimeout(timer);
    },
  };
}
