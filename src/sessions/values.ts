/** The application's objects on their way into a session, and out of it. Either way they are copied. */
import { JavaMap, JavaSet } from '../model/collections';
import type { JsonObject } from '../model/json';
import { MAX_NESTING, readVariables, ValueError } from '../model/packing';
import { fromJavaScript, plainValue, toJavaScript } from '../model/plain';
import { Bean, JavaArray, numberFrom, simpleName, type Value } from '../model/values';
import { javaException } from '../script/errors';
import { Handle, type HandleClass } from '../script/handle';
import type { Method } from '../script/runtime';
import { messageOf } from '../model/diagnostics';

/** Longer chains of objects would overflow the stack. */
const MAX_DEPTH = 16 * MAX_NESTING;

function kindOf(value: object): string {
  // Tags, not `instanceof`: under jest, Node's own modules hand out objects of another realm.
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Its `$type`, or else the name of its class. */
function typeOf(object: Record<string, unknown>): string | undefined {
  if (typeof object.$type === 'string') return simpleName(object.$type);
  const { name } = (Object.getPrototypeOf(object) as object | null)?.constructor ?? Object;
  return name === 'Object' || name === '' ? undefined : name;
}

export class Converter {
  /** One object of the application's is one record here, so that facts which refer to each other join. `parts` is what it had then. */
  private readonly records = new WeakMap<object, { record: Bean; parts: unknown[] }>();

  constructor(private readonly isFact: (record: Bean) => boolean) {}

  toFact(fact: unknown): Value {
    if (Array.isArray(fact) && fact.some((item) => typeof item === 'object'))
      throw new ValueError(
        'A list of objects would be one fact, which no pattern of theirs matches. Insert them one by one.',
      );
    const value = this.toValue(fact);
    if (value === null) throw new ValueError('Null cannot be a fact.');
    if (value instanceof JavaMap && kindOf(fact as object) !== 'Map')
      throw new ValueError(
        `A fact must say its type: give ${JSON.stringify(plainValue(value)).slice(0, 80)} a "$type", such as "Order".`,
      );
    return value;
  }

  toValue(given: unknown, within: object[] = []): Value {
    if (typeof given === 'string' || typeof given === 'boolean') return given;
    if (typeof given === 'number') return numberFrom(given);
    if (typeof given !== 'object' || given === null) return this.viaJson(given);
    if (within.length > MAX_DEPTH)
      throw new ValueError(`A value contains itself, or is nested more than ${MAX_DEPTH} levels deep.`);
    const kind = kindOf(given);
    const type = kind === 'Object' ? typeOf(given as Record<string, unknown>) : undefined;
    if (type !== undefined) return this.toRecord(given as Record<string, unknown>, type, within);
    within.push(given);
    const part = (item: unknown): Value => this.toValue(item, within);
    const value = Array.isArray(given)
      ? given.map(part)
      : kind === 'Set'
        ? JavaSet.of('linked', [...(given as Set<unknown>)].map(part))
        : kind === 'Map'
          ? new JavaMap(
              'linked',
              [...(given as Map<unknown, unknown>)].map(([key, item]) => [part(key), part(item)]),
            )
          : kind === 'Object' && !Object.keys(given).some((key) => key.startsWith('$'))
            ? new JavaMap(
                'linked',
                Object.entries(given).map(([key, item]) => [key, part(item)]),
              )
            : this.viaJson(given);
    within.pop();
    return value;
  }

  /** An object with methods stays the application's, for rules to call. */
  toGlobal(given: unknown): Value {
    const methods =
      typeof given === 'object' && given !== null && /^(Object|console)$/.test(kindOf(given))
        ? methodNamesOf(given)
        : [];
    if (methods.length === 0) return this.toValue(given);
    const service: HandleClass<object> = {
      type: typeOf(given as Record<string, unknown>) ?? 'Object',
      methods: Object.fromEntries(methods.map((name) => [name, this.calling(name)])),
    };
    return new Handle(service, given as object);
  }

  fromValue(value: Value, copies = new Map<Value, unknown>()): unknown {
    if (typeof value !== 'object' && typeof value !== 'bigint') return value;
    const known = copies.get(value);
    if (known !== undefined) return known;
    if (value instanceof Handle) return value.of.describe ? value.describe() : (value.self as unknown);
    const items = value instanceof JavaSet ? value.items() : value instanceof JavaArray ? value.items : value;
    if (Array.isArray(items)) {
      const list: unknown[] = [];
      copies.set(value, list);
      for (const item of items) list.push(this.fromValue(item, copies));
      return list;
    }
    if (!(value instanceof Bean || value instanceof JavaMap)) return toJavaScript(plainValue(value));
    const object: Record<string, unknown> = value instanceof Bean ? { $type: value.type } : {};
    copies.set(value, object);
    for (const [key, part] of value instanceof Bean ? value.fields : value.entries()) {
      const name = typeof key === 'string' ? key : JSON.stringify(plainValue(key));
      Object.defineProperty(object, name, {
        value: this.fromValue(part, copies),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    if (value instanceof Bean) this.records.set(object, { record: value, parts: Object.values(object) });
    return object;
  }

  /** The object stands for this fact from now on. */
  adopt(object: Record<string, unknown>, record: Value): void {
    if (record instanceof Bean && typeOf(object) === record.type)
      this.records.set(object, { record, parts: Object.values(object) });
  }

  /** A record belongs to the session. An object that has changed since is a new one, unless another fact only refers to it. */
  private toRecord(object: Record<string, unknown>, type: string, within: object[]): Bean {
    const [known, parts] = [this.records.get(object), Object.values(object)];
    const isUnchanged =
      known?.parts.length === parts.length && known.parts.every((part, at) => Object.is(part, parts[at]));
    if (known && (isUnchanged || (within.length > 0 && this.isFact(known.record)))) return known.record;
    const record = new Bean(type);
    this.records.set(object, { record, parts });
    within.push(object);
    try {
      for (const name of fieldNamesOf(object)) {
        const field = object[name];
        if (name !== '$type' && field !== undefined && typeof field !== 'function')
          record.fields.set(name, this.toValue(field, within));
      }
    } catch (error) {
      this.records.delete(object);
      throw error;
    }
    within.pop();
    return record;
  }

  private viaJson(given: unknown): Value {
    const json: JsonObject = { value: fromJavaScript(given) };
    return readVariables(json).get('value') ?? null;
  }

  private calling(name: string): Method<object> {
    return (service, args) => {
      const method = Reflect.get(service, name) as (...given: unknown[]) => unknown;
      let result: unknown;
      try {
        result = method.apply(
          service,
          args.map((arg) => this.fromValue(arg)),
        );
      } catch (error) {
        throw javaException('RuntimeException', messageOf(error));
      }
      // Rules cannot wait, so an asynchronous method only sets something off.
      return typeof result === 'object' && result !== null && kindOf(result) === 'Promise'
        ? null
        : this.toValue(result);
    };
  }
}

/** Its own properties, and those of its classes. */
function propertiesOf(object: object): [string, PropertyDescriptor][] {
  const above = Object.getPrototypeOf(object) as object | null;
  const inherited = above && Object.getPrototypeOf(above) !== null ? propertiesOf(above) : [];
  return [...Object.entries(Object.getOwnPropertyDescriptors(object)), ...inherited];
}

function methodNamesOf(object: object): string[] {
  return propertiesOf(object).flatMap(([name, { value }]) =>
    typeof value === 'function' && name !== 'constructor' ? name : [],
  );
}

const getters = new WeakMap<object, string[]>();

/** With the getters of its class. */
function fieldNamesOf(object: object): string[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (!prototype || Object.getPrototypeOf(prototype) === null) return Object.keys(object);
  const names =
    getters.get(prototype) ??
    propertiesOf(prototype).flatMap(([name, property]) => ('get' in property ? name : []));
  getters.set(prototype, names);
  return [...Object.keys(object), ...names];
}
