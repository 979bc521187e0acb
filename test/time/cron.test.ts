import fc from 'fast-check';
import { clockChanges, DAY, HOUR, MINUTE, offsetAt } from '../../src/time/clock-changes';
import { CronError, includesTime, parseCron } from '../../src/time/cron';
import { dateSetsOf, numbers } from '../../src/time/date-sets';
import { planTimer } from '../../src/time/timer-plan';
import { tokenway } from '../support/cli';
import { crons, firingsBetween, ZONES } from '../support/cron';

function firings(cron: string, zone: string, after: string, count: number) {
  return firingsBetween(cron, zone, Date.parse(after), Infinity, count)
    .map((time) => time.slice(0, 16))
    .join(' ');
}

function refusalOf(text: string) {
  try {
    parseCron(text);
  } catch (error) {
    if (error instanceof CronError) return error;
    throw error;
  }
}

test.each([
  ['0 0 8 L-3 2 ?', '2027-02-25T08:00 2028-02-26T08:00'],
  ['0 0 8 31W * ?', '2027-01-29T08:00 2027-03-31T08:00 2027-05-31T08:00'],
  ['0 0 8 1W 5 ?', '2027-05-03T08:00 2028-05-01T08:00'],
  ['0 0 8 ? * fril', '2027-01-29T08:00 2027-02-26T08:00'],
  ['0 0 8 ? * L', '2027-01-02T08:00 2027-01-09T08:00'],
  ['0 0 21-3/3 2 1 ?', '2027-01-02T00:00 2027-01-02T03:00 2027-01-02T21:00'],
  ['0 0 8 1 March/6 ? 2031,2150', '2031-03-01T08:00 2031-09-01T08:00 2150-03-01T08:00'],
  ['0 5/0 8 * * ?', '2027-01-01T08:05 2027-01-02T08:05'],
  ['0 0 8 ? 2 MON#5', '2044-02-29T08:00 2072-02-29T08:00 2112-02-29T08:00'],
])('%s fires at %s', (cron, expected) => {
  expect(firings(cron, 'UTC', '2027-01-01', expected.split(' ').length)).toBe(expected);
});

describe('at a clock change', () => {
  test.each([
    ['0 30 2,3 * * ?', 'Europe/Berlin', '2027-03-28', '2027-03-28T01:30 2027-03-29T00:30'],
    ['0 30 1 * * ?', 'America/New_York', '2027-11-07', '2027-11-07T05:30 2027-11-08T06:30'],
    ['0 30 * * * ?', 'Europe/Berlin', '2027-10-31', '2027-10-31T00:30 2027-10-31T01:30 2027-10-31T02:30'],
    ['0 10,35 2 * * ?', 'Australia/Lord_Howe', '2027-10-02', '2027-10-02T15:35 2027-10-02T15:40'],
    ['0 30 23 ? * SAT', 'America/Nuuk', '2027-03-28T01:10Z', '2027-03-28T01:30 2027-04-04T00:30'],
  ])('%s in %s fires after %s at %s', (cron, zone, after, expected) => {
    expect(firings(cron, zone, after, expected.split(' ').length)).toBe(expected);
  });

  const changes = ZONES.flatMap((zone) =>
    clockChanges(Date.UTC(2027, 0), Date.UTC(2028, 0), zone).map(({ at }) => ({ zone, at })),
  );

  test('a daily time fires once a day', () => {
    fc.assert(
      fc.property(
        fc.constantFrom(...changes),
        fc.constantFrom(22, 23, 0, 1, 2, 3),
        fc.nat(59),
        ({ zone, at }, hour, minute) => {
          const times = firingsBetween(`0 ${minute} ${hour} * * ?`, zone, at - 2 * DAY, Infinity, 4).map(
            Date.parse,
          );
          const walls = times.map((time) => time + offsetAt(time, zone));
          expect(walls[3] - walls[0]).toBe(3 * DAY);
          for (const index of [1, 2, 3])
            expect(Math.abs(times[index] - times[index - 1] - DAY)).toBeLessThanOrEqual(2 * HOUR);
        },
      ),
    );
  });

  test('one for every hour keeps its pace', () => {
    for (const { zone, at } of changes)
      expect(firingsBetween('0 0/15 * * * ?', zone, at - 3 * HOUR, at + 3 * HOUR).map(Date.parse)).toEqual(
        numbers(-11, 12).map((step) => at + step * 15 * MINUTE),
      );
  });

  test("a rule's calendar goes by what the clocks show", () => {
    const included = (time: string) =>
      includesTime(parseCron('* * 0-2 ? * SUN'), Date.parse(time), 'Europe/Berlin');
    expect(['00:30', '01:30', '02:30'].map((time) => included(`2027-10-31T${time}Z`))).toEqual([
      true,
      true,
      false,
    ]);
    expect(included('2027-10-30T00:30Z')).toBe(false);
  });
});

describe('a bad expression', () => {
  test.each([
    ['*/5 * * * *', 1, 'Unix', '0 */5 * * * ?'],
    ['30 9 * * 1-5', 1, 'Unix', '0 30 9 ? * MON-FRI'],
    ['0 4 * * 0,6', 1, 'Unix', '0 0 4 ? * SUN,SAT'],
    ['@weekly', 1, 'Unix', '0 0 0 ? * SUN'],
    ['0 0 12', 7, 'ends before', '0 0 12 * * ?'],
    ['0 0 12 * * *', 12, 'must be "?"', '0 0 12 * * ?'],
    ['0 0 12 * * MON', 8, 'must be "?"', '0 0 12 ? * MON'],
    ['0 0 12 ? * ?', 8, 'only one', '0 0 12 * * ?'],
    ['  0  0,75 24 * * ?', 8, 'the minute', '0 0,59 0 * * ?'],
    ['0 */60 * * * ?', 3, 'at most 59', '0 0 * * * ?'],
    ['0 0 9 ? * MON-FRY', 15, '"FRY"', '0 0 9 ? * MON-FRI'],
    ['0 0 9 ? * 6#6', 13, 'week of the month', '0 0 9 ? * 6#5'],
    ['0 0 9 1,15W * ?', 7, 'list', '0 0 9 15W * ?'],
    ['0 0 9 1 1 ? 2030-2028', 13, 'wrap', '0 0 9 1 1 ? 2028-2030'],
    ['0 0 9 1 1 ? 30', 13, 'the year', '0 0 9 1 1 ? 2030'],
    ['0 0 9 * * ? * UTC', 15, 'follow the year', '0 0 9 * * ? *'],
    ['every day', 10, 'ends before', undefined],
  ])('%s is wrong at column %d', (text, column, cause, nearest) => {
    expect(refusalOf(text)).toMatchObject({ column, nearest, message: expect.stringContaining(cause) });
  });

  test('has its place within it, and a nearest form that is valid', () => {
    const junk = fc.string({ unit: fc.constantFrom(...'0179*?/-,#LWß M'), maxLength: 3 });
    fc.assert(
      fc.property(crons, fc.nat(30), fc.nat(3), junk, (cron, at, cut, inserted) => {
        expect(refusalOf(cron)).toBeUndefined();
        const text = cron.slice(0, at) + inserted + cron.slice(at + cut);
        const refusal = refusalOf(text);
        if (!refusal) return;
        expect(refusal.column).toBeLessThanOrEqual(text.length + 1);
        expect(refusalOf(refusal.nearest ?? '')).toBeUndefined();
      }),
      { numRuns: 1_000 },
    );
  });

  test.each(['0 9 1 1 1', '@daily'])('%s in a BPMN cycle gets the same advice', (text) => {
    expect(() => planTimer('cycle', text, 0, { zone: 'UTC' })).toThrow('The nearest valid form');
  });
});

test('date sets hold exactly the days that they were made of', () => {
  const horizon = numbers(2027, 2034);
  const all = numbers(0, 8 * 365 + 1).map((index) => Date.UTC(2027, 0, 1 + index));
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 15 }), fc.subarray(all.slice(0, 500)), (step, gaps) => {
      const days = all.filter((day, index) => index % step === 0 && !gaps.includes(day));
      const sets = dateSetsOf(days, horizon);
      const isHeld = (date: Date) =>
        sets.some(
          (set) =>
            set.days.includes(date.getUTCDate()) &&
            set.months.includes(date.getUTCMonth() + 1) &&
            set.weekdays.includes(date.getUTCDay()) &&
            (set.years ?? horizon).includes(date.getUTCFullYear()),
        );
      expect(all.filter((day) => isHeld(new Date(day)))).toEqual(days);
    }),
    { numRuns: 15 },
  );
});

describe('tokenway cron', () => {
  test('prints the firings in the zone, or as JSON', async () => {
    const args = ['cron', '0 0 9 L 1,7 ? 2027', '--zone', 'Europe/Berlin', '--after', '2027-01-31T08:30'];
    expect((await tokenway(args)).stdout.split('\n')).toEqual([
      'Sun 2027-01-31 09:00:00 +01:00  2027-01-31T08:00:00Z',
      'Sat 2027-07-31 09:00:00 +02:00  2027-07-31T07:00:00Z',
      'It does not fire after that.',
      '',
    ]);
    expect(JSON.parse((await tokenway([...args, '--count', '1', '--json'])).stdout)).toEqual([
      '2027-01-31T08:00:00.000Z',
    ]);
  });

  test.each([
    [['0 0 25 * * ?'], '  0 0 25 * * ?\n      ^'],
    [['0 0 9 * * ?', '--zone', 'Berlin'], '"Berlin" is not an IANA time zone'],
    [['0 0 9 * * ?', '--after', 'noon'], '--after: "noon"'],
    [['0 0 9 * * ?', '--count', '0'], '--count'],
  ])('refuses %j', async (args, message) => {
    expect(await tokenway(['cron', ...args])).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
