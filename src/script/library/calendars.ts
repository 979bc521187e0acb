/** Calendar and GregorianCalendar, with the weeks of the US locale, and jBPM's BusinessCalendar. */
import { DateTime } from 'luxon';
import { Bean, isInt, type Value } from '../../model/values';
import { addDuration } from '../../time/business-calendar';
import { lenientTime } from '../../time/date-pattern';
import { toInt, toLong } from '../conversion';
import { javaException } from '../errors';
import { Handle, type HandleClass } from '../handle';
import type { Methods, Runtime } from '../runtime';
import { textOf } from '../text';
import { date, needed, text, type LibraryClass } from './arguments';
import { dateAt, timeOfFields, timeZone, ZONE_FUEL, zoneOf } from './dates';

export const CALENDAR = 'java.util.GregorianCalendar';

interface Field {
  names: string[];
  read: (local: DateTime) => number;
  /** One more of the field is `size` more of this unit. */
  unit: 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'millisecond';
  size?: number;
  maximum?: (local: DateTime) => number;
  minimum?: number;
}

const sundayFirst = (local: DateTime): number => (local.weekday % 7) + 1;

/** By Java's number for the field, from 1. */
const FIELDS: Field[] = [
  { names: ['YEAR'], read: (local) => local.year, unit: 'year' },
  { names: ['MONTH'], read: (local) => local.month - 1, unit: 'month', minimum: 0, maximum: () => 11 },
  { names: ['WEEK_OF_YEAR'], read: (local) => local.localWeekNumber, unit: 'day', size: 7 },
  {
    names: ['WEEK_OF_MONTH'],
    read: (local) => Math.ceil((local.day + sundayFirst(local.startOf('month')) - 1) / 7),
    unit: 'day',
    size: 7,
  },
  {
    names: ['DAY_OF_MONTH', 'DATE'],
    read: (local) => local.day,
    unit: 'day',
    minimum: 1,
    maximum: (local) => local.endOf('month').day,
  },
  {
    names: ['DAY_OF_YEAR'],
    read: (local) => local.ordinal,
    unit: 'day',
    minimum: 1,
    maximum: (local) => local.daysInYear,
  },
  { names: ['DAY_OF_WEEK'], read: sundayFirst, unit: 'day', minimum: 1, maximum: () => 7 },
  { names: ['DAY_OF_WEEK_IN_MONTH'], read: (local) => Math.ceil(local.day / 7), unit: 'day', size: 7 },
  { names: ['AM_PM'], read: (local) => Number(local.hour >= 12), unit: 'hour', size: 12 },
  { names: ['HOUR'], read: (local) => local.hour % 12, unit: 'hour', minimum: 0, maximum: () => 11 },
  { names: ['HOUR_OF_DAY'], read: (local) => local.hour, unit: 'hour', minimum: 0, maximum: () => 23 },
  { names: ['MINUTE'], read: (local) => local.minute, unit: 'minute', minimum: 0, maximum: () => 59 },
  { names: ['SECOND'], read: (local) => local.second, unit: 'second', minimum: 0, maximum: () => 59 },
  {
    names: ['MILLISECOND'],
    read: (local) => local.millisecond,
    unit: 'millisecond',
    minimum: 0,
    maximum: () => 999,
  },
];

function fieldOf(number: Value | undefined): Field {
  return FIELDS[toInt(number) - 1] ?? unsupported(number);
}

function unsupported(number: Value | undefined): never {
  throw javaException(
    'IllegalArgumentException',
    `This does not work for the Calendar field ${toInt(number)}`,
  );
}

function newCalendar(time: number, zone: string): Bean {
  return new Bean(CALENDAR, { time: dateAt(time), zone });
}

/** The time of a Date or a Calendar. */
export function timeOf(value: Value | undefined): number | undefined {
  const time = value instanceof Bean && value.type === CALENDAR ? value.get('time') : value;
  return time instanceof Date ? time.getTime() : undefined;
}

function millis(value: Value | undefined): number {
  const time = timeOf(value);
  if (time === undefined) throw needed('A Calendar', value);
  return time;
}

function local(self: Bean, runtime: Runtime): DateTime {
  runtime.spend(ZONE_FUEL);
  return DateTime.fromMillis(millis(self), { zone: text(self.get('zone')), locale: 'en-US' });
}

function settled(self: Bean): Bean {
  self.fields.delete('overflow');
  return self;
}

function moveTo(self: Bean, time: number): void {
  settled(self).fields.set('time', dateAt(time));
}

/**
 * Java applies `set` lazily: on 31 January, setting February and then the 10th gives 10 February,
 * though February alone gives 3 March. `overflow` keeps the day that was meant until the calendar is read.
 */
function set(self: Bean, number: Value | undefined, value: number, runtime: Runtime): void {
  const { read, unit, size = 1, names } = fieldOf(number);
  const now = local(self, runtime);
  const meant = self.get('overflow');
  const { year, month, day, hour, minute, second, millisecond } = now;
  const fields: Record<Field['unit'], number> = { year, month, day, hour, minute, second, millisecond };
  if (isInt(meant) && (unit !== 'day' || names.includes('DATE')))
    Object.assign(fields, { month: month - 1, day: meant });
  const current = unit === 'month' ? fields.month - 1 : names.includes('DATE') ? fields.day : read(now);
  fields[unit] += (value - current) * size;
  moveTo(self, lenientTime(fields, now.zone));
  if (fields.day > 28 && fields.day <= 31 && local(self, runtime).day !== fields.day && unit !== 'hour')
    self.fields.set('overflow', fields.day);
}

export const calendarMethods: Methods<Bean> = {
  getTime: (self) => new Date(millis(settled(self))),
  setTime: (self, [time]) => moveTo(self, date(time).getTime()),
  getTimeInMillis: (self) => BigInt(millis(settled(self))),
  setTimeInMillis: (self, [time]) => moveTo(self, Number(toLong(time))),
  getTimeZone: (self) => timeZone(text(self.get('zone'))),
  setTimeZone: (self, [zone]) => void self.fields.set('zone', zoneOf(zone)),
  get: (self, [number], runtime) => fieldOf(number).read(local(settled(self), runtime)),
  getActualMinimum: (_, [number]) => fieldOf(number).minimum ?? unsupported(number),
  getActualMaximum: (self, [number], runtime) =>
    fieldOf(number).maximum?.(local(self, runtime)) ?? unsupported(number),
  set: (self, args, runtime) => {
    if (args.length === 2) return set(self, args[0], toInt(args[1]), runtime);
    const { hour, minute, second, millisecond } = local(self, runtime);
    const all = [...args, ...[hour, minute, second].slice(args.length - 3)];
    moveTo(self, timeOfFields(all, text(self.get('zone'))) + millisecond);
  },
  add: (self, [number, amount], runtime) => {
    const { unit, size = 1 } = fieldOf(number);
    moveTo(
      self,
      local(self, runtime)
        .plus({ [unit]: toInt(amount) * size })
        .toMillis(),
    );
  },
  clear: (self, [number], runtime) =>
    number === undefined
      ? moveTo(self, lenientTime({}, text(self.get('zone'))))
      : set(self, number, fieldOf(number).minimum ?? unsupported(number), runtime),
  before: (self, [other]) => other instanceof Bean && millis(self) < millis(other),
  after: (self, [other]) => other instanceof Bean && millis(self) > millis(other),
  compareTo: (self, [other]) => Math.sign(millis(self) - millis(other)),
  clone: (self) => newCalendar(millis(self), text(self.get('zone'))),
};

function numbered(names: string, first: number): [string, number][] {
  return names.split(' ').map((name, index) => [name, index + first]);
}

function instance(args: Value[], { host }: Runtime): Bean {
  if (args.length >= 3) return newCalendar(timeOfFields(args, host.zone), host.zone);
  return newCalendar(host.now, args[0] instanceof Bean ? zoneOf(args[0]) : host.zone);
}

const statics: Omit<LibraryClass, 'name'> = {
  constants: Object.fromEntries([
    ...FIELDS.flatMap(({ names }, index) => names.map((name): [string, number] => [name, index + 1])),
    ...numbered('JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER', 0),
    ...numbered('SUNDAY MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY', 1),
    ...numbered('AM PM', 0),
  ]),
  methods: { getInstance: (_, args, runtime) => instance(args, runtime) },
};

const DURATION: HandleClass<string> = {
  type: 'org.jbpm.calendar.Duration',
  describe: (duration) => duration,
  methods: {},
};

const BUSINESS_CALENDAR: HandleClass<null> = {
  type: 'org.jbpm.calendar.BusinessCalendar',
  methods: {
    add: (_, [from, duration = null], runtime) => {
      runtime.spend(10 * ZONE_FUEL);
      return new Date(addDuration(date(from).getTime(), textOf(duration, runtime), runtime.host));
    },
  },
};

export const calendarClasses: LibraryClass[] = [
  { name: 'java.util.Calendar', ...statics },
  { name: CALENDAR, construct: instance, ...statics },
  { name: DURATION.type, construct: ([duration]) => new Handle(DURATION, text(duration)) },
  { name: BUSINESS_CALENDAR.type, construct: () => new Handle(BUSINESS_CALENDAR, null) },
];
