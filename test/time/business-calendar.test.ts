import fc from 'fast-check';
import { Diagnostics } from '../../src/model/diagnostics';
import { DEFAULT_SETTINGS } from '../../src/model/settings';
import { readCalendar } from '../../src/readers/settings/calendar';
import { parseProperties } from '../../src/readers/settings/properties';
import { addDuration } from '../../src/time/business-calendar';

function add(from: string, duration: string, settings = {}) {
  return new Date(addDuration(Date.parse(from), duration, { ...DEFAULT_SETTINGS, ...settings }))
    .toISOString()
    .replace(':00.000Z', 'Z');
}

function calendarOf(text: string) {
  const diagnostics = new Diagnostics('calendar.properties');
  return {
    ...readCalendar(parseProperties(Buffer.from(text)), diagnostics),
    diagnostics: diagnostics.list(),
  };
}

test.each([
  ['2026-03-02T09:00Z', '1 business day', '2026-03-02T17:00Z'],
  ['2026-03-02T11:30Z', '1 business hour', '2026-03-02T13:00Z'],
  ['2026-03-06T16:00Z', '2 business hours', '2026-03-09T10:00Z'],
  ['2026-03-07T12:00Z', '0 business minutes', '2026-03-09T09:00Z'],
  ['2026-03-09T09:30Z', '- 1 business hour', '2026-03-06T16:30Z'],
  ['2026-03-02T09:00Z', '1 business week', '2026-03-06T17:00Z'],
  ['2026-01-31T09:00Z', '1 month', '2026-02-28T09:00Z'],
  ['2026-03-02T09:00Z', '1.5 days', '2026-03-03T21:00Z'],
  ['2026-03-02T09:00Z', '1,440 minutes', '2026-03-03T09:00Z'],
])('%s plus %s is %s', (from, duration, expected) => {
  expect(add(from, duration)).toBe(expected);
});

test("working hours, and whole days, follow the zone's wall clock across summer time", () => {
  const zone = 'Europe/Berlin';
  expect(add('2026-03-27T15:00Z', '2 business hours', { zone })).toBe('2026-03-30T08:00Z');
  expect(add('2026-03-28T11:00Z', '1 day', { zone })).toBe('2026-03-29T10:00Z');
  expect(add('2026-03-28T11:00Z', '24 hours', { zone })).toBe('2026-03-29T11:00Z');
});

test('business time adds up, only grows, and ends in working hours', () => {
  const minutes = fc.integer({ min: 1, max: 20_000 });
  fc.assert(
    fc.property(fc.nat(500_000), minutes, minutes, (start, a, b) => {
      const plus = (from: number, amount: number) =>
        addDuration(from, `${amount} business minutes`, DEFAULT_SETTINGS);
      const from = Date.parse('2026-01-01T00:00Z') + start * 60_000;
      const end = new Date(plus(from, a + b));
      const minute = end.getUTCHours() * 60 + end.getUTCMinutes();
      expect(plus(plus(from, a), b)).toBe(end.getTime());
      expect(end.getTime() - from).toBeGreaterThanOrEqual((a + b) * 60_000);
      expect(
        DEFAULT_SETTINGS.calendar.week[(end.getUTCDay() + 6) % 7]!.some(
          ([open, close]) => open < minute && minute <= close,
        ),
      ).toBe(true);
    }),
  );
});

test("reads jBPM's properties, in their own formats", () => {
  const { calendar, diagnostics } = calendarOf(`
# Short weeks
hour.format = h:mma
day.format: yyyy-MM-dd
weekday.monday=8:00am-12:00pm & \\
               1:00pm-3:30pm
weekday.saturday  10:00pm-12:00am
holiday.easter=2026-04-03 - 2026-04-06
business.day.expressed.in.hours=6.5`);
  expect(diagnostics).toEqual([]);
  expect(calendar).toMatchObject({
    week: [
      [
        [480, 720],
        [780, 930],
      ],
      [],
      [],
      [],
      [],
      [[1320, 1440]],
      [],
    ],
    holidays: [['2026-04-03', '2026-04-06']],
    hoursPerDay: 6.5,
  });
  expect(add('2026-03-30T15:00Z', '1 business hour', { calendar })).toBe('2026-04-11T22:30Z');
});

test('reports each bad line of a calendar', () => {
  const { diagnostics } = calendarOf(
    'weekday.monday=17:00-9:00\nholiday.1=13/13/2026\nweekday.funday=9:00-10:00',
  );
  expect(diagnostics.map(({ line, severity }) => [line, severity])).toEqual([
    [1, 'error'],
    [2, 'error'],
    [3, 'warning'],
  ]);
});

test('a calendar with no working hours fails instead of looping', () => {
  expect(() =>
    add('2026-03-02T09:00Z', '1 business hour', { calendar: calendarOf('weekday.monday=').calendar }),
  ).toThrow(/too few working hours/);
});
