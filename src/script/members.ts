/** Methods, properties and elements of a value. Names are looked up in our own tables, never on the object. */
import { JavaMap, JavaSet } from '../model/collections';
import { own } from '../model/json';
import { Bean, EnumConstant, JavaArray, type Value } from '../model/values';
import { aClassOf } from './classes';
import { assignable, toInt } from './conversion';
import { bulkOfAll } from './costs';
import { elLong } from './el-operators';
import { javaException, ScriptError } from './errors';
import { behind, Handle } from './handle';
import { isRecord, methodsOf, STATIC_SIDE } from './library';
import { members } from './library/arguments';
import { objectMethods } from './library/objects';
import { checkIsShown, setField } from './records';
import { signatureOf } from './scope';
import { checkLength, type Method, type Runtime } from './runtime';

function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** A getter or a setter. `getFirstName` is for the field `firstName`, and `getURL` for `URL`. */
export interface Accessor {
  verb: 'get' | 'is' | 'set';
  field: string;
  /** The other spelling that the field may have. */
  variant: string;
}

export function accessorNamed(name: string, arity: number): Accessor | undefined {
  const [, verb, suffix = ''] = /^(get|is|set)(\P{Ll}.*)$/u.exec(name) ?? [];
  if (verb === undefined || arity !== Number(verb === 'set') || name === 'getClass') return undefined;
  const lower = suffix.charAt(0).toLowerCase() + suffix.slice(1);
  const [field, variant] = /^\p{Lu}{2}/u.test(suffix) ? [suffix, lower] : [lower, suffix];
  return { verb: verb as Accessor['verb'], field, variant };
}

function accessorOf(record: Bean, name: string, arity: number): Method<Value> | undefined {
  const { fields } = record;
  const accessor = accessorNamed(name, arity);
  if (!accessor) return undefined;
  const field =
    fields.has(accessor.variant) && !fields.has(accessor.field) ? accessor.variant : accessor.field;
  if (accessor.verb === 'set')
    return (self, [value = null], runtime) => setField(self as Bean, field, value, runtime);
  checkIsShown(record, field);
  return () => fields.get(field) ?? (accessor.verb === 'is' ? false : null);
}

/** One that the configuration or a `declare` block gives. */
function givenMethod(
  target: Value,
  name: string,
  arity: number,
  { host }: Runtime,
): Method<Value> | undefined {
  const isOwn = target instanceof Bean || target instanceof EnumConstant;
  return isOwn ? host.classes?.get(target.type)?.methods.get(signatureOf(name, arity)) : undefined;
}

function findMethod(target: Value, name: string, arity: number, runtime: Runtime): Method<Value> | undefined {
  const found = givenMethod(target, name, arity, runtime) ?? own(methodsOf(target), name);
  if (found && target instanceof Handle) return (_, args) => found(target.self as Value, args, runtime);
  return (
    found ?? own(objectMethods, name) ?? (isRecord(target) ? accessorOf(target, name, arity) : undefined)
  );
}

export function runMethod(method: Method<Value>, target: Value, args: Value[], runtime: Runtime): Value {
  runtime.spend(1 + bulkOfAll(args));
  const result = method(target, args, runtime) ?? null;
  if (typeof result === 'string') checkLength(result.length);
  return result;
}

function subject(target: Value): string {
  return behind(target, STATIC_SIDE)?.name ?? capitalized(aClassOf(target));
}

export function callMethod(target: Value, name: string, args: Value[], runtime: Runtime): Value {
  if (target === null) throw javaException('NullPointerException', `Cannot call ${name}() on null`);
  const method = findMethod(target, name, args.length, runtime);
  if (method) return runMethod(method, target, args, runtime);
  const why = isRecord(target)
    ? ` An application's object has getters and setters, and the methods under "classes" in the configuration.`
    : '';
  throw new ScriptError(`${subject(target)} has no method ${name}() that Tokenway knows.${why}`);
}

function recordProperty(record: Bean, name: string, runtime: Runtime): Value {
  const stored = record.fields.get(name);
  if (stored !== undefined) return stored;
  const getter =
    givenMethod(record, `get${capitalized(name)}`, 0, runtime) ??
    givenMethod(record, `is${capitalized(name)}`, 0, runtime) ??
    givenMethod(record, name, 0, runtime);
  // A getter does not tell `Name` from `name`.
  const variant =
    name === capitalized(name) ? name.charAt(0).toLowerCase() + name.slice(1) : capitalized(name);
  if (getter) return runMethod(getter, record, [], runtime);
  if (!record.fields.has(variant)) checkIsShown(record, name);
  return record.get(variant);
}

export function getProperty(target: Value, name: string, runtime: Runtime): Value {
  if (target === null) throw javaException('NullPointerException', `Cannot read ${name} of null`);
  if (target instanceof JavaMap) return target.get(name) ?? null;
  if (isRecord(target) && name !== 'class') return recordProperty(target, name, runtime);
  if (name === 'length' && (target instanceof JavaArray || Array.isArray(target)))
    return itemsOf(target, runtime).length;
  const owner = behind(target, STATIC_SIDE);
  const constant = owner && (name === 'class' ? target : own(owner.constants, name));
  if (constant !== undefined) return constant;
  // jBPM lets an expression name a method without parentheses.
  for (const candidate of [`get${capitalized(name)}`, `is${capitalized(name)}`, name]) {
    const method = findMethod(target, candidate, 0, runtime);
    if (method) return runMethod(method, target, [], runtime);
  }
  throw new ScriptError(`${subject(target)} has no property "${name}" that Tokenway knows.`);
}

export function setProperty(target: Value, name: string, value: Value, runtime: Runtime): void {
  if (target instanceof JavaMap) target.set(name, runtime.handle(value));
  else if (isRecord(target)) setField(target, name, value, runtime);
  else callMethod(target, `set${capitalized(name)}`, [value], runtime);
}

function slotIn(target: Value, index: Value): [items: Value[], position: number] {
  const items = target instanceof JavaArray ? target.items : target;
  if (items === null) throw javaException('NullPointerException', 'Cannot index null');
  if (!Array.isArray(items)) throw new ScriptError(`${subject(target)} has no elements.`);
  const position = toInt(index);
  if (position >= 0 && position < items.length) return [items, position];
  throw javaException(
    'ArrayIndexOutOfBoundsException',
    `Index ${position} out of bounds for length ${items.length}`,
  );
}

export function getElement(target: Value, index: Value, runtime: Runtime): Value {
  runtime.handle(index);
  if (target instanceof JavaMap) return target.get(index) ?? null;
  if (typeof index === 'string') return getProperty(target, index, runtime);
  const [items, position] = slotIn(target, index);
  return items[position] ?? null;
}

export function setElement(target: Value, index: Value, value: Value, runtime: Runtime): void {
  runtime.spend(1 + bulkOfAll([index, value]));
  if (target instanceof JavaMap) return target.set(index, value);
  if (typeof index === 'string') return setProperty(target, index, value, runtime);
  const [items, position] = slotIn(target, index);
  items[position] =
    target instanceof JavaArray ? assignable(value, { name: target.elementType, dimensions: 0 }) : value;
}

/** In EL, whatever is missing along a path is null. */
export function getElementOrNull(target: Value, index: Value, runtime: Runtime): Value {
  if (target === null || index === null) return null;
  const items = target instanceof JavaArray ? target.items : target;
  if (Array.isArray(items) && !(typeof index === 'string' && /^[a-z]/.test(index)))
    return items[Number(elLong(index))] ?? null;
  return getElement(target, index, runtime);
}

/** What a `for` loop goes through. */
export function itemsOf(value: Value | undefined, runtime: Runtime): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof JavaArray) return value.items;
  if (value instanceof JavaSet) return members(value, runtime);
  if (value === null) throw javaException('NullPointerException', 'Cannot go through null');
  if (typeof value === 'string') return itemsOf(callMethod(value, 'toCharArray', [], runtime), runtime);
  if (value && findMethod(value, 'iterator', 0, runtime))
    return itemsOf(callMethod(value, 'iterator', [], runtime), runtime);
  if (value === undefined || !findMethod(value, 'hasNext', 0, runtime))
    throw new ScriptError(`A collection is needed here, not ${aClassOf(value)}.`);
  const items: Value[] = [];
  while (callMethod(value, 'hasNext', [], runtime)) items.push(callMethod(value, 'next', [], runtime));
  return items;
}
