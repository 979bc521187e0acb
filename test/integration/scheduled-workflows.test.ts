import { hostname } from 'node:os';
import { ScheduleNotFoundError } from '@temporalio/client';
import { DateTime } from 'luxon';
import { connect } from 'tokenway/client';
import { SCHEDULED_START_TYPE, scheduledId, timetableId } from '../../workflows/scheduled/contract';
import { on, startedBy } from '../support/bpmn';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';
import { jpdl } from '../support/jpdl';

const ZONE = 'Asia/Tokyo';
/** It does not fire by itself during a test. */
const IN_2090 = '0 0 9 * * ? 2090';

let site: Installation;
let scheduled: Installation['client']['scheduledWorkflows'];
beforeAll(async () => {
  site = await install({ timeZone: ZONE }, { 'limit.historyCount.suggestContinueAsNew': 150 });
  scheduled = site.client.scheduledWorkflows;
  await site.deploy(
    ...['tick', 'turns', 'daily', 'raced', 'spent', 'checked'].map((name) => waiting(name)),
    startedBy('signalled', on.signal('go')),
  );
});
afterAll(() => site.stop());

const waiting = (name: string, node = 'a') => jpdl(`<state name="a"/><state name="${node}2"/>`, name);
const scheduleOf = (name: string) => site.temporal.schedule.getHandle(scheduledId('tokenway', name));
const instancesOf = async (process: string) => (await site.client.listInstances({ process })).items;

test('each firing starts version 1 with the input, though earlier instances still wait', async () => {
  await site.deploy(waiting('tick', 'newer'));
  const wfInput = { region: 'north', since: new Date(0) };
  await scheduled.create({ wfName: 'tick', status: 'RUN', cronExpression: '* * * * * ?', wfInput });
  await eventually(async () =>
    expect((await scheduled.executions({ name: 'tick' })).totalHits).toBeGreaterThan(1),
  );
  await scheduled.setStatus('tick', 'SHUTDOWN');

  const [scheduler] = (await scheduled.schedulers({ name: 'tick' })).results;
  const { results } = await scheduled.executions({ schedulerId: scheduler.id, name: 'ignored' });
  expect(results[0]).toMatchObject({
    wfVersion: 1,
    executionStatus: 'SUCCESS',
    input: { region: 'north' },
    nodeAddress: hostname(),
  });
  const executedAt = DateTime.fromFormat(results[0].executedAt, 'dd-MM-yyyy HH:mm:ss:SSS', { zone: ZONE });
  expect(executedAt.toMillis()).toBe(results[0].createTime);
  expect(await site.client.get(results[0].triggerId!)).toMatchObject({
    version: 1,
    key: scheduler.id,
    waiting: ['a'],
  });
  expect(await site.client.getVariables(results[0].triggerId!)).toEqual(wfInput);
});

test('the status makes and deletes the Schedule, and a stopped definition stays until it is replaced', async () => {
  const states = async () =>
    (await scheduled.schedulers({ name: 'turns' })).results.map(({ state }) => state);
  const definition = { wfName: 'turns', cronExpression: IN_2090 };
  await scheduled.create({ ...definition, status: 'SHUTDOWN' });
  expect(await states()).toEqual([]);

  await scheduled.setStatus('turns', 'RUN');
  await scheduleOf('turns').pause();
  await scheduled.setStatus('turns', 'RUN');
  expect(await states()).toEqual(['RUNNING']);
  const { info, state } = await scheduleOf('turns').describe();
  expect([state.paused, info.nextActionTimes[0]]).toEqual([false, new Date('2090-01-01T09:00+09:00')]);
  await expect(scheduled.create({ ...definition, status: 'RUN' })).rejects.toMatchObject({
    code: 'conflict',
  });

  await scheduled.setStatus('turns', 'DELETE', { updatedBy: 'ann' });
  await expect(scheduleOf('turns').describe()).rejects.toThrow(ScheduleNotFoundError);
  expect(await scheduled.get('turns')).toMatchObject({ status: 'DELETE', updatedBy: 'ann', wfInput: {} });

  await scheduled.create({ ...definition, status: 'RUN', cronExpression: '0 0 9 L 2 ? 2092' });
  expect(await states()).toEqual(['RUNNING', 'SHUTDOWN']);
  expect((await scheduleOf('turns').describe()).info.nextActionTimes).toEqual([
    new Date('2092-02-29T09:00+09:00'),
  ]);
});

test('a firing starts one instance however often it is tried, and one that cannot start is recorded', async () => {
  await scheduled.create({ wfName: 'daily', status: 'RUN', cronExpression: IN_2090 });
  const { action } = await scheduleOf('daily').describe();
  const [{ id }] = (await scheduled.schedulers({ name: 'daily' })).results;
  const instanceOn = (day: number) => `daily-2090-01-0${day}T00:00:00Z-${id.slice(0, 8)}`;
  await site.client.start('turns', { id: instanceOn(3) });
  const fire = (day: number, attempt: number) =>
    site.temporal.workflow.execute(SCHEDULED_START_TYPE, {
      workflowId: `firing-${day}-${attempt}`,
      taskQueue: 'tokenway',
      args: action.args,
      searchAttributes: { TemporalScheduledStartTime: [new Date(Date.UTC(2090, 0, day))] },
    });

  expect(await fire(1, 1)).toMatchObject({ triggerId: instanceOn(1), nextRunAt: '02-01-2090 09:00:00:000' });
  await site.client.cancel(instanceOn(1));
  for (const [index, day] of [1, 2, 2, 3].entries()) await fire(day, index + 2);

  await eventually(async () => {
    expect((await instancesOf('daily')).map(({ id, state }) => [id, state])).toEqual([
      [instanceOn(2), 'active'],
      [instanceOn(1), 'aborted'],
    ]);
    expect(await scheduled.executions({ name: 'daily', size: 1 })).toMatchObject({
      totalHits: 5,
      results: [{ executionStatus: 'FAILURE', executionFailureReason: expect.stringContaining('is taken') }],
    });
  });
  const paged = async (start: number, size: number) =>
    (await scheduled.executions({ name: 'daily', nodeAddress: hostname(), start, size })).results.map(
      ({ triggerId }) => triggerId,
    );
  expect(await paged(2, 2)).toEqual([instanceOn(2), instanceOn(1)]);
  expect([await paged(5, 9), await paged(0, 0)]).toEqual([[], []]);
  expect(await scheduled.executions({ name: 'daily', managerId: 'other' })).toEqual({
    totalHits: 0,
    results: [],
  });
});

test('of racing submissions one wins, and the timetable outlives its run', async () => {
  const outcomes = await Promise.allSettled(
    [1, 2, 3].map((n) =>
      scheduled.create({ wfName: 'raced', status: 'RUN', cronExpression: IN_2090, wfInput: { n } }),
    ),
  );
  const winners = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  expect(winners).toHaveLength(1);

  const runId = async () =>
    (await site.temporal.workflow.getHandle(timetableId('tokenway')).describe()).runId;
  for (const first = await runId(); (await runId()) === first;) await scheduled.setStatus('raced', 'RUN');
  const { wfInput } = winners[0];
  expect((await scheduleOf('raced').describe()).action.args).toMatchObject([{ wfInput }]);
  expect(await scheduled.schedulers({ name: 'raced' })).toMatchObject({
    results: [{ wfInput, state: 'RUNNING' }],
  });
});

test('one with no firing left stays listed once Temporal has deleted its Schedule', async () => {
  await scheduled.create({ wfName: 'spent', status: 'RUN', cronExpression: '0 0 9 * * ? 2020' });
  await scheduleOf('spent').delete();
  expect(await scheduled.get('spent')).toMatchObject({ status: 'RUN' });
  await scheduled.setStatus('spent', 'SHUTDOWN');
  expect((await scheduled.schedulers({ name: 'spent' })).results).toMatchObject([{ state: 'SHUTDOWN' }]);
});

test('a manager is a machine with workers, and other task queues have their own', async () => {
  expect(await scheduled.managers()).toMatchObject([{ nodeAddress: hostname(), status: 'RUNNING' }]);
  expect(await scheduled.managers('elsewhere')).toEqual([]);
  const other = await connect({ address: site.address, taskQueue: 'other' });
  const { scheduledWorkflows } = other;
  const found = await Promise.all([
    scheduledWorkflows.list(),
    scheduledWorkflows.managers(),
    scheduledWorkflows.executions({ name: 'tick' }),
  ]).finally(() => other.close());
  expect(found).toEqual([[], [], { totalHits: 0, results: [] }]);
});

test.each([
  [{ wfName: 'nothing' }, 'not-found', 'Deployed are'],
  [{ wfVersion: 9 }, 'not-found', 'Its latest is 1'],
  [{ wfName: 'signalled' }, 'conflict', 'no plain start event'],
  [{ wfName: 'a:b' }, 'invalid', '":"'],
  [{ cronExpression: '0 9 * * 1' }, 'invalid', '"0 0 9 ? * MON"'],
  [{ status: 'run' }, 'invalid', '"RUN"'],
  [{ wfInput: [1] }, 'invalid', '"wfInput"'],
  [{ wfInput: { when: { $date: 'soon' } } }, 'invalid', '"when"'],
  [{ zone: 'UTC' }, 'invalid', 'no option "zone"'],
])('%j is refused when it is submitted', async (fault, code, message) => {
  const before = await scheduled.list();
  await expect(
    scheduled.create({ wfName: 'checked', status: 'RUN', cronExpression: IN_2090, ...fault } as never),
  ).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  expect(await scheduled.list()).toEqual(before);
});
