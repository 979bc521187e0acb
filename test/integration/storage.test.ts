import { readFileSync } from 'node:fs';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { documents, folderStore, postgresRows, type Row, type RowStrategy } from 'tokenway/storage';
import { hashToken } from '../../src/access/api-tokens';
import { bpmn, catching, flow, flows, mapped, on, output, property, work } from '../support/bpmn';
import { tokenway } from '../support/cli';
import { folderWith, ROOT } from '../support/files';
import { bearer, send } from '../support/http';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';
import { startPostgres } from '../support/postgres';
import { describeWith } from '../support/programs';

const SCHEMA = `
  CREATE TABLE orders (
    id bigserial PRIMARY KEY, customer text NOT NULL, total numeric(30, 2), placed_at timestamp, due date,
    lines jsonb, tags text[], status text DEFAULT 'new');
  CREATE TABLE "odd ""name" (code text PRIMARY KEY, label text, hidden text)`;
const TABLES = {
  Order: { table: 'orders', shows: ['total'] },
  'com.acme.Part': { table: 'public.odd "name', key: 'number', columns: { number: 'code', title: 'label' } },
};

const PROCESSES = [
  jpdl(
    `<decision name="a"><transition to="end"/><transition to="raise"><condition>#{order.total > 100}</condition></transition></decision>
    <node name="raise"><action class="Raise"/><transition to="b"/></node><state name="b"><transition to="end"/></state>`,
    'ordering',
  ),
  bpmn(
    `${property('file', 'Person')}<userTask id="a">${mapped({ ActorId: '#{clerk}', file: '$file' }, { reply: 'reply' })}</userTask>
    ${catching('b', on.message('m') + output('data', 'sent'))}${flows('start a b end')}`,
    'review',
  ),
  bpmn(
    `${property('number', 'Integer')}${work('a', 'Find', mapped({ number: '$number' }, { order: 'order' }))}${flow('start', 'a')}`,
    'finding',
  ),
];

describeWith('initdb', 'values stored outside', () => {
  const folder = folderWith();
  let database: Awaited<ReturnType<typeof startPostgres>>;
  let rows: RowStrategy;
  let site: Installation;
  let gateway: RunningGateway;
  let failures = 0;

  beforeAll(async () => {
    database = await startPostgres(SCHEMA);
    rows = postgresRows({ connection: database.url, tables: TABLES });
    const storage = [documents(folderStore(folder)), rows];
    // The row has been written, and its writer does not hear so.
    const { store } = rows;
    rows.store = (...args) =>
      store(...args).then((key) => (failures-- > 0 ? Promise.reject(new Error('Lost.')) : key));
    site = await install({
      storage,
      handlers: {
        Raise: {
          attempts: 2,
          retryDelaySeconds: 0.01,
          async execute(context) {
            const order = context.getVariable<Row & { total: number }>('order');
            if (order.customer === 'unlucky' && order.total === 200) failures = 1;
            await database.query(`UPDATE orders SET status = 'seen' WHERE id = $1`, order.id);
            order.total += 5;
            context.leaveNode();
          },
        },
      },
      workItems: {
        Find: async ({ parameters }) => ({ order: await rows.find('Order', parameters.number as number) }),
      },
    });
    await site.deploy(...PROCESSES);
    const tokens = Object.entries({ ann: ['starter'], bob: ['starter'], rita: ['reader'] });
    const config = {
      storage,
      authentication: { tokens: tokens.map(([user, groups]) => ({ user, groups, hash: hashToken(user) })) },
      authorization: { roles: { starter: { permissions: ['start', 'publish'] } } },
    };
    gateway = await startGateway({ client: site.client, config, log: site.log, port: 0 });
  });
  afterAll(async () => {
    await gateway.stop();
    await site.stop();
    await rows.close();
    await database.stop();
  });

  const as = (user: string, method: string, path: string, body?: unknown, headers = {}) =>
    send(method, `${gateway.url}/api/v1${path}`, { body, headers: { ...bearer(user), ...headers } });
  const startAs = (user: string, variables: object) =>
    as(user, 'POST', '/instances', { process: 'review', variables: { clerk: user, ...variables } });
  const order = (customer: string, more = {}) => ({ $type: 'Order', customer, total: 200, ...more });
  const ordersOf = (customer: string) => database.query('SELECT * FROM orders WHERE customer = $1', customer);
  const historyOf = async (id: string) =>
    JSON.stringify(await site.temporal.workflow.getHandle(id).fetchHistory(), (_, value) =>
      value?.type === 'Buffer'
        ? Buffer.from(value.data).toString()
        : value?.data && value.metadata
          ? Buffer.from(value.data, 'base64').toString()
          : value,
    );

  test('a record becomes a row, a condition sees what is shown, and a handler writes only what it changes', async () => {
    const given = order('Confidential Ltd', {
      placedAt: new Date('2026-01-05T09:00:00Z'),
      due: '2026-02-01',
      lines: [{ n: 1 }],
      tags: ['a', "b'"],
    });
    const { id } = await site.client.start('ordering', { variables: { order: given } });
    const view = await site.client.idle(id);
    expect(view.waiting).toEqual(['b']);
    expect(view.variables.order).toEqual({
      $type: 'Order',
      id: expect.any(Number),
      total: 205,
      $stored: expect.any(String),
    });
    expect(await historyOf(id)).toContain('$stored');
    expect(await historyOf(id)).not.toContain('Confidential');
    expect((await site.client.getVariables(id, { load: true })).order).toMatchObject({
      ...given,
      total: 205,
      status: 'seen',
    });
    await database.query(`DELETE FROM orders WHERE customer = 'Confidential Ltd'`);
    expect(await site.client.getVariables(id, { load: true })).toEqual({ order: null });
  });

  test("a handler's change counts once, though it is tried again", async () => {
    const { id } = await site.client.start('ordering', { variables: { order: order('unlucky') } });
    expect(await site.client.idle(id)).toMatchObject({ waiting: ['b'], incidents: [] });
    expect(failures).toBeLessThan(0);
    expect(await ordersOf('unlucky')).toMatchObject([{ total: '205.00' }]);
  });

  test('a call that is repeated stores once, and one that is refused leaves no row', async () => {
    const start = (total: number) =>
      site.client.start('review', {
        id: 'once',
        variables: { clerk: 'bob', file: order('once', { total }) },
      });
    await Promise.all([start(1), start(1)]);
    await start(2);
    const complete = (task: string, customer: string) =>
      as(
        'ann',
        'POST',
        `/tasks/${task}/complete`,
        { results: { reply: order(customer) } },
        { 'Idempotency-Key': task },
      );
    const { tasks } = (await startAs('ann', {})).body;
    expect([
      (await complete(tasks[0].id, 'keyed')).status,
      (await complete(tasks[0].id, 'keyed')).status,
    ]).toEqual([200, 200]);
    expect((await complete('once:1', 'refused')).status).toBe(403);
    expect(
      await Promise.all(['once', 'keyed', 'refused'].map(async (each) => (await ordersOf(each)).length)),
    ).toEqual([1, 1, 0]);
  });

  test('code can refer to a row that exists, and a request cannot', async () => {
    const [{ id: number }] = await database.query(
      `INSERT INTO orders (customer) VALUES ('theirs') RETURNING id::int`,
    );
    const { id } = await site.client.start('finding', { variables: { number } });
    expect((await site.client.result(id)).variables.order).toMatchObject({ id: number });
    expect(await rows.find('Order', 'x')).toBeNull();
    const part = { $type: 'Part', number: 'p-1', title: 'bolt' };
    expect((await startAs('ann', { file: part })).status).toBe(201);
    for (const [file, detail] of [
      [order('mine', { id: number }), /The database gives a new Order its "id"/],
      [{ ...part, title: 'nut' }, /duplicate key/],
      [{ ...part, hidden: 'x' }, /has no field "hidden". It has "number", "title"/],
      [order('mine', { total: 'much' }), /"rows" refuses "file": invalid input syntax/],
    ] as const)
      expect((await startAs('bob', { file })).body).toMatchObject({
        status: 400,
        detail: expect.stringMatching(detail),
      });
    expect(await ordersOf('theirs')).toHaveLength(1);
    expect(Object.entries((await rows.find('Part', 'p-1'))!)).toEqual(
      Object.entries({ ...part, $type: 'com.acme.Part' }),
    );
  });

  test('while the database is down a call is unavailable, and afterwards it works', async () => {
    const start = () => site.client.start('review', { id: 'outage', variables: { file: order('outage') } });
    await database.whileDown(() =>
      expect(start()).rejects.toMatchObject({
        code: 'unavailable',
        message: expect.stringContaining('"rows"'),
      }),
    );
    await start();
    expect(await ordersOf('outage')).toHaveLength(1);
  });

  test('a file is for those who may read its instance or its task, and is never a page', async () => {
    const PAGE = '<script>alert(1)</script>';
    const { status, body: file } = await as('ann', 'POST', '/documents?name=pr%C3%BCfung%22.html', PAGE, {
      'Content-Type': 'text/html',
    });
    expect([status, file]).toMatchObject([
      201,
      { contentType: 'text/html', size: PAGE.length, version: '1.0' },
    ]);
    const { id, tasks } = (await startAs('ann', { file })).body;
    const [ofInstance, ofTask] = [
      `/instances/${id}/documents/file`,
      `/tasks/${tasks[0].id}/documents/${file.id}`,
    ];
    const statuses = (path: string) =>
      Promise.all(['ann', 'bob', 'rita'].map(async (user) => (await as(user, 'GET', path)).status));
    expect(await statuses(ofInstance)).toEqual([403, 403, 200]);
    expect(await statuses(ofTask)).toEqual([200, 403, 403]);
    expect(await statuses(`/instances/once/documents/${file.id}`)).toEqual([403, 403, 404]);
    const { body, headers } = await as('ann', 'GET', ofTask);
    expect(body).toBe(PAGE);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': expect.stringMatching(/^attachment; filename=/),
      'content-security-policy': expect.stringMatching(/^sandbox/),
      'x-content-type-options': 'nosniff',
    });

    const { body: reply } = await as('ann', 'POST', `${ofTask}/versions?versioning=minor`, 'better');
    expect((await as('rita', 'GET', `${ofInstance}?version=1.1`)).status).toBe(404);
    await as('ann', 'POST', `/tasks/${tasks[0].id}/complete`, { results: { reply } });
    expect((await as('rita', 'GET', `/instances/${id}/documents/${file.id}`)).body).toBe('better');
    expect((await as('rita', 'GET', `/instances/${id}/documents/reply?version=1.0`)).body).toBe(PAGE);
    expect((await as('rita', 'GET', `/instances/${id}/documents/reply/versions`)).body.items).toMatchObject([
      { version: '1.0', modifiedBy: 'ann' },
      { version: '1.1' },
    ]);
  });

  test("nobody uploads a version over somebody else's that they do not have", async () => {
    const file = await site.client.storage.upload({ name: 'shared.txt', content: 'first' });
    const reviser = async (clerk: string) => {
      const { tasks } = await site.client.start('review', { variables: { clerk, file } });
      return async () =>
        (await as(clerk, 'POST', `/tasks/${tasks[0].id}/documents/file/versions`, clerk)).status;
    };
    const [ann, bob] = [await reviser('ann'), await reviser('bob')];
    expect([await ann(), await ann(), await bob()]).toEqual([201, 201, 409]);
  });

  test("a person cannot bring in somebody else's reference, even a true one", async () => {
    const uploaded = (await as('ann', 'POST', '/documents?name=a.txt', 'private')).body;
    const [anns] = (await startAs('ann', { file: order('anns') })).body.tasks;
    const bobs = (await startAs('bob', {})).body;
    for (const file of [uploaded, anns.inputs.file])
      for (const [path, body] of [
        ['/instances', { process: 'review', variables: { deep: [file] } }],
        ['/instances', { process: 'review', facts: [file] }],
        [`/tasks/${bobs.tasks[0].id}/save`, { results: { file } }],
        ['/events', { message: 'm', instance: bobs.id, data: file }],
        ['/events', { message: 'm', correlationKey: bobs.id, data: file }],
      ] as const)
        expect((await as('bob', 'POST', path, body)).body).toMatchObject({
          status: 403,
          detail: expect.stringContaining('not for bob to pass on'),
        });

    expect((await as('ann', 'GET', `/tasks/${anns.id}/values`)).body.inputs.file).toMatchObject({
      customer: 'anns',
    });
    const complete = () =>
      as(
        'ann',
        'POST',
        `/tasks/${anns.id}/complete`,
        { results: { reply: anns.inputs.file } },
        { 'Idempotency-Key': 'k' },
      );
    expect([(await complete()).status, (await complete()).status]).toEqual([200, 200]);
    await as('ann', 'POST', '/events', { message: 'm', correlationKey: anns.instance, data: uploaded });
    expect((await site.client.result(anns.instance)).variables).toMatchObject({
      reply: anns.inputs.file,
      sent: { id: uploaded.id },
    });
  });

  test('a value that is too large, and that nothing accepts, is refused with the way out', async () => {
    const pointer = expect.stringContaining('docs/storing-variables.md');
    for (const big of ['x'.repeat(600_000), 'x'.repeat(2_000_000)]) {
      await expect(site.client.setVariables('once', { big })).rejects.toMatchObject({
        code: 'invalid',
        message: pointer,
      });
      expect((await startAs('ann', { big })).body).toMatchObject({ detail: pointer });
    }
  });

  test('the command line stores a file of any size, and gives it back', async () => {
    const content = Buffer.alloc(3_000_000, 'ÿ\0');
    const cwd = folderWith({
      'scan.pdf': content,
      'tokenway.config.ts': `import { documents, folderStore } from '${ROOT}/dist/src/storage';
        export default { storage: [documents(folderStore('${folder}'))] };`,
    });
    const run = (line: string) => tokenway(line.split(' '), { cwd, env: { TEMPORAL_ADDRESS: site.address } });
    expect(await run('start review --id scanned --file file=scan.pdf')).toMatchObject({ status: 0 });
    const [copy, clash] = await Promise.all([
      run('documents download scanned file --output copy.pdf'),
      run('documents download scanned file'),
    ]);
    expect(copy.stdout).toBe('Saved version 1.0 as copy.pdf.\n');
    expect(readFileSync(`${cwd}/copy.pdf`).equals(content)).toBe(true);
    expect(clash).toMatchObject({ status: 1, stderr: expect.stringContaining('scan.pdf cannot be written') });
  });
});
