import { fork, type ChildProcess } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { SignJWT, UnsecuredJWT } from 'jose';
import { startGateway, type AccessConfig, type RunningGateway } from 'tokenway/gateway';
import { hashPassword } from '../../src/identity/passwords';
import { claimPort } from '../../src/worker/embedded/ports';
import { bpmn, flows, mapped } from '../support/bpmn';
import { launch, tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { folderWith } from '../support/files';
import { basic, bearer, send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { describeWith } from '../support/programs';
import { startSlapd } from '../support/slapd';

let site: Installation;
let folder: string;
const gateways: RunningGateway[] = [];
beforeAll(async () => {
  site = await install();
  const password = await hashPassword('pä:ss');
  folder = folderWith({
    'people.yaml': JSON.stringify({
      users: ['ann', 'bob', 'eve', 'root'].map((id) => ({ id, password })),
      groups: ['clerks', 'interns', 'admin'].map((id) => ({ id })),
      memberships: ['ann clerks', 'eve clerks', 'eve interns', 'root admin'].map((each) => ({
        user: each.split(' ')[0],
        group: each.split(' ')[1],
      })),
    }),
    'tokenway.config.json': JSON.stringify(PEOPLE),
  });
  const task = `<userTask id="a">${mapped({ GroupId: 'clerks', ExcludedOwnerId: 'interns' })}</userTask><userTask id="b">${mapped({ ActorId: 'bob' })}</userTask>`;
  await site.deploy(bpmn(task + flows('start a b end'), 'claim'), bpmn(flows('start end'), 'other'));
});
afterAll(async () => {
  await Promise.all(gateways.map((gateway) => gateway.stop()));
  await site.stop();
});

const PEOPLE = {
  identity: { file: 'people.yaml' },
  authorization: { roles: { claimant: { permissions: ['start:claim'], groups: ['clerks'] } } },
};
const [ann, bob, root] = ['ann', 'bob', 'root'].map((user) => basic(user, 'pä:ss'));

async function open(config: AccessConfig, port = 0) {
  const gateway = await startGateway({ client: site.client, config, folder, log: site.log, port });
  gateways.push(gateway);
  const call = (method: string, route: string, headers = {}, body?: unknown) =>
    send(method, `${gateway.url}/api/v1${route}`, { headers, body });
  return { ...gateway, call, whoIs: (headers: object) => call('GET', '/session', headers) };
}

describe('by password', () => {
  test('a user gets their groups and roles, and the headers of a gateway with no authentication count for nothing', async () => {
    const { whoIs } = await open(PEOPLE);
    expect((await whoIs({ ...ann, 'X-Tokenway-Groups': 'admin' })).body).toEqual({
      actor: 'ann',
      groups: ['clerks'],
      roles: ['user', 'claimant'],
      permissions: ['work', 'start:claim'],
    });
    for (const headers of [
      {},
      { 'X-Tokenway-Actor': 'root' },
      basic('ann', ''),
      basic('ann', 'x'),
      basic('nobody', 'pä:ss'),
    ]) {
      const answer = await whoIs(headers);
      expect(answer).toMatchObject({ status: 401, body: { code: 'unauthenticated' } });
      expect(answer.headers.get('www-authenticate')).toMatch(/^Basic realm/);
    }
  });

  test('a session holds as a cookie and as a token, until it expires or its user has left', async () => {
    const { call, whoIs, reconfigure } = await open(PEOPLE);
    const signIn = () => call('POST', '/session', {}, { user: 'ann', password: 'pä:ss' });
    const { body, headers } = await signIn();
    expect(headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Lax/);
    expect((await whoIs({ cookie: `a=b; ${headers.get('set-cookie')!.split(';')[0]}` })).body.actor).toBe(
      'ann',
    );
    expect((await whoIs(bearer(body.token))).body.actor).toBe('ann');
    const [head, , signature] = body.token.split('.');
    const forged = Buffer.from(JSON.stringify({ user: 'root', aud: 'tokenway_session' })).toString(
      'base64url',
    );
    expect((await whoIs(bearer(`${head}.${forged}.${signature}`))).status).toBe(401);

    reconfigure({ ...PEOPLE, authentication: { sessionHours: 0.0001 } });
    const brief = (await signIn()).body.token;
    await eventually(async () => expect((await whoIs(bearer(brief))).body.detail).toMatch(/has ended/));
    expect(() => reconfigure({})).toThrow(/has no authentication/);
    reconfigure({ identity: { file: `${folderWith({ 'none.yaml': 'users: []' })}/none.yaml` } });
    expect((await whoIs(bearer(body.token))).body.detail).toBe('There is no user ann.');
  });

  test('guessing is cut off, for that user alone', async () => {
    const { whoIs } = await open({ ...PEOPLE, gateway: { signInAttempts: 2 } });
    const guesses = await Promise.all([...'abcde'].map((guess) => whoIs(basic('ann', guess))));
    expect(guesses.map(({ status }) => status).sort()).toEqual([401, 401, 429, 429, 429]);
    const { status, headers } = await whoIs(ann);
    expect([status, Number(headers.get('retry-after')) > 800]).toEqual([429, true]);
    expect((await Promise.all([1, 2, 3, 4].map(() => whoIs(bob)))).map((each) => each.status)).toEqual([
      200, 200, 200, 200,
    ]);
  });
});

test('each sees only their own work, and the trail says who did what', async () => {
  const { call } = await open(PEOPLE);
  expect((await call('POST', '/instances', ann, { process: 'other' })).status).toBe(403);
  expect((await call('GET', '/processes', ann)).body.items).toMatchObject([{ process: 'claim' }]);
  const started = await call('POST', '/instances', ann, {
    process: 'claim',
    id: 'c',
    key: 'secret',
    variables: { pay: 'secret' },
  });
  expect(started).toMatchObject({
    status: 201,
    body: { isRedacted: true, waiting: ['a'], tasks: [{ id: 'c:1' }] },
  });
  expect(
    (await call('POST', '/instances', basic('eve', 'pä:ss'), { process: 'claim', id: 'c' })).status,
  ).toBe(409);

  const inboxOf = async (who: object, query = '') =>
    (await call('GET', `/tasks${query}`, who)).body.items?.map(({ id }: { id: string }) => id);
  expect([
    await inboxOf(ann),
    await inboxOf(bob),
    await inboxOf(bob, '?scope=all'),
    await inboxOf(bob, '?instance=c'),
  ]).toEqual([['c:1'], [], [], []]);
  expect([await inboxOf(root), await inboxOf(root, '?scope=all'), await inboxOf(root, '?actor=ann')]).toEqual(
    [[], ['c:1'], ['c:1']],
  );
  expect([
    await inboxOf(ann, '?group=clerks'),
    await inboxOf(basic('eve', 'pä:ss'), '?group=clerks'),
  ]).toEqual([['c:1'], []]);
  for (const route of [
    '/tasks?actor=ann',
    '/tasks?group=clerks',
    '/tasks/c:1',
    '/instances/c',
    '/instances/none',
    '/instances/c/trail',
  ])
    expect([route, (await call('GET', route, bob)).status]).toEqual([route, 403]);
  expect((await call('POST', '/tasks/c:1/complete', bob)).status).toBe(403);

  expect(await call('POST', '/tasks/c:1/delegate', ann, { to: 'bbo' })).toMatchObject({
    status: 400,
    body: { errors: [{ field: 'to' }] },
  });
  expect((await call('POST', '/tasks/c:1/delegate', ann, { to: 'eve' })).body.detail).toMatch(/excluded/);
  const completed = await call('POST', '/tasks/c:1/complete', ann);
  expect(completed.body).toMatchObject({ waiting: ['b'], tasks: [] });
  expect(
    JSON.stringify([started.body, completed.body, (await call('GET', '/instances/c', ann)).body]),
  ).not.toContain('secret');
  expect([await inboxOf(ann), await inboxOf(bob)]).toEqual([[], ['c:2']]);

  expect((await call('POST', '/tasks/c:2/complete', root)).body).toMatchObject({
    state: 'completed',
    variables: { pay: 'secret' },
  });
  const { items } = (await call('GET', '/instances/c/trail?kind=started&kind=command&kind=task', root)).body;
  expect(items.filter((entry: object) => 'by' in entry)).toMatchObject([
    { kind: 'started', by: 'ann' },
    { action: 'complete', task: 'c:1', by: 'ann' },
    { action: 'complete', task: 'c:2', by: 'root' },
  ]);
});

test('the command line knows the same people', async () => {
  const run = async (...args: string[]) => {
    const { stdout, stderr } = await tokenway(args, { cwd: folder, env: { TEMPORAL_ADDRESS: site.address } });
    return stdout + stderr;
  };
  expect(await run('permissions', 'ann')).toMatch(
    /Groups +clerks\nRoles +user, claimant\nPermissions +work, start:claim/,
  );
  expect(await run('start', 'claim', '--id', 'shell', '--as', 'bob')).toMatch(/is active/);
  expect(await run('tasks', '--as', 'anne')).toMatch(/no user "anne"/);
  await eventually(async () =>
    expect(await run('tasks', '--as', 'ann', '--sort', 'due')).toMatch(/shell:1[^]*0 owned, 1 to take/),
  );
  expect(await run('complete', 'shell:1', '--as', 'eve')).toMatch(/is not for eve/);
  await run('cancel', 'shell', '--as', 'root');
  expect(await run('trail', 'shell')).toMatch(/started +version 1, by bob[^]*cancel, by root/);
});

test('a gateway that runs alone notices that a user has left the file', async () => {
  const cwd = folderWith({
    'users.properties': 'tim=pw',
    'tokenway.config.json': '{ "identity": { "users": "users.properties" } }',
  });
  const gateway = await launch(['gateway', '--port', '0'], /gateway is at/, {
    cwd,
    env: { TEMPORAL_ADDRESS: site.address },
  });
  try {
    const url = `${/http:\/\/localhost:\d+/.exec(gateway.output())![0]}/api/v1/session`;
    const { token } = (await send('POST', url, { body: { user: 'tim', password: 'pw' } })).body;
    expect((await send('GET', url, { headers: bearer(token) })).status).toBe(200);
    writeFileSync(`${cwd}/users.properties`, '');
    await eventually(async () =>
      expect((await send('GET', url, { headers: bearer(token) })).status).toBe(401),
    );
  } finally {
    expect(await gateway.end('SIGTERM')).toBe(0);
  }
});

test('an API token stands for a person or a program, until it expires', async () => {
  const made = await Promise.all(
    [['ann'], ['robot', '--group', 'developer', '--days', '1'], ['gone'], ['bob']].map(async (args) =>
      JSON.parse((await tokenway(['token', ...args, '--json'])).stdout),
    ),
  );
  made[3].entry.expires = '2020-01-01';
  const { whoIs } = await open({
    ...PEOPLE,
    authentication: { password: false, tokens: made.map(({ entry }) => entry) },
  });
  expect(await Promise.all(made.map(async ({ token }) => (await whoIs(bearer(token))).body))).toMatchObject([
    { actor: 'ann', groups: ['clerks'] },
    { actor: 'robot', roles: ['user', 'developer'] },
    { status: 401, detail: 'There is no user gone.' },
    { status: 401, detail: 'The token has expired.' },
  ]);
  expect([(await whoIs(bearer(made[0].entry.hash))).status, (await whoIs(ann)).status]).toEqual([401, 401]);
});

test('a JWT counts only with the right key, issuer, audience and time', async () => {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const pem = publicKey.export({ type: 'spki', format: 'pem' }) as string;
  const jwt = { issuer: 'us', audience: 'tokenway', publicKey: pem, groupsClaim: 'realm.roles' };
  const { whoIs } = await open({ ...PEOPLE, authentication: { jwt } });
  const claims = { iss: 'us', aud: 'tokenway', sub: 'ann', exp: 2 ** 32, realm: { roles: ['reader'] } };
  const signed = (more: object, key: Parameters<SignJWT['sign']>[0] = privateKey, alg = 'ES256') =>
    new SignJWT({ ...claims, ...more }).setProtectedHeader({ alg }).sign(key);

  expect((await whoIs(bearer(await signed({})))).body).toMatchObject({
    actor: 'ann',
    groups: ['reader', 'clerks'],
  });
  const bad = [
    ...[
      { iss: 'them' },
      { aud: 'another' },
      { exp: 1 },
      { exp: undefined },
      { nbf: 2 ** 32 },
      { sub: undefined },
    ].map((more) => signed(more)),
    signed({}, generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey),
    signed({}, Uint8Array.from(Buffer.from(pem)), 'HS256'),
    new UnsecuredJWT(claims).encode(),
    'nonsense',
  ];
  expect(await Promise.all(bad.map(async (token) => (await whoIs(bearer(await token))).status))).toEqual(
    bad.map(() => 401),
  );
});

test("the application's own authentication and authorization have their say, and a failure of either grants nothing", async () => {
  const { call, whoIs } = await open({
    authentication: {
      custom({ headers: { 'x-badge': badge } }) {
        if (badge === 'torn') throw new Error('The reader is broken.');
        return typeof badge === 'string' ? { actor: badge } : null;
      },
    },
    authorization: {
      decide({ person, permission, process, byRoles }) {
        if (person.actor === 'odd') throw new Error('The policy is broken.');
        if (person.actor === 'most') return permission !== 'administer' && process !== 'other';
        return byRoles || (permission === 'start' && process === person.actor);
      },
    },
  });
  const start = async (badge: string) =>
    (await call('POST', '/instances', { 'X-Badge': badge }, { process: 'other' })).status;
  expect(await Promise.all(['other', 'ann', 'most', 'torn', 'odd'].map(start))).toEqual([
    201, 403, 403, 503, 503,
  ]);
  await eventually(async () =>
    expect((await site.client.listInstances({ process: 'other' })).items).toHaveLength(1),
  );
  const { items } = (await call('GET', '/instances', { 'X-Badge': 'most' })).body;
  expect(new Set(items.map(({ process }: { process: string }) => process))).toEqual(new Set(['claim']));
  expect((await whoIs({})).status).toBe(401);
});

describe('with an OpenID provider', () => {
  let provider: ChildProcess;
  let issuer: string;
  let gateway: Awaited<ReturnType<typeof open>>;
  const configOf = () => ({
    authentication: {
      oidc: {
        issuer,
        clientId: 'tokenway',
        clientSecret: 'its secret',
        scope: 'openid profile',
        userClaim: 'preferred_username',
      },
      jwt: { issuer, audience: 'tokenway' },
    },
  });
  beforeAll(async () => {
    const port = await claimPort(0, '');
    provider = fork(
      `${__dirname}/../support/oidc-provider.mjs`,
      [`http://localhost:${port}/auth/oidc/callback`],
      { stdio: 'ignore' },
    );
    [issuer] = await once(provider, 'message');
    gateway = await open(configOf(), port);
  });
  afterAll(() => void provider.kill('SIGKILL'));

  /** Does what a browser and its user would, up to the address that the provider sends them back to. */
  async function visitProvider() {
    const jar = new Map<string, string>();
    const visit = async (url: string, body?: string) => {
      const headers = {
        cookie: [...jar.values()].join('; '),
        'content-type': 'application/x-www-form-urlencoded',
      };
      const answer = await send(body ? 'POST' : 'GET', url, { headers, body });
      for (const cookie of answer.headers.getSetCookie()) jar.set(cookie.split('=')[0], cookie.split(';')[0]);
      return answer;
    };
    let url = `${gateway.url}/auth/oidc?next=/api/v1/session`;
    while (!url.includes('/auth/oidc/callback?')) {
      let answer = await visit(url);
      if (answer.status === 200)
        answer = await visit(
          url,
          `prompt=${/name="prompt" value="(\w+)"/.exec(answer.body)![1]}&login=Cleo&password=x`,
        );
      url = new URL(answer.headers.get('location')!, url).href;
    }
    return { callback: url, visit };
  }

  test('a person signs in there, and comes back with their groups', async () => {
    const { callback, visit } = await visitProvider();
    const next = (await visit(callback)).headers.get('location')!;
    expect((await visit(next)).body).toMatchObject({ actor: 'cleo', groups: ['clerks'] });
  });

  test("a callback counts only in the browser that began it, with the provider's code, and leads nowhere else", async () => {
    const { callback, visit } = await visitProvider();
    expect((await send('GET', callback)).status).toBe(401);
    expect((await visit(callback.replace('state=', 'state=x'))).status).toBe(401);
    expect((await visit(callback.replace('code=', 'code=x'))).body.detail).toBe(
      'The sign-in has failed: invalid_grant.',
    );
    expect((await send('GET', `${gateway.url}/auth/oidc?next=//elsewhere.example`)).status).toBe(400);
  });

  test("a program's token is checked by the provider's keys, and not at all while that is down", async () => {
    const headers = {
      ...basic('tokenway', 'its+secret'),
      'content-type': 'application/x-www-form-urlencoded',
    };
    const { body } = await send('POST', `${issuer}/token`, {
      headers,
      body: 'grant_type=client_credentials&resource=urn:tokenway',
    });
    expect((await gateway.whoIs(bearer(body.access_token))).body.actor).toBe('tokenway');
    provider.kill('SIGKILL');
    await once(provider, 'exit');
    gateway.reconfigure(configOf());
    expect([
      (await gateway.whoIs(bearer(body.access_token))).status,
      (await send('GET', `${gateway.url}/auth/oidc`)).status,
    ]).toEqual([503, 503]);
  });
});

describeWith('slapd', 'with OpenLDAP', () => {
  test('staff sign in from the directory, and get 503 while it hangs or is down', async () => {
    const slapd = await startSlapd({
      'uid=ann': { objectClass: 'inetOrgPerson', uid: 'ann', cn: 'Ann', sn: 'Ann', userPassword: 'pw' },
      'cn=operator': { objectClass: 'groupOfNames', cn: 'operator', member: 'uid=ann,dc=example,dc=org' },
    });
    try {
      const ldap = {
        'ldap.url': slapd.url,
        'ldap.bind.user': 'cn=admin,dc=example,dc=org',
        'ldap.bind.pwd': 'admin-secret',
        'ldap.user.ctx': 'dc=example,dc=org',
        'ldap.role.ctx': 'dc=example,dc=org',
        'ldap.user.filter': '(uid={0})',
        'ldap.role.filter': '(cn={0})',
        'ldap.user.roles.filter': '(member={0})',
      };
      const { call, whoIs } = await open({ identity: { ldap } });
      expect((await whoIs(basic('ANN', 'pw'))).body).toMatchObject({
        actor: 'ann',
        roles: ['user', 'operator'],
      });
      expect([(await whoIs(basic('ann', ''))).status, (await whoIs(basic('a*', 'pw'))).status]).toEqual([
        401, 401,
      ]);
      const { token } = (await call('POST', '/session', {}, { user: 'ann', password: 'pw' })).body;
      for (const signal of ['SIGSTOP', 'SIGKILL'] as const) {
        slapd.server.kill(signal);
        const answers = await Promise.all([basic('ann', 'pw'), bearer(token)].map(whoIs));
        expect(answers).toMatchObject([{ status: 503 }, { status: 503 }]);
        expect(answers[0].body.detail).not.toContain(slapd.url);
      }
    } finally {
      slapd.server.kill('SIGKILL');
    }
  });
});
