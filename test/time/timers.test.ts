import fc from 'fast-check';
import { Diagnostics } from '../../src/model/diagnostics';
import type { TimerKind } from '../../src/model/events';
import { propertiesOf, readCalendar } from '../../src/readers/settings/calendar';
import { nextFiring, parseCron } from '../../src/time/cron';
import { afterFiring, planTimer, type Clock } from '../../src/time/timer-plan';

const MONDAY = Date.parse('2026-01-05T09:00:00Z');

/** The first three. */
function firings(kind: TimerKind, text: string, clock: Clock = { zone: 'UTC' }, from = MONDAY) {
  const times: string[] = [];
  for (
    let plan = planTimer(kind, text, from, clock);
    plan && times.length < 3;
    plan = afterFiring(plan, plan.due, clock)
  )
    times.push(
      new Date(plan.due)
        .toISOString()
        .slice(5)
        .replace(/(:00)?\.000Z|Z/, ''),
    );
  return times.join(' ');
}

test.each<[TimerKind, string, string]>([
  ['duration', '1500', '01-05T09:00:01.500'],
  ['duration', '1d 2h 3m 4s 5ms', '01-06T11:03:04.005'],
  ['duration', 'PT5s', '01-05T09:00:05'],
  ['duration', 'P1M', '02-05T09:00'],
  ['date', '2026-03-01T12:00:00+01:00', '03-01T11:00'],
  ['cycle', '10s', '01-05T09:00:10'],
  ['cycle', '2s###5s', '01-05T09:00:02 01-05T09:00:07 01-05T09:00:12'],
  ['cycle', 'R2/PT1H', '01-05T10:00 01-05T11:00'],
  ['cycle', 'R/2026-02-01T00:00:00Z/P1M', '02-01T00:00 03-01T00:00 04-01T00:00'],
  ['cycle', 'R2/PT1H/2026-01-06T00:00:00Z', '01-05T23:00 01-06T00:00'],
  ['cycle', '0 0 8 ? * SAT-MON', '01-10T08:00 01-11T08:00 01-12T08:00'],
  ['cycle', '0 0 8 LW * ?', '01-30T08:00 02-27T08:00 03-31T08:00'],
  ['cycle', '0 0 8 1W * ?', '02-02T08:00 03-02T08:00 04-01T08:00'],
  ['cycle', '0 0 8 ? * FRI#5', '01-30T08:00 05-29T08:00 07-31T08:00'],
  ['cycle', '0 0 8 31 2 ?', ''],
])('the %s %s fires at %s', (kind, text, expected) => {
  expect(firings(kind, text)).toBe(expected);
});

test('a daily time that a clock change skips or repeats fires once', () => {
  const berlin = (from: string) =>
    firings('cycle', '0 30 2 * * ?', { zone: 'Europe/Berlin' }, Date.parse(from));
  expect(berlin('2026-03-28T00:00:00Z')).toBe('03-28T01:30 03-29T01:30 03-30T00:30');
  expect(berlin('2026-10-24T00:00:00Z')).toBe('10-24T00:30 10-25T00:30 10-26T01:30');
});

test('firings that were missed are not made up', () => {
  const late = MONDAY + 10 * 60_000;
  expect(afterFiring({ due: MONDAY, period: '1m', left: 5 }, late, { zone: 'UTC' })).toMatchObject({
    due: late + 60_000,
    left: 4,
  });
});

test('under office hours, a day is a working day, and holidays are left out', () => {
  const keys = { 'business.start.hour': 9, 'business.holidays': '*-01-06,2026-01-08:2026-01-09' };
  const { officeHours } = readCalendar(propertiesOf(keys), new Diagnostics('calendar'));
  expect(firings('cycle', 'R/P1D', { zone: 'UTC', officeHours })).toBe('01-07T09:00 01-12T09:00 01-13T09:00');
});

test('the next firing of a cron expression is the first minute that fits it', () => {
  const some = (least: number, max: number) =>
    fc.uniqueArray(fc.integer({ min: least, max }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(some(0, 59), some(0, 23), some(1, 7), fc.nat(), (minutes, hours, weekdays, offset) => {
      const after = MONDAY + offset;
      const fits = (date: Date) =>
        minutes.includes(date.getUTCMinutes()) &&
        hours.includes(date.getUTCHours()) &&
        weekdays.includes(date.getUTCDay() + 1);
      let expected = (Math.floor(after / 60_000) + 1) * 60_000;
      while (!fits(new Date(expected))) expected += 60_000;
      expect(nextFiring(parseCron(`0 ${minutes} ${hours} ? * ${weekdays}`), after, 'UTC')).toBe(expected);
    }),
  );
});
