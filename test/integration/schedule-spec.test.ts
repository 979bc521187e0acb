import fc from 'fast-check';
import { startWorker } from 'tokenway/worker';
import { originOf, scheduleSpecOf } from '../../src/client/schedule-spec';
import { clockChanges, DAY, HOUR } from '../../src/time/clock-changes';
import { crons, firingsBetween, ZONES } from '../support/cron';
import { eventually } from '../support/eventually';
import { install, type Installation } from '../support/installation';

let site: Installation;
beforeAll(async () => (site = await install()));
afterAll(() => site.stop());

const YEAR = new Date().getUTCFullYear() + 1;
const END = Date.UTC(2101, 0) - DAY;
let made = 0;

function create(spec, scheduleId = `spec-${made++}`) {
  return site.temporal.schedule.create({
    scheduleId,
    spec,
    action: { type: 'startWorkflow', workflowType: 'none', taskQueue: 'none' },
    state: { paused: true },
  });
}

/** The server gives at most a thousand at a time. */
async function matchingTimes(scheduleId: string, from: number, to: number) {
  const { startTime } = await site.temporal.workflowService.listScheduleMatchingTimes({
    namespace: 'default',
    scheduleId,
    startTime: { seconds: from / 1000 } as never,
    endTime: { seconds: to / 1000 } as never,
  });
  return startTime.map(({ seconds }) => new Date(Number(seconds) * 1000).toISOString());
}

async function expectAgreement(cron: string, zone: string, spans: number[][]) {
  const { scheduleId } = await create(scheduleSpecOf(cron, zone));
  let compared = 0;
  for (const [from, to] of spans) {
    const times = await matchingTimes(scheduleId, from, to);
    expect(times).toEqual(firingsBetween(cron, zone, from, to, 1_000));
    compared += times.length;
  }
  return compared;
}

function aroundChanges(zone: string, year: number, margin: number) {
  return clockChanges(Date.UTC(year, 0), Date.UTC(year + 1, 0), zone).map(({ at }) => [
    at - margin,
    at + margin,
  ]);
}

test.each([
  ['0 15 10 L * ?', 'Pacific/Auckland'],
  ['0 0 9 L-3 * ?', 'UTC'],
  ['0 0 9 L-29 * ?', 'Asia/Kolkata'],
  ['0 0 17 LW * ?', 'America/Los_Angeles'],
  ['0 0 9 L-3W * ?', 'Europe/Berlin'],
  ['0 0 9 1W * ?', 'Asia/Kathmandu'],
  ['0 0 9 28W 2 ?', 'UTC'],
  ['0 0 9 ? * 6L', 'Europe/London'],
  ['0 0 9 ? * WED#5', 'America/New_York'],
  ['0 0 12 29 2 ?', 'Asia/Tokyo'],
  ['58-1 0 22-1 30-2 NOV-FEB ? 2030/20', 'Australia/Sydney'],
  ['0 0 6 ? JUN FRI-MON 2098-2199', 'UTC'],
  ['0 30 2 ? * 1L', 'Europe/Berlin'],
  ['0 30 2 L * ?', 'Europe/Berlin'],
  ['0 30 1 ? * SUN#1', 'America/New_York'],
  ['0 0 0 1 1 ? 2040,2041', 'europe/berlin'],
])('the server fires %s in %s at its times until 2100', async (cron, zone) => {
  expect(await expectAgreement(cron, zone, [[Date.UTC(YEAR, 0), END]])).toBeGreaterThan(1);
});

test.each([
  'Europe/Berlin',
  'America/New_York',
  'America/Santiago',
  'Australia/Lord_Howe',
  'Africa/Casablanca',
])('the server agrees around the clock changes of %s', async (zone) => {
  const spans = [YEAR, 2071].flatMap((year) => aroundChanges(zone, year, 30 * HOUR));
  let compared = 0;
  for (const cron of ['0 15,45 23-3 * * ?', '0 0/20 * * * ?', '0 0 9 ? * SUN'])
    compared += await expectAgreement(cron, zone, spans);
  expect(compared).toBeGreaterThan(300);
});

test('the server agrees on any expression', () =>
  fc.assert(
    fc.asyncProperty(
      crons,
      fc.constantFrom(...ZONES),
      fc.integer({ min: YEAR, max: 2098 }),
      async (cron, zone, year) => {
        await expectAgreement(cron, zone, [
          [Date.UTC(year, 0), Date.UTC(year, 2)],
          ...aroundChanges(zone, year, DAY),
        ]);
      },
    ),
    { numRuns: 12, endOnFailure: true },
  ));

test('a daily time that a change skips fires once, shifted, and one that it repeats fires once', async () => {
  const { scheduleId } = await create(scheduleSpecOf('0 30 2 * * ?', 'Europe/Berlin'));
  const from = (day: string) => matchingTimes(scheduleId, Date.parse(day), Date.parse(day) + 3 * DAY);
  expect(await from('2060-03-27')).toEqual(
    ['27T01:30', '28T01:30', '29T00:30'].map((time) => `2060-03-${time}:00.000Z`),
  );
  expect(await from('2060-10-30')).toEqual(
    ['10-30T00:30', '10-31T00:30', '11-01T01:30'].map((time) => `2060-${time}:00.000Z`),
  );
});

test('an expression that no change comes near is one calendar in its zone', () => {
  expect(scheduleSpecOf('0 30 9 ? * MON-FRI', 'Europe/Berlin')).toMatchObject({
    timezone: 'Europe/Berlin',
    calendars: [{ year: undefined, dayOfWeek: ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY'] }],
  });
});

test('one that never fires makes a Schedule that never does', async () => {
  for (const cron of ['0 0 12 30 2 ?', '0 0 12 * * ? 1999'])
    expect(await expectAgreement(cron, 'UTC', [[Date.UTC(YEAR, 0), END]])).toBe(0);
});

test('a Schedule says what it was compiled from, however long that is', async () => {
  const all = [...Array(60).keys()].join();
  const cron = `${all} ${all} 4 * * ?`;
  const { spec } = await (await create(scheduleSpecOf(cron, 'Asia/Tokyo'))).describe();
  expect(originOf(spec)).toEqual({ cron, zone: 'Asia/Tokyo', zoneData: process.versions.tz });
});

test('a bad expression or zone is refused', () => {
  const refusal = (part: string) =>
    expect.objectContaining({ code: 'invalid', message: expect.stringContaining(part) });
  expect(() => scheduleSpecOf('0 12 * * *', 'UTC')).toThrow(refusal('"0 0 12 * * ?"'));
  expect(() => scheduleSpecOf('0 0 12 * * ?', 'Mars/Olympus')).toThrow(refusal('"Mars/Olympus"'));
});

test('a worker compiles again what older zone rules have made, and leaves the rest of the Schedule alone', async () => {
  const cron = '0 30 2 * * ?';
  const madeBy = (zoneData: string) => ({
    calendars: [{ hour: 7, comment: `Quartz ${cron} in Europe/Berlin (tz ${zoneData})` }],
    endAt: new Date(END),
  });
  const old = await create(madeBy('2001a'), 'tokenway/zoned/old');
  const others = [
    await create(madeBy('2999a'), 'tokenway/zoned/newer'),
    await create(madeBy('2001a'), 'foreign'),
  ];
  await eventually(async () => {
    const ids: string[] = [];
    for await (const { scheduleId, spec } of site.temporal.schedule.list())
      if (spec?.calendars?.length) ids.push(scheduleId);
    expect(ids).toEqual(expect.arrayContaining([old, ...others].map(({ scheduleId }) => scheduleId)));
  });
  await (await startWorker({ address: site.address, config: { taskQueue: 'zoned' }, log: site.log })).stop();

  const [from, to] = [Date.UTC(YEAR, 0), Date.UTC(YEAR + 1, 0)];
  await eventually(async () =>
    expect(await matchingTimes(old.scheduleId, from, to)).toEqual(
      firingsBetween(cron, 'Europe/Berlin', from, to),
    ),
  );
  expect(await old.describe()).toMatchObject({ state: { paused: true }, spec: { endAt: new Date(END) } });
  for (const other of others) expect((await other.describe()).spec.calendars).toHaveLength(1);
});
