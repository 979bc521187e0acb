/** Turns what `declare` blocks and the configuration say of classes into what scripts use. */
import type { RecordField, RecordType } from '../model/data';
import { own } from '../model/json';
import { readVariables } from '../model/packing';
import { EnumConstant, interned, JavaArray, simpleName, type Value } from '../model/values';
import type { ApplicationClass, Classes, Field } from './application-class';
import { defaultValue, PRIMITIVES } from './conversion';
import { javaException, LimitError, ScriptError } from './errors';
import { Handle } from './handle';
import { isRecord, STATIC_SIDE } from './library';
import { text, type LibraryClass } from './library/arguments';
import { callMethod, getProperty } from './members';
import { programOf, type Program } from './program';
import { converted } from './records';
import { MAX_CALL_DEPTH, type Method, type Runtime } from './runtime';
import { Scope, signatureOf } from './scope';

/** With the type itself. A longer line is cut off just after that, and rules that declare one are refused. */
export const MAX_ANCESTORS = 50;

const NONE: readonly RecordType[] = [];
const tables = new WeakMap<readonly RecordType[], WeakMap<readonly RecordType[], Classes>>();

export function classesOf(declared = NONE, configured = NONE): Classes | undefined {
  if (declared.length + configured.length === 0) return undefined;
  let byConfigured = tables.get(declared);
  if (!byConfigured) tables.set(declared, (byConfigured = new WeakMap()));
  let table = byConfigured.get(configured);
  if (!table) byConfigured.set(configured, (table = tableOf([...configured, ...declared])));
  return table;
}

function tableOf(all: readonly RecordType[]): Classes {
  const types = new Map<string, RecordType>();
  for (const type of all) types.set(type.name, merged(types.get(type.name), type));
  return new Map([...types.values()].map((type) => [interned(type.name), classOf(lineOf(type, types))]));
}

/** A block without fields only adds annotations to a class that is described elsewhere. */
function merged(earlier: RecordType | undefined, later: RecordType): RecordType {
  if (!earlier) return later;
  const { fields, isOpen } = later.fields.length > 0 || !later.isOpen ? later : earlier;
  const supertypes = [...(earlier.supertypes ?? []), ...(later.supertypes ?? [])];
  return {
    ...earlier,
    ...later,
    fields,
    isOpen: isOpen || (earlier.isOpen && earlier.fields.length > 0),
    supertypes,
  };
}

/** The type, then all that it extends. One that nobody describes could have any field. */
function lineOf(type: RecordType, types: ReadonlyMap<string, RecordType>): [RecordType, ...RecordType[]] {
  const line = new Map([[type.name, type]]);
  for (const { supertypes = [] } of line.values())
    for (const name of supertypes)
      if (!line.has(name) && line.size <= MAX_ANCESTORS)
        line.set(name, types.get(name) ?? { name, fields: [], isOpen: true });
  return [type, ...[...line.values()].slice(1)];
}

function classOf(line: [RecordType, ...RecordType[]]): ApplicationClass {
  const [type] = line;
  const downwards = line.toReversed();
  const declared = new Map<string, RecordField>();
  for (const field of downwards.flatMap(({ fields }) => fields))
    declared.set(field.name, { ...declared.get(field.name), ...field });
  const positions = positionsOf([...declared.values()]).map(interned);
  const keys = positions.filter((name) => declared.get(name)?.isKey);
  const isOpen = line.some((each) => each.isOpen);
  const values =
    type.values && new Map(type.values.map(({ name }, at) => [name, new EnumConstant(type.name, name, at)]));
  const constants = Object.fromEntries([
    ...downwards.flatMap((each) => [...readVariables(each.constants ?? {})]),
    ...(values ?? []),
  ]);
  const methods = new Map([
    ...enumGetters(type),
    ...downwards
      .flatMap((each) => Object.entries(each.methods ?? {}))
      .map((method) => methodOf(...method, constants)),
  ]);
  return {
    name: interned(type.name),
    fields: new Map(positions.map((name) => [name, fieldOf(declared.get(name) as RecordField, isOpen)])),
    isOpen,
    ancestors: new Set(line.map(({ name }) => name)),
    keys,
    positions,
    // Those that Drools generates for a declared type would be a guess for a class of the application.
    constructors: [...(type.constructors ?? []), ...(type.isOpen ? [] : [positions, keys]), []],
    methods,
    values,
    statics: {
      name: type.name,
      constants,
      methods: { ...(values && enumStatics(type.name, values)), ...staticsOf(methods) },
    },
  };
}

function positionsOf(fields: readonly RecordField[]): string[] {
  const placed = fields
    .filter(({ position }) => position !== undefined)
    .sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  const names = fields.filter(({ position }) => position === undefined).map(({ name }) => name);
  for (const { name, position = 0 } of placed) names.splice(position, 0, name);
  return names;
}

const BOXED = new Map(
  Object.entries({
    Integer: 'int',
    Long: 'long',
    Double: 'double',
    Float: 'float',
    Boolean: 'boolean',
    Short: 'short',
    Byte: 'byte',
    Character: 'char',
  }),
);

function fieldOf({ name, type: written, initial }: RecordField, isOpen: boolean): Field {
  const type = interned(simpleName(written));
  const blank = defaultValue({ name: type, dimensions: 0 });
  const zero = isOpen ? blank : defaultValue({ name: BOXED.get(type) ?? type, dimensions: 0 });
  const program = initial === undefined ? undefined : lazily(initial);
  return {
    name: interned(name),
    type,
    isPrimitive: PRIMITIVES.has(type),
    initial: (runtime, zeroesBoxes) =>
      program
        ? converted(
            called(name, runtime, () => program().run(new Scope(runtime))),
            type,
            runtime,
          )
        : zeroesBoxes
          ? zero
          : blank,
  };
}

function lazily(source: string): () => Program {
  const script = { language: 'mvel', source, at: { line: 1, column: 1 } } as const;
  return () => programOf(script);
}

function called(name: string, runtime: Runtime, run: () => Value): Value {
  if (runtime.callDepth >= MAX_CALL_DEPTH)
    throw new LimitError(`Calls of ${name} are nested more than ${MAX_CALL_DEPTH} deep.`);
  runtime.callDepth += 1;
  try {
    return run();
  } finally {
    runtime.callDepth -= 1;
  }
}

/** `total(rate)` or `total(double rate)`. */
export function parseSignature(signature: string): { name: string; parameters: string[] } | undefined {
  const [, name, list = ''] = /^\s*([\p{L}_$][\p{L}\p{N}_$]*)\s*(?:\(([^()]*)\))?\s*$/u.exec(signature) ?? [];
  const parameters = list.split(',').flatMap((each) => each.trim().split(/\s+/).at(-1) || []);
  return name === undefined ? undefined : { name, parameters };
}

/** Its body sees its parameters, `this`, the class's constants, and the object's fields and other methods. */
function methodOf(
  signature: string,
  body: string,
  constants: Record<string, Value>,
): [string, Method<Value>] {
  const { name = signature, parameters = [] } = parseSignature(signature) ?? {};
  const program = lazily(body);
  const method: Method<Value> = (self, args, runtime) => {
    const scope = new Scope(runtime);
    const isObject = isRecord(self) || self instanceof EnumConstant;
    for (const each of program().names) {
      const isField = isObject && /^\p{Ll}/u.test(each) && !/^javax?$/.test(each);
      const given =
        each === 'this'
          ? self
          : parameters.includes(each)
            ? args[parameters.indexOf(each)]
            : own(constants, each);
      const value =
        given === undefined && isField && (isRecord(self) || each !== name)
          ? fieldIn(self, each, name, runtime)
          : given;
      if (value !== undefined) scope.declare(each, value);
    }
    for (const [other, arity] of program().calls)
      scope.define(other, arity, (values) => callMethod(self, other, values, runtime));
    return called(`${name}()`, runtime, () => program().run(scope));
  };
  return [signatureOf(name, parameters.length), method];
}

/** A getter that names the field which it stands for must not call itself. */
function fieldIn(self: Value, field: string, method: string, runtime: Runtime): Value {
  const isOwnGetter = method.toLowerCase().endsWith(field.toLowerCase());
  return isRecord(self) && isOwnGetter ? self.get(field) : getProperty(self, field, runtime);
}

function staticsOf(methods: ReadonlyMap<string, Method<Value>>): Record<string, Method<unknown>> {
  const names = [...methods.keys()].map((signature) => signature.replace(/\/\d+$/, ''));
  return Object.fromEntries(
    names.map((name): [string, Method<unknown>] => [
      name,
      (self, args, runtime) => {
        const method = methods.get(signatureOf(name, args.length));
        if (!method) throw new ScriptError(`${name}() does not take ${args.length} arguments.`);
        return method(new Handle(STATIC_SIDE, self as LibraryClass), args, runtime);
      },
    ]),
  );
}

function enumGetters({ fields, values }: RecordType): [string, Method<Value>][] {
  return (values ? fields : []).flatMap(({ name, type }, index) => {
    const programs = new Map(
      values?.map(({ name: constant, args }) => [constant, lazily(args?.[index] ?? 'null')]),
    );
    const getter: Method<Value> = (self, _, runtime) => {
      const program = self instanceof EnumConstant ? programs.get(self.name) : undefined;
      return converted(program?.().run(new Scope(runtime)) ?? null, simpleName(type), runtime);
    };
    const suffix = name.charAt(0).toUpperCase() + name.slice(1);
    return ['get', 'is'].map((verb): [string, Method<Value>] => [signatureOf(verb + suffix, 0), getter]);
  });
}

function enumStatics(
  type: string,
  values: ReadonlyMap<string, EnumConstant>,
): Record<string, Method<unknown>> {
  return {
    values: () => new JavaArray(type, [...values.values()]),
    valueOf(_: unknown, [name]: Value[]): Value {
      const found = values.get(text(name));
      if (!found) throw javaException('IllegalArgumentException', `No enum constant ${type}.${text(name)}`);
      return found;
    },
  };
}
