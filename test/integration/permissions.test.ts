/** Walks every route. A new one fails this until a file in `route-samples` has a sample for it. */
import { readdirSync } from 'node:fs';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { hashToken } from '../../src/access/api-tokens';
import { openAccess } from '../../src/access/open';
import { PERMISSIONS } from '../../src/access/permissions';
import { Authentication } from '../../src/gateway/authentication';
import { routeTable } from '../../src/gateway/routes';
import { bearer, send } from '../support/http';
import { install, type Installation } from '../support/installation';
import type { Samples } from '../support/route-sample';

const files = readdirSync(`${__dirname}/route-samples`).map((name) =>
  jest.requireActual<Samples>(`./route-samples/${name}`),
);
const samples: Samples['samples'] = Object.assign({}, ...files.map((file) => file.samples));
const access = openAccess({}, '.');
const routes = Object.values(routeTable(access, new Authentication(access, console))).flat();

// Both are called the same, so that only the permission tells them apart.
const tokenWith = (name: string, permissions: string[]) => ({
  user: 'rightful',
  hash: hashToken(name),
  groups: ['clerks', ...permissions],
});
const config = {
  authentication: {
    tokens: [
      { user: 'stranger', hash: hashToken('stranger'), groups: [] },
      ...PERMISSIONS.flatMap((permission) => [
        tokenWith(`only-${permission}`, [permission]),
        // An operator may look at every task.
        tokenWith(
          `all-but-${permission}`,
          PERMISSIONS.filter(
            (each) =>
              each !== permission && each !== 'administer' && (permission !== 'work' || each !== 'operate'),
          ),
        ),
      ]),
    ],
  },
  authorization: {
    roles: {
      user: { users: [] },
      ...Object.fromEntries(PERMISSIONS.map((permission) => [permission, { permissions: [permission] }])),
    },
  },
};

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  const shared = Object.assign({}, ...files.map((file) => file.config));
  site = await install(shared);
  gateway = await startGateway({
    client: site.client,
    config: { ...shared, ...config },
    log: site.log,
    port: 0,
  });
  for (const file of files) await file.prepare?.(site);
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

test('the OpenAPI document, the routes and the samples agree on what there is', async () => {
  const { body } = await send('GET', `${gateway.url}/api/v1/openapi.json`);
  const documented = Object.entries<object>(body.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
  const served = routes.flatMap(({ method, path, aliases = [] }) =>
    [path, ...aliases].map((each) => `${method} ${each.replace(/:(\w+)/g, '{$1}')}`),
  );
  expect(documented.sort()).toEqual(served.sort());
  expect(Object.keys(samples).sort()).toEqual(routes.map(({ name }) => name).sort());
});

test.each(routes)(
  '$method $path',
  async ({ name, method, path, aliases = [], status: usual = 200, answer }) => {
    const [needs, make] = samples[name];
    const { params = {}, query = {}, body, status = usual } = (await make?.(site)) ?? {};
    const call = (token?: string, at = path) =>
      send(
        method.toUpperCase(),
        `${gateway.url}${at.replace(/:(\w+)/g, (_, each) => encodeURIComponent(params[each]))}?${new URLSearchParams(query)}`,
        {
          body,
          headers: token ? bearer(token) : {},
        },
      );

    const isPermission = needs !== 'nothing' && needs !== 'sign-in';
    for (const at of needs === 'nothing' ? [] : [path, ...aliases]) {
      const refused = [undefined, 'forged', ...(isPermission ? ['stranger', `all-but-${needs}`] : [])];
      const statuses = await Promise.all(refused.map(async (token) => (await call(token, at)).status));
      expect(statuses).toEqual([401, 401, 403, 403].slice(0, refused.length));
    }

    const rightful = await call(
      isPermission ? `only-${needs}` : needs === 'sign-in' ? 'stranger' : undefined,
    );
    expect(rightful).toMatchObject({ status });
    // Parsing drops what a schema lacks, so this finds a field that the document leaves out too.
    if (answer && status === usual) expect(answer.parse(rightful.body)).toEqual(rightful.body);
    if (needs === 'sign-in') expect(rightful.body.items ?? []).toEqual([]);
  },
);
