/** Methods, properties and elements of a value. Names are looked up in our own tables, never on the object. */
import { JavaMap, JavaSet } from '../model/collections';
import { own } from '../model/json';
import { Bean, JavaArray, type Value } from '../model/values';
import { aClassOf } from './classes';
import { assignable, toInt } from './conversion';
import { elLong } from './el-operators';
import { javaException, ScriptError } from './errors';
import { behind, Handle } from './handle';
import { methodsOf, STATIC_SIDE } from './library';
import { objectMethods } from './library/objects';
import { checkLength, type Method, type Runtime } from './runtime';

function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** The field that `getFirstName` stands for is `firstName`, and that of `getURL` is `URL`. */
function fieldOf(bean: Bean, suffix: string): string {
  const lower = suffix.charAt(0).toLowerCase() + suffix.slice(1);
  return bean.fields.has(lower) || !(bean.fields.has(suffix) || /^\p{Lu}{2}/u.test(suffix)) ? lower : suffix;
}

function accessor(bean: Bean, name: string, arity: number): Method<Value> | undefined {
  const [, verb, suffix = ''] = /^(get|is|set)(\P{Ll}.*)$/u.exec(name) ?? [];
  const field = fieldOf(bean, suffix);
  if (verb === 'set' && arity === 1) return (_, [value = null]) => void bean.fields.set(field, value);
  if (verb === 'get' && arity === 0) return () => bean.get(field);
  return verb === 'is' && arity === 0 ? () => bean.get(field) ?? false : undefined;
}

function findMethod(target: Value, name: string, arity: number): Method<Value> | undefined {
  const methods = methodsOf(target);
  const found = own(methods, name);
  if (found && target instanceof Handle)
    return (_, args, runtime) => found(target.self as Value, args, runtime);
  return (
    found ??
    own(objectMethods, name) ??
    (target instanceof Bean && !methods ? accessor(target, name, arity) : undefined)
  );
}

export function runMethod(method: Method<Value>, target: Value, args: Value[], runtime: Runtime): Value {
  runtime.spend(typeof target === 'string' ? 1 + target.length / 256 : 1);
  const result = method(target, args, runtime) ?? null;
  if (typeof result === 'string') checkLength(result.length);
  return result;
}

function subject(target: Value): string {
  return behind(target, STATIC_SIDE)?.name ?? capitalized(aClassOf(target));
}

export function callMethod(target: Value, name: string, args: Value[], runtime: Runtime): Value {
  if (target === null) throw javaException('NullPointerException', `Cannot call ${name}() on null`);
  const method = findMethod(target, name, args.length);
  if (method) return runMethod(method, target, args, runtime);
  const why =
    target instanceof Bean && !methodsOf(target)
      ? " An application's object has only getters and setters here."
      : '';
  throw new ScriptError(`${subject(target)} has no method ${name}() that Tokenway knows.${why}`);
}

export function getProperty(target: Value, name: string, runtime: Runtime): Value {
  if (target === null) throw javaException('NullPointerException', `Cannot read ${name} of null`);
  if (target instanceof JavaMap) return target.get(name) ?? null;
  if (target instanceof Bean && !methodsOf(target) && name !== 'class') return target.get(name);
  if (name === 'length' && (target instanceof JavaArray || Array.isArray(target)))
    return itemsOf(target, runtime).length;
  const owner = behind(target, STATIC_SIDE);
  const constant = owner && (name === 'class' ? target : own(owner.constants, name));
  if (constant !== undefined) return constant;
  // jBPM lets an expression name a method without parentheses.
  for (const candidate of [`get${capitalized(name)}`, `is${capitalized(name)}`, name]) {
    const method = findMethod(target, candidate, 0);
    if (method) return runMethod(method, target, [], runtime);
  }
  throw new ScriptError(`${subject(target)} has no property "${name}" that Tokenway knows.`);
}

export function setProperty(target: Value, name: string, value: Value, runtime: Runtime): void {
  if (target instanceof JavaMap) target.set(name, value);
  else if (target instanceof Bean && !methodsOf(target)) target.fields.set(name, value);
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
  if (target instanceof JavaMap) return target.get(index) ?? null;
  if (typeof index === 'string') return getProperty(target, index, runtime);
  const [items, position] = slotIn(target, index);
  return items[position] ?? null;
}

export function setElement(target: Value, index: Value, value: Value, runtime: Runtime): void {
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
  if (value instanceof JavaSet) return value.items();
  if (value === null) throw javaException('NullPointerException', 'Cannot go through null');
  if (typeof value === 'string') return itemsOf(callMethod(value, 'toCharArray', [], runtime), runtime);
  if (value && findMethod(value, 'iterator', 0))
    return itemsOf(callMethod(value, 'iterator', [], runtime), runtime);
  if (value === undefined || !findMethod(value, 'hasNext', 0))
    throw new ScriptError(`A collection is needed here, not ${aClassOf(value)}.`);
  const items: Value[] = [];
  while (callMethod(value, 'hasNext', [], runtime)) items.push(callMethod(value, 'next', [], runtime));
  return items;
}
