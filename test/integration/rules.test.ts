import path from 'node:path';
import { Worker } from '@temporalio/worker';
import { startGateway, type RunningGateway } from 'tokenway/gateway';
import { workflowBundle } from '../../src/worker/bundle';
import { tokenway } from '../support/cli';
import { eventually } from '../support/eventually';
import { ROOT } from '../support/files';
import { install, type Installation } from '../support/installation';
import { drl, rule, say } from '../support/rules';

const RULES = `package orders;
  global java.util.List seen
  declare Alarm text : String @key end
  query "over"( int $least ) $order : Order( total > $least ) end
  ${rule('note', 'Order( $total : total )', 'if ( seen != null ) seen.add( $total );')}
  ${rule('large', 'Order( total > Order.LARGE )', `${say('"large"')} insertLogical( new Alarm( "large" ) );`)}
  ${rule('share', 'Order( share != null, $share : share )', say('10 / $share'))}`;
const order = (total: number, more = {}) => ({ $type: 'Order', total, ...more });

let site: Installation;
let gateway: RunningGateway;
beforeAll(async () => {
  site = await install(
    { classes: { Order: { constants: { LARGE: 100 } } } },
    { 'limit.historyCount.suggestContinueAsNew': 25, 'history.workflowIdReuseMinimalInterval': '0s' },
  );
  gateway = await startGateway({ client: site.client, log: site.log, port: 0 });
  await site.client.deploy(drl(RULES));
});
afterAll(async () => {
  await gateway.stop();
  await site.stop();
});

async function call(method: string, route: string, body?: unknown) {
  const response = await fetch(`${gateway.url}/api/v1${route}`, {
    method,
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return [response.status, response.status === 204 ? null : await response.json()];
}

test("a deployed rule set runs in one call, with the workers' classes", async () => {
  expect(
    await site.client.rules.execute('orders', [order(5), order(500)], {
      globals: { seen: [] },
      select: 'Alarm',
    }),
  ).toEqual({
    version: 1,
    facts: [{ $type: 'Alarm', text: 'large' }],
    globals: { seen: [5, 500] },
    fired: ['note', 'note', 'large'],
    printed: ['large'],
  });
  await expect(site.client.rules.execute('none', [])).rejects.toMatchObject({
    code: 'not-found',
    message: expect.stringContaining('rule set "none"'),
  });
  expect(await site.client.listProcesses()).toEqual([]);
});

test('a durable session keeps its agenda across continue-as-new, so that nothing fires twice, and each run replays', async () => {
  const session = await site.client.rules.openSession('orders', { globals: { seen: [] } });
  const totals = Array.from({ length: 12 }, (_, index) => 95 + index);
  const handles = await session.insert(totals.map((total) => order(total)));
  for (let turn = 0; turn < totals.length; turn++) expect(await session.fire({ limit: 1 })).toBe(1);
  expect([await session.fire(), await session.fire(), await session.getGlobals()]).toEqual([
    6,
    0,
    { seen: totals },
  ]);
  expect(await session.query('over', 105)).toEqual([{ $least: 105, $order: order(106) }]);

  for (const handle of handles.slice(7)) await session.retract(handle);
  await session.fire();
  expect(await session.facts('Alarm')).toHaveLength(1);
  await session.update(handles[6], { total: 1 });
  expect([await session.fire(), await session.facts('Alarm')]).toEqual([1, []]);
  await session.close();
  await expect(session.insert([order(1)])).rejects.toMatchObject({ code: 'conflict' });

  const runs = () => site.temporal.workflow.list({ query: `WorkflowId = '${session.id}'` });
  await eventually(async () =>
    expect((await site.temporal.workflow.count(`WorkflowId = '${session.id}'`)).count).toBeGreaterThan(3),
  );
  for await (const { error } of Worker.runReplayHistories(
    { workflowBundle: workflowBundle() },
    runs().intoHistories(),
  ))
    expect(error).toBeUndefined();
});

test('a command that is sent twice inserts once, and gives the same handles', async () => {
  const session = await site.client.rules.openSession('orders');
  const twice = [
    await session.insert([order(1)], { id: 'a' }),
    await session.insert([order(1)], { id: 'a' }),
  ];
  expect([twice, await session.facts()]).toEqual([[[1], [1]], [{ handle: 1, fact: order(1) }]]);
});

test('a rule that fails is told to the caller, and the session goes on once its fact is gone', async () => {
  const session = await site.client.rules.openSession('orders', { facts: [order(1, { share: 0 })] });
  await expect(session.fire()).rejects.toMatchObject({
    code: 'rule-failed',
    message: expect.stringMatching(/rules\.drl:\d+:\d+: .*"share"/),
  });
  expect((await site.client.get(session.id)).incidents).toHaveLength(1);
  await session.retract(1);
  expect([await session.fire(), (await site.client.get(session.id)).incidents]).toEqual([0, []]);
});

test('a session that fires at once takes signals, and its timers run with nobody calling', async () => {
  await site.client.rules.deploy(
    'late',
    drl(`declare Late end ${rule('late', 'Order()', 'insert( new Late() );', 'timer( int: 1s )')}`),
  );
  const session = await site.client.rules.openSession('late', { firesAtOnce: true });
  await site.temporal.workflow.getHandle(session.id).signal('insertFacts', { facts: [order(1)] });
  await eventually(async () => expect(await session.facts('Late')).toHaveLength(1));
});

test('a session takes thousands of facts, and fires them over several workflow tasks', async () => {
  const session = await site.client.rules.openSession('orders', {
    facts: Array.from({ length: 4000 }, (_, total) => order(total)),
  });
  expect(await session.fire()).toBe(4000 + 3899);
});

test('the gateway serves both kinds of session', async () => {
  expect(await call('POST', '/deployments?filename=r.drl&ruleSet=other', RULES)).toMatchObject([
    201,
    { ruleSets: [{ ruleSet: 'other', version: 1 }] },
  ]);
  expect(await call('POST', '/rule-sets/other/executions', { facts: [order(500)] })).toMatchObject([
    200,
    { fired: ['note', 'large'] },
  ]);
  expect(await call('POST', '/rule-sets/other/executions', { facts: [{ total: 1 }] })).toMatchObject([
    400,
    { detail: expect.stringContaining('$type') },
  ]);
  expect(
    await call('POST', '/rule-sets/other/executions', { facts: [order(1, { share: 0 })] }),
  ).toMatchObject([422, { code: 'rule-failed' }]);

  expect(await call('POST', '/rule-sets/other/sessions', { id: 's' })).toMatchObject([
    201,
    { id: 's', state: 'active' },
  ]);
  expect(await call('POST', '/instances/s/facts', { facts: [order(1), order(2)] })).toEqual([
    201,
    { handles: [1, 2] },
  ]);
  expect(await call('PATCH', '/instances/s/facts/1', { total: 500 })).toEqual([204, null]);
  expect(await call('DELETE', '/instances/s/facts/2')).toEqual([204, null]);
  expect((await call('DELETE', '/instances/s/facts/2'))[0]).toBe(404);
  expect(await call('POST', '/instances/s/fire')).toEqual([200, { fired: 2 }]);
  expect(await call('GET', '/instances/s/facts?type=Alarm')).toMatchObject([
    200,
    { items: [{ handle: 3, fact: { text: 'large' } }] },
  ]);
  expect(await call('POST', '/instances/s/queries/over', { arguments: [9] })).toMatchObject([
    200,
    { items: [{ $order: order(500) }] },
  ]);
  expect((await call('GET', '/instances/s/trail'))[1].items).toContainEqual(
    expect.objectContaining({ kind: 'rule', rule: 'large', facts: [1] }),
  );
  expect(await call('POST', '/instances/s/close')).toMatchObject([200, { state: 'completed' }]);
});

test('the order example runs from a shell', async () => {
  const shell = async (...args: string[]) =>
    (
      await tokenway(args, {
        cwd: path.join(ROOT, 'definitions/order'),
        env: { TEMPORAL_ADDRESS: site.address },
      })
    ).stdout;
  expect(await shell('deploy', '.')).toMatch(
    /^Deployed "order", version 1\nDeployed the rule set "shop", version 1\nThat is deployment \d+, order\.\n$/,
  );
  expect(await shell('start', 'order', '--id', 'o', '--facts', '@large-order.json')).toMatch(
    /Confirm the order +head-of-sales/,
  );
  expect(await shell('facts', 'o', '--type', 'Order')).toContain('"discount":15');
  expect(await shell('trail', 'o')).toMatch(
    /node +discount \(Grant discounts\)\n.*rule +gold customer, on 2, 1\n/,
  );
  expect(await shell('execute', 'shop', '--focus', 'validation')).toContain('There is no order.');
});

test('facts that are too many for one answer can be read by type', async () => {
  const session = await site.client.rules.openSession('orders');
  for (const $type of ['A', 'B', 'C', 'D', 'E']) await session.insert([{ $type, text: 'x'.repeat(400_000) }]);
  await expect(session.facts()).rejects.toMatchObject({
    code: 'invalid',
    message: expect.stringContaining('of one type'),
  });
  expect(await session.facts('C')).toHaveLength(1);
});
