/** Declared types: of variables, and of the fields of an application's classes. */
import { JavaMap, JavaSet } from '../model/collections';
import type { RecordType } from '../model/data';
import { Decimal } from '../model/decimal';
import { parseDate } from '../model/packing';
import { Bean, simpleName, type Value } from '../model/values';
import { defaultValue, isNumeric, Rank, rankOf, toDouble, toPrimitive } from './conversion';
import { javaException, ScriptError } from './errors';

type Types = readonly RecordType[] | undefined;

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

function recordType(types: Types, name: string): RecordType | undefined {
  return types?.find((type) => type.name === simpleName(name));
}

/** With no arguments, or with one for each field. Undefined if the class is not declared. */
export function constructRecord(types: Types, name: string, args: Value[]): Bean | undefined {
  const type = recordType(types, name);
  if (!type) return undefined;
  const keys = type.fields.filter(({ isKey }) => isKey);
  const given = args.length === type.fields.length ? type.fields : args.length === 0 ? [] : keys;
  if (given.length !== args.length)
    throw new ScriptError(`${type.name} is made with no arguments, or with ${type.fields.length}.`);
  const record = new Bean(type.name);
  given.forEach((field, index) => record.fields.set(field.name, args[index] ?? null));
  return filled(record, type, types, new Set());
}

/** Gives a record all its fields, in their order and of their types. */
function filled(record: Bean, { fields }: RecordType, types: Types, seen: Set<Value>): Bean {
  const given = new Map(record.fields);
  record.fields.clear();
  for (const { name, type } of fields) {
    const value = given.get(name) ?? defaultValue({ name: type, dimensions: 0 });
    record.fields.set(name, conform(value, type, types, seen));
  }
  for (const [name, value] of given) if (!record.fields.has(name)) record.fields.set(name, value);
  return record;
}

/** JSON cannot say that 5 is a Long, or that an object is a Person. The declared type can. */
export function conform(value: Value, declared: string | undefined, types: Types, seen?: Set<Value>): Value {
  if (declared !== undefined && isNumeric(value)) return conformNumber(value, simpleName(declared));
  if (typeof value !== 'object' || value === null || seen?.has(value)) return value;
  if (Array.isArray(value) && /Set$/.test(declared ?? '')) return JavaSet.of('linked', value);
  if (!types) return value;
  (seen ??= new Set()).add(value);
  if (Array.isArray(value))
    value.forEach((item, index) => (value[index] = conform(item, undefined, types, seen)));
  const type = recordType(types, value instanceof Bean ? value.type : (declared ?? ''));
  if (type && value instanceof Bean) return filled(value, type, types, seen);
  if (!type || !(value instanceof JavaMap)) return value;
  const record = new Bean(type.name);
  for (const [key, field] of value.inserted()) if (typeof key === 'string') record.fields.set(key, field);
  return filled(record, type, types, seen);
}

function conformNumber(value: Value, type: string): Value {
  const rank = rankOf(value);
  if (rank === undefined) return value;
  if (type === 'BigDecimal' || (type === 'BigInteger' && rank <= Rank.long))
    return decimalOf(String(typeof value === 'bigint' ? value : toDouble(value)), type) ?? value;
  const primitive = PRIMITIVE_OF.get(type);
  const widens =
    primitive === 'float' || primitive === 'double' || (primitive === 'long' && rank <= Rank.long);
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
