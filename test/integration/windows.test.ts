import { spawn } from 'node:child_process';
import path from 'node:path';
import { Worker } from '@temporalio/worker';
import type { WindowPolicyProperties, WindowPolicyView } from 'tokenway/client';
import { workflowBundle } from '../../src/worker/bundle';
import { bpmn, flows } from '../support/bpmn';
import { eventually } from '../support/eventually';
import { ROOT } from '../support/files';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const NEVER = '0 0 0 1 1 ? 2099';
const BOARD = 'tokenway/tokenway/windows';
let site: Installation;

beforeAll(async () => {
  const Break = { attempts: 1, execute: () => Promise.reject(new Error('The disk is full')) };
  // Runs hand over early, so that every test meets that.
  site = await install({ handlers: { Break } }, { 'limit.historyCount.suggestContinueAsNew': 120 });
  await site.deploy(
    jpdl('<node name="a"><transition to="end"/></node>', 'quick'),
    jpdl('<state name="a"><transition to="end"/></state>', 'waits'),
    jpdl('<node name="a"><action class="Break"/><transition to="end"/></node>', 'breaks'),
    bpmn(`<endEvent id="bad"><errorEventDefinition errorRef="E"/></endEvent>${flows('start bad')}`, 'errs'),
  );
});
afterAll(() => site.stop());

const put = (name: string, properties: Partial<WindowPolicyProperties>) =>
  site.client.windows.put(name, { workflow_name: 'quick', cron_expression: NEVER, ...properties });
const runsOf = ({ windows }: WindowPolicyView) => windows.flatMap(({ runs }) => runs);
const once = (name: string, expected: object) =>
  eventually(async () => {
    const view = await site.client.windows.get(name);
    expect(view).toMatchObject(expected);
    return view;
  });
const opened = async (name: string, properties: Partial<WindowPolicyProperties>) => {
  await put(name, { duration: '10m', ...properties });
  return site.client.windows.trigger(name);
};
const scheduleOf = (name: string) => site.temporal.schedule.getHandle(`tokenway/tokenway/window/${name}`);

test.concurrent('a Schedule opens the windows, pauses with its policy, and goes with it', async () => {
  const { windows } = site.client;
  await put('often', { cron_expression: '0/2 * * * * ?', inputs: { due: new Date(0), n: 1 } });
  // The first may be the policy's own ring.
  await eventually(async () => expect(runsOf(await windows.get('often')).length).toBeGreaterThan(2));
  expect((await scheduleOf('often').describe()).info.numActionsTaken).toBeGreaterThan(0);
  const paused = await windows.pause('often');
  expect(paused).toMatchObject({ state: 'paused', nextOpening: null });
  expect(await site.client.getVariables(runsOf(paused)[0].id)).toEqual({ due: new Date(0), n: 1 });
  await eventually(async () => expect((await scheduleOf('often').describe()).state.paused).toBe(true));

  expect(await put('often', { cron_expression: '0 0 2 L * ?', time_zone: 'Asia/Tokyo' })).toMatchObject({
    state: 'paused',
    windows: { length: paused.windows.length },
  });
  const { nextOpening } = await windows.resume('often');
  expect(nextOpening).toMatch(/T17:00:00/);
  await eventually(async () =>
    expect((await scheduleOf('often').describe()).info.nextActionTimes[0]).toEqual(new Date(nextOpening!)),
  );

  await windows.delete('often');
  await expect(scheduleOf('often').describe()).rejects.toThrow();
  await expect(windows.get('often')).rejects.toMatchObject({ code: 'not-found' });
  expect(await put('often', {})).toMatchObject({ state: 'idle', windows: [] });
});

test.concurrent('a timer of the type int fires once, or with its period', async () => {
  await put('at once', { timer_type: 'int', cron_expression: '0s' });
  await put('periodic', { timer_type: 'int', cron_expression: '1s 2s' });
  const { windows } = await eventually(async () => {
    const view = await site.client.windows.get('periodic');
    expect(view.windows.length).toBeGreaterThan(2);
    return view;
  });
  expect(Date.parse(windows[2].scheduledFor) - Date.parse(windows[0].scheduledFor)).toBe(4_000);
  await site.client.windows.delete('periodic');
  await once('at once', { windows: [{ state: 'succeeded' }], reason: 'Its timer will not fire again.' });
});

test.concurrent('a window says what holds it back, and launches at the event that decides', async () => {
  const { windows, metrics } = site.client;
  await metrics.publish('load', 23);
  await opened('gated', {
    conditions: [`I've got a recent value for metric "load"`, 'Last known metric "load" is <= 10'],
  });
  await once('gated', { state: 'waiting', reason: expect.stringContaining('is <= 10 ("load" was 23') });
  await metrics.publish('load', 18);
  expect(await windows.get('gated')).toMatchObject({
    reason: expect.stringContaining('was 18'),
    conditions: [{ holds: true }, { holds: false, value: 18 }],
    metrics: [
      { label: 'load', received: 2, points: expect.arrayContaining([expect.objectContaining({ max: 23 })]) },
    ],
  });
  expect(await windows.list()).toContainEqual(
    expect.objectContaining({ name: 'gated', reason: expect.stringContaining('was 18') }),
  );
  // As an operator would, from Temporal's own tools.
  await site.temporal.workflow.getHandle(BOARD).signal('metric', { label: 'load', value: 10 });
  await once('gated', { windows: [{ state: 'succeeded', launches: 1, waits: [{ cause: 'conditions' }] }] });
});

test.concurrent('a window launches when a high value has left the average', async () => {
  await put('calm', {
    duration: '10m',
    conditions: ['Average value for metric "heat" during last 1m is < 5'],
  });
  const time = new Date(Date.now() - 57_000);
  await site.client.metrics.publishAll([
    { label: 'heat', value: 90, time },
    { label: 'heat', value: 1 },
  ]);
  await site.client.windows.trigger('calm');
  const [run] = runsOf(await once('calm', { windows: [{ state: 'succeeded' }] }));
  expect(Date.parse(run.startedAt)).toBeGreaterThanOrEqual(time.getTime() + 60_000);
});

test.concurrent(
  'an incident and an error both fail a run, and only the last stuck instance is left',
  async () => {
    const policy = { retry_on_error: true, delay: '0s', max_run: 2 };
    await opened('stuck', { ...policy, workflow_name: 'breaks' });
    await opened('erring', { ...policy, workflow_name: 'errs' });
    await once('erring', {
      windows: [{ state: 'failed', runs: [{}, { error: 'It ended with the error E.' }] }],
    });
    const runs = runsOf(await once('stuck', { windows: [{ state: 'failed', launches: 2 }] }));
    expect(runs[1].error).toContain('The disk is full');
    expect(await Promise.all(runs.map(async ({ id }) => (await site.client.get(id)).state))).toEqual([
      'aborted',
      'active',
    ]);
  },
);

test.concurrent(
  'a run is cancelled at the end of its window, or by a user, and is not repeated',
  async () => {
    const policy = { workflow_name: 'waits', loop: true, retry_on_error: true, delay: '0s' };
    await opened('bounded', { ...policy, duration: '4s', cancel_on_timeout: true });
    const [{ id }] = runsOf(await opened('cancelled', policy));
    await eventually(() => site.client.cancel(id));
    await once('cancelled', { windows: [{ state: 'cancelled', launches: 1 }] });
    const [run] = runsOf(await once('bounded', { windows: [{ state: 'timed-out', launches: 1 }] }));
    expect(await site.client.get(run.id)).toMatchObject({ state: 'aborted' });
  },
);

test.concurrent(
  'only_one_running holds over continue-as-new, and a run that was terminated lets go',
  async () => {
    const { windows } = site.client;
    const [first] = runsOf(await opened('single', { workflow_name: 'waits', only_one_running: true }));
    for (let count = 0; count < 30; count++) await windows.trigger('single', { id: `t${count % 25}` });
    await once('single', { reason: `The run ${first.id} is still running.`, windows: { length: 26 } });
    await eventually(async () =>
      expect(
        (await site.temporal.workflow.count(`WorkflowId = 'tokenway/tokenway/window/single'`)).count,
      ).toBeGreaterThan(1),
    );
    await site.temporal.workflow.getHandle(first.id).terminate();
    await eventually(async () =>
      expect(runsOf(await windows.get('single')).map(({ state }) => state)).toEqual(['cancelled', 'running']),
    );
  },
);

test("a policy launches another team's workflow", async () => {
  const theirs = spawn(process.execPath, [path.join(ROOT, 'test/support/foreign-worker.js'), site.address], {
    stdio: 'ignore',
  });
  try {
    const policy = { workflow_name: 'Ship', task_queue: 'theirs' };
    await opened('refused', { ...policy, inputs: [{ Parcel: 'bomb' }] });
    const [{ id }] = runsOf(await opened('shipped', { ...policy, inputs: { Parcel: 'tea' } }));
    await eventually(() => site.temporal.workflow.getHandle(id).signal('delivered'));
    expect(await site.temporal.workflow.result(id)).toEqual({ Receipt: 'tea delivered' });
    await once('shipped', { lastRun: { state: 'succeeded' } });
    const [late] = runsOf(
      await opened('late', { ...policy, duration: '1s', cancel_on_timeout: true, inputs: {} }),
    );
    await once('late', { lastRun: { id: late.id, state: 'timed-out' } });
    await once('refused', { lastRun: { state: 'failed', error: 'Not that' } });
  } finally {
    theirs.kill('SIGKILL');
  }
});

test('no event is lost or doubled while the board hands over under a feed', async () => {
  const { metrics } = site.client;
  await opened('fed', { conditions: ['Average value for metric "n" during last 10m is == 300'] });
  const { runId } = await site.temporal.workflow.getHandle(BOARD).describe();
  const batch = (number: number) =>
    Array.from({ length: 6 }, (_, index) => ({ label: 'n', value: number * 6 + index }));
  await Promise.all(
    [0, 1].map(async () => {
      for (let number = 0; number < 50; number++)
        await metrics.publishAll(batch(number), { id: `b${number}` });
    }),
  );
  await Promise.all(Array.from({ length: 301 }, (_, index) => metrics.publish('n', 300 + index)));
  await once('fed', { windows: [{ state: 'succeeded' }], metrics: [{ received: 601, kept: 601 }] });
  expect((await site.temporal.workflow.getHandle(BOARD).describe()).runId).not.toBe(runId);
});

test('an edit of the DSL takes effect in an open window, unless it would break the policy', async () => {
  const { windows, metrics } = site.client;
  const dsl = (limit: number) => `[when]It is quiet=Last known metric "noise" is < ${limit}`;
  await windows.setDsl(dsl(5));
  await metrics.publish('noise', 7);
  await opened('quiet', { conditions: ['It is quiet'] });
  await expect(windows.setDsl('')).rejects.toMatchObject({
    code: 'invalid-definition',
    diagnostics: [{ code: 'breaks-policy', message: expect.stringContaining('"quiet"') }],
  });
  expect(await windows.getDsl()).toBe(dsl(5));
  await once('quiet', { windows: [{ waits: [{ cause: 'conditions' }] }] });
  await windows.setDsl(dsl(8));
  await once('quiet', { windows: [{ state: 'succeeded' }] });
});

test.each([
  [{ workflow_name: 'quikc' }, 'workflow_name: The process "quikc" is not deployed. The nearest is "quick".'],
  [{ task_queue: 'tokenway' }, 'task_queue: "tokenway" is Tokenway\'s own.'],
  [{ conditions: ['Last known metric "a" is under 3'] }, 'conditions[0]: No sentence of the DSL fits'],
  [
    { duration: '2 hours', conditions: ['Last known metric "a" is under 3'] },
    /The nearest is "2h"[^]*is < 3/,
  ],
  [{ inputs: { f: () => 1 } }, /function/],
])('%j is refused, and changes nothing', async (properties, message) => {
  const before = await put('kept', {});
  const refusal = await put('kept', properties).catch((error) => error);
  expect(refusal).toMatchObject({ code: 'invalid' });
  expect(refusal.message).toMatch(message);
  expect((await site.client.windows.get('kept')).policy).toEqual(before.policy);
});

test('a batch with one bad event is refused whole', async () => {
  const { metrics } = site.client;
  await expect(
    metrics.publishAll([
      { label: 'whole', value: 1 },
      { label: 'whole', value: NaN },
    ]),
  ).rejects.toThrow('events[1]: The value of the metric "whole" is not a number.');
  await expect(metrics.setTtl('ten minutes')).rejects.toMatchObject({ code: 'invalid' });
  expect((await metrics.list()).map(({ label }) => label)).not.toContain('whole');
});

test('every history of these tests replays', async () => {
  const histories = site.temporal.workflow
    .list({ query: `WorkflowType STARTS_WITH 'tokenwayWindow'` })
    .intoHistories();
  const errors = [];
  for await (const { error, workflowId } of Worker.runReplayHistories(
    { workflowBundle: workflowBundle() },
    histories,
  ))
    errors.push(error && `${workflowId}: ${error.message}`);
  expect(errors.length).toBeGreaterThan(30);
  expect(errors.filter(Boolean)).toEqual([]);
});
