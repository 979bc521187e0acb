import fc from 'fast-check';
import { nextFiring, parseCron } from '../../src/time/cron';

/** Among them are changes at midnight, of half an hour and of two, and by the moon. */
export const ZONES = [
  'UTC',
  'Asia/Kathmandu',
  'Europe/Berlin',
  'Europe/London',
  'America/New_York',
  'America/Santiago',
  'America/Nuuk',
  'Australia/Lord_Howe',
  'Africa/Casablanca',
  'Antarctica/Troll',
];

function field(min: number, max: number) {
  const value = fc.integer({ min, max });
  const step = fc.integer({ min: 1, max });
  const item = fc.oneof(
    value.map(String),
    fc.tuple(value, value).map(([from, to]) => `${from}-${to}`),
    fc.tuple(value, step).map(([from, every]) => `${from}/${every}`),
    fc.tuple(value, value, step).map(([from, to, every]) => `${from}-${to}/${every}`),
  );
  return fc.oneof(fc.constant('*'), fc.array(item, { minLength: 1, maxLength: 2 }).map(String));
}

const upTo = (max: number) => fc.integer({ min: 1, max });
const monthDays = fc.oneof(
  field(1, 31),
  fc.constantFrom('L', 'LW'),
  upTo(30).chain((n) => fc.constantFrom(`L-${n}`, `L-${n}W`, `${n}W`)),
);
const weekdays = fc.oneof(
  field(1, 7),
  fc.tuple(upTo(7), upTo(5)).chain(([day, nth]) => fc.constantFrom(`${day}L`, `${day}#${nth}`)),
);

export const crons = fc
  .tuple(
    fc.oneof({ weight: 4, arbitrary: fc.nat(59).map(String) }, field(0, 59)),
    field(0, 59),
    fc.oneof(field(0, 23), fc.nat(3).map(String)),
    fc.oneof(
      monthDays.map((days) => [days, '?']),
      weekdays.map((days) => ['?', days]),
    ),
    field(1, 12),
    fc.constantFrom('', '', ' *', ' 2026/2', ' 2030-2080'),
  )
  .map(([second, minute, hour, [day, weekday], month, year]) =>
    [second, minute, hour, day, month, weekday + year].join(' '),
  );

export function firingsBetween(text: string, zone: string, from: number, to: number, most = Infinity) {
  const cron = parseCron(text);
  const times: string[] = [];
  for (
    let time = nextFiring(cron, from, zone);
    time !== undefined && time <= to && times.length < most;
    time = nextFiring(cron, time, zone)
  )
    times.push(new Date(time).toISOString());
  return times;
}
