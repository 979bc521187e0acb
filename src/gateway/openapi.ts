import { STATUS_CODES } from 'node:http';
import { createDocument, type ZodOpenApiOperationObject, type ZodOpenApiPathsObject } from 'zod-openapi';
import { SESSION_COOKIE } from './authentication/sessions';
import { keyHeader } from './idempotency';
import { paramsOf } from './requests';
import type { Route, RouteTable } from './route';
import { problem } from './shapes';

function bodyOf({ body: schema, reads }: Route): ZodOpenApiOperationObject['requestBody'] {
  if (!schema) return undefined;
  if (reads === 'bytes') return { required: true, content: { 'application/octet-stream': {} } };
  const required = !schema.safeParse(reads ? '' : {}).success;
  return { required, content: { [reads ? 'text/plain' : 'application/json']: { schema } } };
}

function operationOf(route: Route, tag: string, suffix: string): ZodOpenApiOperationObject {
  const { name, summary, needs, query, isKeyed, status = 200, answer } = route;
  const isPermission = needs !== 'nothing' && needs !== 'sign-in';
  return {
    operationId: name + suffix,
    summary,
    tags: [tag],
    ...(isPermission && {
      description: `It needs the permission \`${needs}\`${route.process ? ', for all processes or for this one' : ''}.`,
    }),
    ...(needs === 'nothing' && { security: [] }),
    requestParams: { path: paramsOf(route), ...(query && { query }), ...(isKeyed && { header: keyHeader }) },
    requestBody: bodyOf(route),
    responses: {
      [status]: {
        description: STATUS_CODES[status],
        ...(answer && { content: { 'application/json': { schema: answer } } }),
        ...(route.gives && { content: { [route.gives]: { schema: { type: 'string' } } } }),
      },
      default: {
        description: 'A refusal',
        ...(!route.refuse && { content: { 'application/problem+json': { schema: problem } } }),
      },
    },
  };
}

export function openApiOf(table: RouteTable): object {
  const paths: ZodOpenApiPathsObject = {};
  for (const [tag, routes] of Object.entries(table))
    for (const route of routes)
      for (const [index, path] of [route.path, ...(route.aliases ?? [])].entries())
        (paths[path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method] = operationOf(
          route,
          tag,
          index === 0 ? '' : String(index + 1),
        );
  return createDocument({
    openapi: '3.1.0',
    info: { title: 'Tokenway', version: '1', license: { name: 'Apache-2.0', identifier: 'Apache-2.0' } },
    tags: Object.keys(table).map((name) => ({ name })),
    security: [{ password: [] }, { token: [] }, { session: [] }],
    components: {
      securitySchemes: {
        password: { type: 'http', scheme: 'basic' },
        token: { type: 'http', scheme: 'bearer', description: "An API token, a JWT, or a session's token." },
        session: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
      },
    },
    paths,
  });
}
