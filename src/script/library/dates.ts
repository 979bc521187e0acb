/** Date, SimpleDateFormat, TimeZone and Locale. */
import { DateTime, FixedOffsetZone, IANAZone } from 'luxon';
import { Bean, type Value } from '../../model/values';
import { formatDate, lenientTime, parseDateFields } from '../../time/date-pattern';
import { toInt, toLong, truth } from '../conversion';
import { javaException } from '../errors';
import type { Method, Methods, Runtime } from '../runtime';
import { date, needed, text, type LibraryClass } from './arguments';

/** Looking a zone up takes as long as this many calls. */
export const ZONE_FUEL = 50;

export function dateAt(time: number): Date {
  const result = new Date(time);
  if (Number.isNaN(result.getTime()))
    throw javaException('IllegalArgumentException', 'The date is out of range');
  return result;
}

export function timeZone(id: string): Bean {
  return new Bean('TimeZone', { ID: id });
}

export function zoneOf(value: Value | undefined): string {
  if (value instanceof Bean && value.type === 'TimeZone') return text(value.get('ID'));
  throw needed('A TimeZone', value);
}

function field(read: (local: DateTime) => number): Method<Date> {
  return (self, _, runtime) => {
    runtime.spend(ZONE_FUEL);
    return read(DateTime.fromMillis(self.getTime(), { zone: runtime.host.zone }));
  };
}

export const dateMethods: Methods<Date> = {
  getTime: (self) => BigInt(self.getTime()),
  setTime: (self, [time]) => void self.setTime(dateAt(Number(toLong(time))).getTime()),
  before: (self, [other]) => self.getTime() < date(other).getTime(),
  after: (self, [other]) => self.getTime() > date(other).getTime(),
  clone: (self) => new Date(self.getTime()),
  getYear: field((local) => local.year - 1900),
  getMonth: field((local) => local.month - 1),
  getDate: field((local) => local.day),
  getDay: field((local) => local.weekday % 7),
  getHours: field((local) => local.hour),
  getMinutes: field((local) => local.minute),
  getSeconds: field((local) => local.second),
};

/** The time that `(year, month, day, hour, minute, second)` name. Java counts months from 0. */
export function timeOfFields(args: Value[], zone: string, yearBase = 0): number {
  const [year = 0, month = 0, day, hour, minute, second] = args.map(toInt);
  return lenientTime({ year: year + yearBase, month: month + 1, day, hour, minute, second }, zone);
}

function newDate(args: Value[], { host }: Runtime): Date {
  if (args.length >= 3) return dateAt(timeOfFields(args, host.zone, 1900));
  return dateAt(args.length === 0 ? host.now : Number(toLong(args[0])));
}

export const DATE_FORMAT = 'java.text.SimpleDateFormat';

/** Each name and offset of a zone is looked up anew. */
function patternFuel(format: Bean): number {
  const pattern = text(format.get('pattern'));
  return pattern.length + ZONE_FUEL * (1 + 5 * (pattern.match(/z+|Z+|X+/g)?.length ?? 0));
}

export const dateFormatMethods: Methods<Bean> = {
  format: (self, [value], runtime) => {
    runtime.spend(patternFuel(self));
    return formatDate(
      typeof value === 'bigint' ? Number(value) : date(value).getTime(),
      text(self.get('pattern')),
      text(self.get('zone')),
    );
  },
  parse: (self, [source], runtime) => {
    runtime.spend(patternFuel(self));
    const parsed = parseDateFields(text(source), text(self.get('pattern')));
    const fits =
      parsed &&
      (self.get('lenient') !== false ||
        DateTime.fromObject({ year: 1970, ...parsed.fields }, { zone: 'utc' }).isValid);
    if (!fits) throw javaException('java.text.ParseException', `Unparseable date: "${text(source)}"`);
    return dateAt(lenientTime(parsed.fields, parsed.zone ?? text(self.get('zone'))));
  },
  setTimeZone: (self, [zone]) => void self.fields.set('zone', zoneOf(zone)),
  setLenient: (self, [lenient]) => void self.fields.set('lenient', truth(lenient)),
  applyPattern: (self, [pattern]) => void self.fields.set('pattern', text(pattern)),
  toPattern: (self) => self.get('pattern'),
};

export const dateClasses: LibraryClass[] = [
  { name: 'java.sql.Timestamp', construct: newDate },
  { name: 'java.util.Date', construct: newDate },
  {
    name: DATE_FORMAT,
    construct: ([pattern = 'M/d/yy, h:mm a'], { host }) =>
      new Bean(DATE_FORMAT, { pattern: text(pattern), zone: host.zone }),
  },
  {
    name: 'java.util.TimeZone',
    methods: {
      getDefault: (_, __, { host }) => timeZone(host.zone),
      getTimeZone: (_, [name], runtime) => {
        runtime.spend(20 * ZONE_FUEL);
        const offset = text(name).replace(/^GMT/, 'UTC');
        if (/^UTC([+-]\d\d?(:\d\d)?)?$/.test(offset))
          return timeZone(FixedOffsetZone.parseSpecifier(offset).name);
        return timeZone(IANAZone.isValidZone(text(name)) ? text(name) : 'UTC');
      },
    },
  },
  // Only the English ones, so that a script that needs another language fails instead of printing English.
  {
    name: 'java.util.Locale',
    constants: { US: 'en_US', ENGLISH: 'en', UK: 'en_GB', ROOT: '' },
    methods: { getDefault: () => 'en_US' },
  },
];
