/** `String.format` and `DecimalFormat`, in the US locale. */
import { Decimal, type RoundingMode } from '../../model/decimal';
import { Bean, isInt, type Value } from '../../model/values';
import { formatDate } from '../../time/date-pattern';
import { aClassOf } from '../classes';
import { isNumeric, toDouble, toLong } from '../conversion';
import { javaException } from '../errors';
import { checkLength, type Methods, type Runtime } from '../runtime';
import { textOf } from '../text';
import { date, needed, text, type LibraryClass } from './arguments';
import { ZONE_FUEL } from './dates';
import { roundingMode } from './decimals';

const DATE_CONVERSIONS = new Map(
  Object.entries({
    Y: 'yyyy',
    y: 'yy',
    m: 'MM',
    d: 'dd',
    e: 'd',
    H: 'HH',
    I: 'hh',
    M: 'mm',
    S: 'ss',
    L: 'SSS',
    B: 'MMMM',
    b: 'MMM',
    A: 'EEEE',
    a: 'EEE',
    F: 'yyyy-MM-dd',
    T: 'HH:mm:ss',
    R: 'HH:mm',
    D: 'MM/dd/yy',
  }),
);

function badFormat(message: string): Error {
  return javaException('java.util.IllegalFormatException', message);
}

function grouped(digits: string, size = 3): string {
  return digits.replace(/\d+/, (whole) =>
    Array.from(whole, (digit, at) => (at > 0 && (whole.length - at) % size === 0 ? `,${digit}` : digit)).join(
      '',
    ),
  );
}

export function format(pattern: string, args: Value[], runtime: Runtime): string {
  let [next, length] = [0, 0];
  runtime.scan(pattern.length);
  return pattern.replace(
    /%(?:(\d+)\$)?([-+ 0,]*)(\d+)?(?:\.(\d+))?(t?.?)/g,
    (
      specifier,
      index: string | undefined,
      flags: string,
      width = '0',
      precision: string | undefined,
      conversion: string,
    ) => {
      if (conversion === 'n' || conversion === '%') return conversion === 'n' ? '\n' : '%';
      runtime.spend(conversion.startsWith('t') ? ZONE_FUEL : 5);
      const value = args[index ? Number(index) - 1 : next++];
      if (value === undefined) throw badFormat(`No argument for ${specifier}`);
      let body = convert(value, conversion, precision === undefined ? undefined : Number(precision), runtime);
      const size = Number(width);
      checkLength((length += Math.max(size, body.length)));
      runtime.spend(Math.max(size, body.length) / (flags.includes(',') ? 2 : 16));
      if (flags.includes(',')) body = grouped(body);
      if (!body.startsWith('-')) body = (/[+ ]/.exec(flags)?.[0] ?? '') + body;
      if (flags.includes('-')) return body.padEnd(size);
      return flags.includes('0')
        ? body.replace(/^[-+ ]?/, (sign) => sign + '0'.repeat(Math.max(size - body.length, 0)))
        : body.padStart(size);
    },
  );
}

function convert(value: Value, conversion: string, precision: number | undefined, runtime: Runtime): string {
  if (/^[SXBCE]$/.test(conversion))
    return convert(value, conversion.toLowerCase(), precision, runtime).toUpperCase();
  if (conversion === 'b') return String(value !== null && value !== false);
  if (conversion === 's' || conversion === 'c' || value === null)
    return textOf(value, runtime).slice(0, precision);
  const datePattern = conversion.startsWith('t') ? DATE_CONVERSIONS.get(conversion.slice(1)) : undefined;
  if (datePattern) return formatDate(date(value).getTime(), datePattern, runtime.host.zone);
  const whole = isInt(value) || typeof value === 'bigint' || (value instanceof Decimal && value.whole);
  if (conversion === 'd' && whole) return textOf(value, runtime);
  if ((conversion === 'x' || conversion === 'o') && whole) {
    return BigInt.asUintN(isInt(value) ? 32 : 64, toLong(value)).toString(conversion === 'x' ? 16 : 8);
  }
  if (conversion === 'f' && isNumeric(value)) {
    const decimal = value instanceof Decimal ? value : Decimal.parse(String(toDouble(value)));
    return decimal?.withScale(precision ?? 6, 'HALF_UP').toPlainString() ?? textOf(value, runtime);
  }
  if (conversion === 'e' && isNumeric(value)) {
    return toDouble(value)
      .toExponential(Math.min(precision ?? 6, 100))
      .replace(/([+-])(\d)$/, '$10$2');
  }
  throw badFormat(`%${conversion} cannot format ${aClassOf(value)}`);
}

export const DECIMAL_FORMAT = 'java.text.DecimalFormat';

function formatDecimal(value: Value | undefined, pattern: string, mode: RoundingMode): string {
  if (!isNumeric(value)) throw needed('A number', value);
  const [, prefix = '', integer = '', fraction = '', suffix = ''] =
    /^([^#0.]*)([#0,]*)(?:\.([#0]*))?([^;]*)/.exec(pattern) ?? [];
  const exact =
    value instanceof Decimal
      ? value
      : typeof value === 'bigint'
        ? new Decimal(value, 0)
        : Decimal.exactly(toDouble(value));
  const scaled = (prefix + suffix).includes('%') ? exact.multiply(new Decimal(100n, 0)) : exact;
  const rounded = scaled.withScale(fraction.length, mode).stripped(fraction.lastIndexOf('0') + 1);
  const [whole = '', decimals] = rounded.toPlainString().replace('-', '').split('.');
  const least = integer.replaceAll(/[#,]/g, '').length;
  const dropsZero = whole === '0' && least === 0 && fraction.startsWith('0');
  const digits = (dropsZero ? '' : whole).padStart(least, '0');
  const groupSize = integer.includes(',') ? integer.length - integer.lastIndexOf(',') - 1 : 0;
  const number = (groupSize > 0 ? grouped(digits, groupSize) : digits) + (decimals ? `.${decimals}` : '');
  return `${exact.sign < 0 ? '-' : ''}${prefix}${number}${suffix}`.replaceAll("'", '');
}

export const decimalFormatMethods: Methods<Bean> = {
  format: (self, [value], runtime) => {
    const pattern = text(self.get('pattern'));
    runtime.spend(20 + pattern.length);
    return formatDecimal(value, pattern, roundingMode(self.get('rounding')));
  },
  setRoundingMode: (self, [mode]) => void self.fields.set('rounding', roundingMode(mode)),
};

export const decimalFormatClass: LibraryClass = {
  name: DECIMAL_FORMAT,
  construct: ([pattern = '#,##0.###']) =>
    new Bean(DECIMAL_FORMAT, { pattern: text(pattern), rounding: 'HALF_EVEN' }),
};
