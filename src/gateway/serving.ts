/** What every request goes through, in order. */
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import type { Request, Response } from 'express';
import helmet from 'helmet';
import type { GatewayConfig } from '../access/settings';
import { TokenwayError, type TokenwayClient } from '../client';
import { messageOf } from '../model/diagnostics';
import type { Log } from '../worker/log';
import type { Authentication } from './authentication';
import { Caller } from './caller';
import { keyOf } from './idempotency';
import { checkIsLocal, Origins } from './origins';
import { Problem, problemOf } from './problems';
import { inputReader } from './requests';
import type { Call, Route } from './route';

const REQUEST_ID = 'X-Request-Id';
const PROBES = ['/healthz', '/readyz'];

const secureHeaders = promisify(
  helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: { defaultSrc: ["'none'"], frameAncestors: ["'none'"] },
    },
    // The rest of the domain is not the gateway's to speak for.
    strictTransportSecurity: { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
  }),
);

export class Serving {
  private readonly origins: Origins;
  private readonly readInputs: ReturnType<typeof inputReader>;

  constructor(
    private readonly client: TokenwayClient,
    private readonly authentication: Authentication,
    private readonly log: Log,
    config: GatewayConfig = {},
  ) {
    this.origins = new Origins(config);
    this.readInputs = inputReader(config.maxBodyBytes);
  }

  async serve(route: Route, request: Request, response: Response): Promise<void> {
    const given = request.get(REQUEST_ID) ?? '';
    const requestId = /^[\w.:=-]{1,128}$/.test(given) ? given : randomUUID();
    const { method, baseUrl, path } = request;
    const [begunAt, isProbe] = [performance.now(), PROBES.includes(route.path)];
    let caller = Caller.NOBODY;
    let failure: unknown;
    try {
      response.set({ [REQUEST_ID]: requestId, 'Cache-Control': 'no-store' });
      await secureHeaders(request, response);
      if (!this.authentication.isOn && !isProbe) checkIsLocal(request);
      this.origins.checkHost(request, isProbe);
      this.origins.checkOrigin(request, response);
      if (route.needs !== 'nothing') caller = await this.authentication.callerOf(request);
      await this.answer(route, caller, request, response);
    } catch (error) {
      failure = error;
      refuse(route, this.authentication.isOn ? withoutInternals(error) : error, requestId, response);
    }

    const { statusCode: status } = response;
    const ms = Math.round(performance.now() - begunAt);
    const entry = {
      requestId,
      method,
      path: baseUrl + path,
      status,
      ms,
      actor: caller.person?.actor,
      address: request.ip,
    };
    const line = `${method} ${entry.path} ${status}`;
    if (status === 500) this.log.error({ ...entry, err: failure }, line);
    else if (status > 500)
      this.log.warn(
        entry,
        `${line}: ${messageOf(failure instanceof Problem ? (failure.cause ?? failure) : failure)}`,
      );
    else if (!isProbe) this.log.info(entry, line);
  }

  private async answer(route: Route, caller: Caller, request: Request, response: Response): Promise<void> {
    const { needs, status = 200 } = route;
    const permission = needs === 'nothing' || needs === 'sign-in' ? undefined : needs;
    const hasForAll = permission === undefined || (await caller.may(permission));
    // Nothing is read for a caller whom it could not help.
    if (!hasForAll && !route.process) throw caller.lacking(permission);
    const goesByProcess =
      permission !== undefined && route.process !== undefined && !(hasForAll && caller.isUniform);
    const inputs = await this.readInputs(route, request, response);
    const { person } = caller;
    const call: Call = {
      ...inputs,
      client: person ? this.client.as(person) : this.client,
      caller,
      key: route.isKeyed ? keyOf(request, person?.actor) : undefined,
      request,
      response,
    };
    const handle = async (): Promise<unknown> => {
      if (goesByProcess && !(await caller.may(permission, await processOf(route, call))))
        throw caller.lacking(permission);
      return route.handle(call);
    };
    response.status(status);
    const answer = await (needs === 'nothing' ? handle() : this.client.unlessDown(handle));
    if (response.headersSent) return;
    if (answer === undefined) response.end();
    else response.json(answer);
  }
}

/** Whether something exists is not for a stranger to learn. */
async function processOf(route: Route, call: Call): Promise<string | undefined> {
  try {
    return await route.process?.(call);
  } catch (error) {
    if (error instanceof TokenwayError && error.code === 'not-found') return undefined;
    throw error;
  }
}

/** Where Temporal is, and what to do about it, is for the log. */
function withoutInternals(error: unknown): unknown {
  return error instanceof TokenwayError && error.code === 'unavailable'
    ? new TokenwayError(
        'unavailable',
        'The workflow engine does not answer just now. A command may still take effect.',
      )
    : error;
}

function refuse(route: Route, error: unknown, requestId: string, response: Response): void {
  if (response.headersSent) return void response.destroy();
  const problem = problemOf(error, requestId);
  if (problem.status === 503) response.set('Retry-After', '5');
  if (error instanceof Problem) response.set(error.extras.headers ?? {});
  response.status(problem.status);
  if (route.refuse) route.refuse(problem, response);
  else response.type('application/problem+json').json(problem);
}
