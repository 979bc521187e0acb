/** Java's `toString`. */
import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { shortestFloat } from '../model/plain';
import {
  Bean,
  Char,
  Floating,
  isInt,
  JavaArray,
  Native,
  simpleName,
  STRING_BUILDER,
  type Value,
} from '../model/values';
import { formatDate } from '../time/date-pattern';
import { isExceptionClass } from './exceptions';
import { checkLength, type Runtime } from './runtime';

export function textOf(value: Value, runtime: Runtime, enclosing: readonly Value[] = []): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' && !isInt(value)) return floatingText(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof Floating) return floatingText(value.single ? shortestFloat(value.value) : value.value);
  if (value instanceof Char) return String.fromCharCode(value.code);
  if (value instanceof Decimal) return runtime.handle(value).toString();
  if (value instanceof Native) return value.describe();
  if (value instanceof Date) {
    runtime.spend(300);
    return formatDate(value.getTime(), 'EEE MMM dd HH:mm:ss zzz yyyy', runtime.host.zone);
  }
  if (enclosing.includes(value) || enclosing.length > 50)
    return value instanceof JavaMap ? '(this Map)' : '(this Collection)';
  const known = value instanceof Bean ? runtime.host.classes?.get(value.type) : undefined;
  const own = known?.methods.get('toString/0');
  if (own) return textOf(own(value, [], runtime) ?? null, runtime, [...enclosing, value]);
  if (value instanceof Bean && value.type === STRING_BUILDER) {
    const content = value.get('text');
    if (typeof content === 'string') return content;
  }
  const inner = [...enclosing, value];
  let length = 0;
  return containerText(value, known !== undefined, (part) => {
    const text = textOf(part, runtime, inner);
    runtime.spend(1);
    checkLength((length += text.length));
    return runtime.handle(text);
  });
}

function containerText(
  value: Value[] | JavaArray | JavaSet | JavaMap | Bean,
  isDeclared: boolean,
  text: (part: Value) => string,
): string {
  if (value instanceof JavaMap)
    return `{${value
      .entries()
      .map(([key, item]) => `${text(key)}=${text(item)}`)
      .join(', ')}}`;
  if (!(value instanceof Bean)) {
    const items = value instanceof JavaSet ? value.items() : value instanceof JavaArray ? value.items : value;
    return `[${items.map(text).join(', ')}]`;
  }
  if (!isDeclared && isExceptionClass(value.type) && value.fields.has('message'))
    return value.get('message') === null ? value.type : `${value.type}: ${text(value.get('message'))}`;
  return `${simpleName(value.type)}( ${[...value.fields].map(([name, field]) => `${name}=${text(field)}`).join(', ')} )`;
}

export function concatenate(left: Value, right: Value, runtime: Runtime): string {
  return runtime.join(textOf(left, runtime), textOf(right, runtime));
}

export function floatingText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const pointed = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return pointed(String(value));
  const [mantissa = '', exponent] = value.toExponential().split('e');
  return `${pointed(mantissa)}E${Number(exponent)}`;
}
