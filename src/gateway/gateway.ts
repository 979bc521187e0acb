import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { pino } from 'pino';
import { openAccess } from '../access/open';
import type { AccessConfig } from '../access/settings';
import { TokenwayError, type TokenwayClient } from '../client';
import type { Extensions } from '../client/link';
import type { User } from '../identity/identity';
import type { Log } from '../worker/log';
import { Workspace } from '../workspace/workspace';
import { Authentication } from './authentication';
import type { Attempts } from './authentication/attempts';
import { ASSET_PATH, serveAsset } from './console/assets';
import { pageServer, wantsPage } from './console/page';
import { Problem } from './problems';
import { API, type Route } from './route';
import { routeTable } from './routes';
import { Serving } from './serving';

export interface GatewayOptions {
  client: TokenwayClient;
  /** A worker's whole configuration will do. With no `identity` or `authentication`, only this machine is served. */
  config?: AccessConfig & Extensions;
  /** What the configuration's paths are relative to. By default, the working folder. */
  folder?: string;
  /** Gets a line for each request. By default, pino on standard output. */
  log?: Log;
}

/** Stands in where a request has no route, so that it is checked, answered and logged like any other. */
function noRoute(handle: Route['handle']): Route {
  return { method: 'get', path: '', name: '', summary: '', needs: 'nothing', handle };
}

const NOT_FOUND = noRoute(({ request: { method, originalUrl } }) => {
  throw new TokenwayError('not-found', `There is no route ${method} ${originalUrl.replace(/\?.*/s, '')}.`);
});

function otherMethods(routes: Route[]): Route {
  const allowed = routes.map(({ method }) => method.toUpperCase()).join(', ');
  return noRoute(({ request, response }) => {
    if (request.method !== 'OPTIONS')
      throw new Problem(405, 'invalid', `This route takes ${allowed}, and not ${request.method}.`, {
        headers: { Allow: allowed },
      });
    response.status(204).set({
      Allow: allowed,
      'Access-Control-Allow-Methods': allowed,
      'Access-Control-Allow-Headers': request.get('Access-Control-Request-Headers') ?? '',
      'Access-Control-Max-Age': '600',
    });
  });
}

/** The HTTP API and the console, as an express application that can be mounted in another. */
export function createGateway(options: GatewayOptions): Express {
  return buildGateway(options);
}

/** `attempts` are those of the gateway that it takes the place of. */
export function buildGateway(
  { client, config = {}, folder = process.cwd(), log = pino() }: GatewayOptions,
  attempts?: Attempts<User>,
): Express {
  const access = openAccess(config, folder);
  client.extend(config);
  const authentication = new Authentication(access, log, attempts);
  const workspace = access.config.workspace && new Workspace(access.config.workspace, folder);
  const serving = new Serving(client, authentication, log, access.config.gateway);
  const serve =
    (route: Route): RequestHandler =>
    (request, response) =>
      serving.serve(route, request, response);

  const app = express().disable('x-powered-by').disable('etag');
  if (config.gateway?.trustProxy !== undefined) app.set('trust proxy', config.gateway.trustProxy);
  let isMounted = false;
  app.on('mount', () => (isMounted = true));
  // At the root of an application, what is not plainly the gateway's is the application's.
  const unlessShared: RequestHandler = (request, _, next) =>
    next(isMounted && request.baseUrl === '' ? 'route' : undefined);

  const { origins = [], frameAncestors = [] } = config.gateway ?? {};
  const page = serve(noRoute(pageServer(authentication.sessions, [...origins, ...frameAncestors])));
  const ifPage: RequestHandler = (request, _, next) => next(wantsPage(request) ? undefined : 'route');
  app.get('/', unlessShared, ifPage, page).get(ASSET_PATH, unlessShared, serve(noRoute(serveAsset)));

  const guardsOf = (path: string): RequestHandler[] =>
    ['/', '/metrics'].includes(path) ? [unlessShared] : [];
  const byPath = new Map<string, Route[]>();
  for (const route of Object.values(routeTable(access, authentication, workspace)).flat())
    for (const path of [route.path, ...(route.aliases ?? [])]) {
      app[route.method](path, ...guardsOf(path), serve(route));
      if (path !== '/') byPath.set(path, [...(byPath.get(path) ?? []), route]);
    }
  for (const [path, routes] of byPath) app.all(path, ...guardsOf(path), serve(otherMethods(routes)));
  const unreadable: ErrorRequestHandler = (error: Error, request, response, next) =>
    error instanceof URIError
      ? serving.serve(
          noRoute(() => Promise.reject(error)),
          request,
          response,
        )
      : next(error);
  return app
    .use(API, serve(NOT_FOUND))
    .get('/{*rest}', unlessShared, ifPage, page)
    .all('/{*rest}', unlessShared, serve(NOT_FOUND))
    .use(unreadable);
}
