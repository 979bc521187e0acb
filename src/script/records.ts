/** Declared types: of variables, and of the fields of an application's classes. */
import { JavaMap, JavaSet } from '../model/collections';
import { Decimal } from '../model/decimal';
import { parseDate } from '../model/packing';
import { isReferenceRecord, STORED } from '../model/references';
import { Bean, Char, isInt, JavaArray, simpleName, type Value } from '../model/values';
import { parseRuleDate } from '../time/rule-date';
import type { ApplicationClass } from './application-class';
import { isNumeric, Rank, rankOf, toDouble, toPrimitive } from './conversion';
import { javaException, ScriptError } from './errors';
import { NUMERAL } from './misfits';
import { Runtime, type Host } from './runtime';
import { textOf } from './text';

const PRIMITIVE_OF = new Map(
  Object.entries({
    Byte: 'byte',
    Short: 'short',
    Integer: 'int',
    Long: 'long',
    Float: 'float',
    Double: 'double',
  }).flatMap(([boxed, primitive]) => [[boxed, primitive] as const, [primitive, primitive] as const]),
);

/** Undefined if nothing is known of the class's constructors. */
export function constructRecord(name: string, args: Value[], runtime: Runtime): Bean | undefined {
  const { classes } = runtime.host;
  const type = classes?.get(name) ?? classes?.get(simpleName(name));
  if (!type) return undefined;
  const fitting = type.constructors.filter(({ length }) => length === args.length);
  const given =
    fitting.length > 1 ? (fitting.find((fields) => fits(type, fields, args)) ?? fitting[0]) : fitting[0];
  if (!given) {
    const counts = [...new Set(type.constructors.map(({ length }) => length))].sort((a, b) => a - b);
    throw new ScriptError(
      `${type.name} has no constructor with ${args.length} arguments. It has those with ${counts.join(' or ')}.`,
    );
  }
  const record = new Bean(type.name);
  runtime.spend(type.fields.size / 4);
  const isWhole = given.length === type.fields.size;
  for (const field of type.fields.values())
    record.fields.set(field.name, isWhole ? null : field.initial(runtime, args.length === 0));
  for (const [index, field] of given.entries())
    record.fields.set(field, converted(args[index] ?? null, type.fields.get(field)?.type, runtime));
  return record;
}

/** Tells constructors of one length apart, as far as text and numbers can. */
function fits(type: ApplicationClass, fields: readonly string[], args: Value[]): boolean {
  return fields.every((name, index) => {
    const declared = type.fields.get(name)?.type ?? '';
    return declared === 'String'
      ? !isNumeric(args[index])
      : !PRIMITIVE_OF.has(declared) || isNumeric(args[index]);
  });
}

export function setField(record: Bean, name: string, value: Value, runtime: Runtime): void {
  if (isReferenceRecord(record))
    throw new ScriptError(
      `This ${record.type} is stored outside Temporal, so only a handler can set its "${name}".`,
    );
  const declared = runtime.host.classes?.get(record.type)?.fields.get(name)?.type;
  record.fields.set(name, converted(runtime.handle(value), declared, runtime));
}

/** A field that a reference lacks is not null, and a condition that took it for that would go the wrong way unnoticed. */
export function checkIsShown(record: Bean, name: string): void {
  if (isReferenceRecord(record) && !record.fields.has(name))
    throw new ScriptError(
      `This ${record.type} is stored outside Temporal, and its reference has no "${name}". Have its storage strategy show that field, or read it in a handler.`,
    );
}

/** A value as a field of the type holds it. Java only widens, but MVEL converts whatever it can. */
export function converted(value: Value, type: string | undefined, runtime: Runtime): Value {
  if (type === undefined || value === null) return value;
  if (typeof value === 'string') return type === 'String' ? value : readText(value, type, runtime.host);
  if (type === 'int' && isInt(value)) return value;
  const primitive = PRIMITIVE_OF.get(type);
  if (primitive !== undefined && (isNumeric(value) || value instanceof Char))
    return toPrimitive(value, primitive);
  if (type === 'String' && (isNumeric(value) || typeof value === 'boolean' || value instanceof Char))
    return textOf(value, runtime);
  return isNumeric(value) ? conformNumber(value, type) : value;
}

function readText(text: string, type: string, host: Host): Value {
  if (type === 'Date') return parseRuleDate(text, host.zone) ?? text;
  return namedValue(text, type, host) ?? fromText(text, type);
}

/** Forms and JSON have dates, and often numbers, as text. What does not spell one stays as it is. */
function spelledValue(text: string, type: string, host: Host): Value {
  if (type === 'Date') return readText(text, type, host);
  const isNumber = NUMERAL.test(text) && (PRIMITIVE_OF.has(type) || type.startsWith('Big'));
  if (isNumber && (!text.includes('.') || /^(double|float|BigDecimal)$/i.test(type)))
    return fromText(text, type);
  return /^[Bb]oolean$/.test(type) && /^(true|false)$/.test(text)
    ? text === 'true'
    : (namedValue(text, type, host) ?? text);
}

/** JSON has an enum's constant by its name, and a char as a text. */
function namedValue(text: string, type: string, { classes }: Host): Value | undefined {
  if (type === 'char' || type === 'Character')
    return text.length === 1 ? new Char(text.charCodeAt(0)) : undefined;
  return classes?.get(type)?.values?.get(text);
}

/** JSON cannot say that 5 is a Long, or that an object is a Person. The declared type can. */
export function conform(value: Value, declared: string | undefined, host: Host, seen?: Set<Value>): Value {
  if (typeof value === 'string' ? declared === 'String' : declared === 'int' && isInt(value)) return value;
  if (declared !== undefined && isNumeric(value)) return conformNumber(value, simpleName(declared));
  if (declared !== undefined && typeof value === 'string')
    return spelledValue(value, simpleName(declared), host);
  if (typeof value !== 'object' || value === null || seen?.has(value)) return value;
  const { classes } = host;
  if (value instanceof Bean && classes && isFinished(value, classes.get(value.type))) return value;
  if (classes) (seen ??= new Set()).add(value);
  if (Array.isArray(value)) {
    const element = declared?.endsWith('[]') ? declared.slice(0, -2) : undefined;
    if (classes) value.forEach((item, index) => (value[index] = conform(item, element, host, seen)));
    if (element !== undefined && classes) return new JavaArray(element, value);
    return /Set$/.test(declared ?? '') ? JavaSet.of('linked', value) : value;
  }
  const type = classes?.get(value instanceof Bean ? value.type : simpleName(declared ?? ''));
  if (value instanceof Bean) return classes ? filled(value, type, host, seen) : value;
  if (!type || !(value instanceof JavaMap)) return value;
  const record = new Bean(type.name);
  for (const [key, field] of value.inserted()) if (typeof key === 'string') record.fields.set(key, field);
  return filled(record, type, host, seen);
}

/** Most records that come from outside have all their fields, in order, and only values that are what they seem. */
function isFinished(record: Bean, type: ApplicationClass | undefined): boolean {
  if (type && record.fields.size < type.fields.size) return false;
  let position = 0;
  for (const name of record.fields.keys()) {
    const value = record.get(name);
    const expected = type?.positions[position++];
    const declared = type?.fields.get(name)?.type;
    const plain =
      typeof value === 'string' ? 'String' : typeof value === 'boolean' ? 'boolean' : isInt(value) && 'int';
    if (plain === false || (expected !== undefined && (expected !== name || declared !== plain)))
      return false;
  }
  return true;
}

/** Gives a record all its fields, in their order and of their types. */
function filled(record: Bean, type: ApplicationClass | undefined, host: Host, seen?: Set<Value>): Bean {
  const given = new Map(record.fields);
  record.fields.clear();
  for (const field of type?.fields.values() ?? []) {
    const value = given.get(field.name);
    if (value === undefined && given.has(STORED)) continue;
    const isUnset = value === undefined || (value === null && field.isPrimitive);
    record.fields.set(
      field.name,
      isUnset ? field.initial(new Runtime(host), true) : conform(value, field.type, host, seen),
    );
  }
  for (const [name, value] of given)
    if (!record.fields.has(name)) record.fields.set(name, conform(value, undefined, host, seen));
  return record;
}

function conformNumber(value: Value, type: string): Value {
  const rank = rankOf(value);
  if (rank === undefined) return value;
  if (type === 'BigDecimal' || (type === 'BigInteger' && rank <= Rank.long))
    return decimalOf(String(typeof value === 'bigint' ? value : toDouble(value)), type) ?? value;
  const primitive = PRIMITIVE_OF.get(type);
  const widens =
    ((primitive === 'int' || primitive === 'long') &&
      Number.isInteger(toDouble(value)) &&
      rank > Rank.long) ||
    primitive === 'float' ||
    primitive === 'double' ||
    (primitive === 'long' && rank <= Rank.long);
  return widens ? toPrimitive(value, primitive) : value;
}

function decimalOf(text: string, type: string): Decimal | undefined {
  const parsed = Decimal.parse(text);
  return parsed && type === 'BigInteger' ? new Decimal(parsed.toBigInt(), 0, true) : parsed;
}

/** Reads text, as a form would give it, into a variable of another type. */
export function fromText(text: string, declared: string): Value {
  const type = simpleName(declared);
  if (/^[Bb]oolean$/.test(type)) return text.toLowerCase() === 'true';
  if (type === 'Date') return parseDate(text) ?? text;
  const primitive = PRIMITIVE_OF.get(type);
  if (primitive === undefined && !/^Big(Decimal|Integer)$/.test(type)) return text;
  const isWhole = primitive !== 'float' && primitive !== 'double' && type !== 'BigDecimal';
  const number = isWhole && !/^[+-]?\d+$/.test(text) ? undefined : decimalOf(text.trim(), type);
  const value = number && (primitive === undefined ? number : toPrimitive(number, primitive));
  if (!number || value === undefined || (isWhole && toDouble(value) !== number.toNumber()))
    throw javaException('NumberFormatException', `"${text.slice(0, 100)}" is not of the type ${type}`);
  return value;
}
